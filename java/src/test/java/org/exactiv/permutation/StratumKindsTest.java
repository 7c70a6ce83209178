package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;

@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class StratumKindsTest {
  private static final int SIZE = 3;
  private static final int HIGHEST = 2;

  // Strata of three simulated people, with one or two treated, are of at most twenty kinds.
  @Property(tries = 30, seed = "1")
  void theTailsAreThoseOfAddingOneStratumAtATime(@ForAll Random random) {
    int[] start = new int[161 + random.nextInt(200)];
    Arrays.setAll(start, s -> SIZE * s);
    int[] points = random.ints(start[start.length - 1], 0, HIGHEST + 1).toArray();
    double[] assigned = new double[points.length];
    Arrays.setAll(assigned, unit -> unit % SIZE == 1 ? random.nextInt(2) : unit % SIZE / 2);
    Randomization randomization = new Randomization(start, assigned);
    double unit = new double[] {1, 1.0 / 7, Math.PI}[random.nextInt(3)];
    SortedScores scores =
        SortedScores.of(randomization, Arrays.stream(points).mapToDouble(x -> unit * x).toArray());

    StratumKinds kinds = StratumKinds.of(randomization, scores);
    NullDistribution exact = NullDistribution.exact(randomization, scores, Work.withThreads(1));

    assertTrue(kinds.strata().length <= 20);
    assertEquals(scores.variance(randomization), kinds.variance(randomization), 1e-9);
    double[] chances = chancesOfSums(randomization, points);
    double expectation = scores.expectation(randomization);
    for (int sum = (int) (expectation / unit) - 20; sum < expectation / unit + 40; sum += 7) {
      double tail = Arrays.stream(chances, sum, chances.length).sum();
      assertEquals(tail, exact.tail(Side.UPPER, unit * sum - expectation - 1e-9), 1e-9 * tail);
    }
  }

  private static double[] chancesOfSums(Randomization randomization, int[] points) {
    double[] chances = {1};
    for (int s = 0; s < randomization.strata(); s++) {
      double[] next = new double[chances.length + 2 * HIGHEST];
      int total = Arrays.stream(points, SIZE * s, SIZE * (s + 1)).sum();
      for (int unit = SIZE * s; unit < SIZE * (s + 1); unit++) {
        int drawn = randomization.treated(s) == 1 ? points[unit] : total - points[unit];
        for (int sum = 0; sum < chances.length; sum++) {
          next[sum + drawn] += chances[sum] / SIZE;
        }
      }
      chances = next;
    }
    return chances;
  }
}
