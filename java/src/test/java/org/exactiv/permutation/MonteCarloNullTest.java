package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;

class MonteCarloNullTest {
  @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
  void drawsOfMostlyTiedScoresHaveTheirPlainSums(@ForAll Random random) {
    double[] assigned =
        IntStream.range(0, 200).mapToDouble(unit -> unit % 3 == 0 ? 1 : 0).toArray();
    Randomization randomization = new Randomization(new int[] {0, 90, 200}, assigned);
    double[] scores =
        random.ints(200, -30, 30).mapToDouble(q -> random.nextInt(4) == 0 ? q : 7).toArray();
    SortedScores sorted = SortedScores.of(randomization, scores);
    Work work = Work.withThreads(1);
    Assignments draws = Assignments.random(randomization, 99, 1, work);
    NullDistribution distribution = NullDistribution.monteCarlo(draws, sorted, work);
    double[] sums = draws.sums(sorted.scores(), work);
    for (double sum : sums) {
      assertEquals(
          (1 + Arrays.stream(sums).filter(other -> other >= sum).count()) / 100.0,
          distribution.tail(Side.UPPER, sum - sorted.expectation(randomization)));
    }
  }
}
