package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class ShiftBoundTest {
  private static final Work WORK = Work.withThreads(1);

  @Property(tries = 300, seed = "1", shrinking = ShrinkingMode.OFF)
  void theBoundsHoldOverEveryShuffle(@ForAll Random random) {
    int[] sizes = random.ints(1 + random.nextInt(3), 2, 8).toArray();
    sizes[0] += sizes.length == 1 ? random.nextInt(10) : 0;
    Randomization randomization = shuffles(sizes, random);
    double power = 4 * random.nextDouble();
    double[] change =
        random.doubles(randomization.units(), -1, 1).map(x -> signedPower(x, power)).toArray();
    double[] moves = moves(randomization, change);
    ShiftBound bound = ShiftBound.of(randomization);
    Drift drift = drift(change);
    for (double exponent = 0.1; exponent < 12; exponent *= 1.3) {
      double shift = bound.likely(drift, exponent);
      double beyond = Arrays.stream(moves).filter(move -> move > shift).count();
      assertTrue(beyond / moves.length <= Math.exp(-exponent));
    }
    for (double size = 0.05; size < 30; size *= 2) {
      double eta = size / drift.norm();
      double mean = Arrays.stream(moves).map(move -> Math.exp(eta * move)).average().orElseThrow();
      assertTrue(Math.log(mean) <= bound.subGaussian() * size * size);
    }
  }

  @Property(tries = 200, seed = "2", shrinking = ShrinkingMode.OFF)
  void theyHoldForARareArmAndFarInTheTail(@ForAll Random random) {
    int units = 2000;
    int treated = 1 + random.nextInt(random.nextBoolean() ? 100 : 1000);
    int raised = 1 + random.nextInt(1000);
    double[] assigned = new double[units];
    Arrays.fill(assigned, 0, treated, 1);
    double[] change = new double[units];
    Arrays.setAll(change, unit -> (unit < raised ? 1 : 0) - (double) raised / units);
    double exponent = 25 * random.nextDouble();
    double shift =
        ShiftBound.of(new Randomization(new int[] {0, units}, assigned))
            .likely(drift(change), exponent);
    int most = (int) Math.floor(shift + (double) raised * treated / units);
    assertTrue(new Hypergeometric(units, raised, treated).atLeast(most + 1) <= Math.exp(-exponent));
  }

  @Test
  void largeEvenStrataAreNearlyAsConcentratedAsIndependentCoins() {
    double[] assigned = new double[20_000];
    Arrays.setAll(assigned, unit -> unit % 2);
    int[] start = new int[21];
    Arrays.setAll(start, stratum -> 1000 * stratum);
    ShiftBound bound = ShiftBound.of(new Randomization(start, assigned));
    assertEquals(Math.sqrt(10 / 2.0), bound.likely(new Drift(100, 1, 1), 10), 0.01);
  }

  private static double signedPower(double x, double power) {
    return Math.copySign(Math.pow(Math.abs(x), power), x);
  }

  private static Randomization shuffles(int[] sizes, Random random) {
    int[] start = new int[sizes.length + 1];
    double[] assigned = new double[Arrays.stream(sizes).sum()];
    for (int s = 0; s < sizes.length; s++) {
      start[s + 1] = start[s] + sizes[s];
      Arrays.fill(assigned, start[s], start[s] + 1 + random.nextInt(sizes[s] - 1), 1);
    }
    return new Randomization(start, assigned);
  }

  private static double[] moves(Randomization randomization, double[] change) {
    double[] sums = Assignments.all(randomization, WORK).sums(change, WORK);
    double mean = Arrays.stream(sums).average().orElseThrow();
    return Arrays.stream(sums).map(sum -> sum - mean).toArray();
  }

  private static Drift drift(double[] change) {
    return new Drift(
        Arrays.stream(change).map(Math::abs).sum(),
        Math.sqrt(Arrays.stream(change).map(x -> x * x).sum()),
        Arrays.stream(change).map(Math::abs).max().orElseThrow());
  }
}
