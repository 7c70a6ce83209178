package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class DriftTest {
  @Property(tries = 120, seed = "1", shrinking = ShrinkingMode.OFF)
  void oneDistributionBoundsTheCriticalValuesOfItsNeighbours(@ForAll Random random) {
    int units = 6 + random.nextInt(150);
    int treated = 1 + random.nextInt(units - 1);
    double[] assigned = new double[units];
    Arrays.fill(assigned, 0, treated, 1);
    Randomization randomization = new Randomization(new int[] {0, units}, assigned);
    double[] first = random.ints(units, -60, 60).asDoubleStream().toArray();
    double stretch = 1 + random.nextDouble() * random.nextDouble();
    double[] second =
        Arrays.stream(first).map(q -> Math.rint(q * stretch + random.nextGaussian())).toArray();
    Work work = Work.withThreads(1);
    Assignments draws = Assignments.random(randomization, 500, 1, work);
    int kind = random.nextInt(3);
    Function<SortedScores, NullDistribution> source =
        scores ->
            switch (kind) {
              case 0 -> NullDistribution.exact(randomization, scores, work);
              case 1 -> NullDistribution.monteCarlo(draws, scores, work);
              default -> NullDistribution.normal(randomization, scores.variance(randomization));
            };
    Drift drift = sorted(first).driftTo(sorted(second), randomization.leverage(false));
    NullDistribution near = source.apply(sorted(first));
    NullDistribution own = source.apply(sorted(second));
    for (Side side : Side.values()) {
      for (double probability : new double[] {0.005, 0.025, 0.3, 0.8}) {
        Range observed = near.critical(side, probability, Drift.NONE, Range.of(0));
        Range critical = near.critical(side, probability, drift, Range.of(observed.middle()));
        assertTrue(own.tail(side, critical.low() - 1e-6) >= probability);
        assertTrue(own.tail(side, critical.high() + 1e-6) < probability);
      }
    }
  }

  @Property(tries = 50, seed = "2", shrinking = ShrinkingMode.OFF)
  void skippingEqualScoresLosesNoDrift(@ForAll Random random) {
    double[] scores = random.doubles(1 + random.nextInt(2000)).toArray();
    int[] counts = random.ints(scores.length, 1, 4).toArray();
    double share = Math.pow(random.nextDouble(), 4);
    double[] others =
        Arrays.stream(scores).map(q -> random.nextDouble() < share ? 2 * q : q).toArray();
    int[] start = {0, scores.length};
    SortedScores first = new SortedScores(start, scores, counts);
    assertEquals(
        first.driftTo(new SortedScores(start, others, counts.clone()), 0.5),
        first.driftTo(new SortedScores(start, others, counts), 0.5));
  }

  @Test
  void aCoinsSubGaussianConstantHoldsAndIsNearlyReached() {
    for (double chance : new double[] {1e-4, 0.025, 0.3, 0.495, 0.5, 0.9}) {
      double greatest = 0;
      for (int step = -3000; step < 3000; step++) {
        double eta = (step + 0.5) / 100;
        double centred = PoissonSampling.logMgf(chance, eta) - chance * eta;
        greatest = Math.max(greatest, centred / (eta * eta));
      }
      assertTrue(greatest <= PoissonSampling.subGaussianConstant(chance) + 1e-12);
      assertEquals(greatest, PoissonSampling.subGaussianConstant(chance), 1e-5);
    }
  }

  private static SortedScores sorted(double[] scores) {
    int[] ones = new int[scores.length];
    Arrays.fill(ones, 1);
    return new SortedScores(
        new int[] {0, scores.length}, Arrays.stream(scores).sorted().toArray(), ones);
  }
}
