package org.exactiv.permutation.sieve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;

/** Simulated scores near a lattice give φ peaks, on which the bounds are nearly reached. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class DampingBandsTest {
  /** Strata, their size, and how many of each are drawn. */
  private static final int[][] SHAPES = {{1, 120, 60}, {1, 400, 30}, {8, 20, 10}, {2, 60, 40}};

  private static final double PERIOD = 997;
  private static final int CENTRAL = 40;
  private static final int DEGREE = 1100;

  @Property(tries = 12, seed = "1")
  void eachDampingIsAtMostTheTrueOne(@ForAll Random random) {
    int[] shape = SHAPES[random.nextInt(SHAPES.length)];
    double[] scores = nearWholeNumbers(random, shape, 0.1 * random.nextDouble());
    double[] dampings = coins(shape).dampings(scores, PERIOD, DEGREE);
    for (int k = 1; k <= DEGREE; k++) {
      assertTrue(modulus(shape, scores, k) <= Math.exp(-dampings[k - 1]) + 1e-13, "at " + k);
    }
    assertTrue(dampings[DEGREE / 2] > 10);
  }

  @Property(tries = 12, seed = "2")
  void bandsCoverThePeakThatGrowsAsTheScoresMove(@ForAll Random random) {
    int[] shape = SHAPES[random.nextInt(SHAPES.length)];
    double[] scores = nearWholeNumbers(random, shape, 0.25);
    DampingBands bands =
        new DampingBands(coins(shape), scores, PERIOD, CENTRAL, DEGREE, Work.withThreads(1));
    assertEquals(DEGREE, bands.best(1e3).degree());
    for (int round = 0; round < 6; round++) {
      Arrays.setAll(scores, unit -> scores[unit] + (Math.rint(scores[unit]) - scores[unit]) / 4);
      IntStream.range(0, shape[0]).forEach(stratum -> bands.update(stratum, scores));
      DampingBands.Limit limit = bands.best(1e3);
      double omitted = 0;
      for (int k = CENTRAL + 1; k <= limit.degree(); k++) {
        omitted += modulus(shape, scores, k) / (Math.PI * k);
      }
      assertTrue(omitted <= limit.error() + 1e-13);
    }
  }

  @Property(tries = 12, seed = "3")
  void aPeakInTheMiddleOfACellIsNotRuledOut(@ForAll Random random) {
    int[] shape = SHAPES[random.nextInt(SHAPES.length)];
    double[] dampings = new double[1];
    double width = 0.02 * random.nextDouble();
    coins(shape).damp(0, nearWholeNumbers(random, shape, 0), 1 - width / 2, width, dampings);
    assertEquals(0, dampings[0]);
  }

  /** Up to where a phase has a standard deviation of 1.2, which is beyond the moments' reach. */
  @Property(tries = 200, seed = "4")
  void lowCellsHaveCloseBoundsOnTheDeficit(@ForAll Random random) {
    double power = 1 + random.nextInt(12);
    double[] raw = random.doubles(6 + random.nextInt(100)).map(u -> Math.pow(u, power)).toArray();
    double mean = Arrays.stream(raw).average().orElseThrow();
    double[] scores = Arrays.stream(raw).map(score -> score - mean).toArray();
    double sd = Math.sqrt(Arrays.stream(scores).map(x -> x * x).average().orElseThrow());
    double width = 1.2 * random.nextDouble(0.2, 1) / (2 * Math.PI * sd) / 12;

    double[] bounds = StratumCoins.deficits(scores, 6 * width, width, 7);

    for (int cell = 0; cell < 6; cell++) {
      double bound = Math.min(bounds[cell], bounds[cell + 1]);
      double least = Double.POSITIVE_INFINITY;
      for (int part = 0; part <= 4; part++) {
        double angle = 2 * Math.PI * width * (6 + cell + part / 4.0);
        double re = Arrays.stream(scores).map(x -> Math.cos(angle * x)).sum();
        double im = Arrays.stream(scores).map(x -> Math.sin(angle * x)).sum();
        least = Math.min(least, scores.length - Math.hypot(re, im));
      }
      assertTrue(bound <= least && bound > 0.8 * least, bound + " for " + least);
    }
  }

  private static double[] nearWholeNumbers(Random random, int[] shape, double blur) {
    return IntStream.range(0, shape[0] * shape[1])
        .mapToDouble(unit -> Math.rint(15 * random.nextGaussian()) + blur * random.nextGaussian())
        .toArray();
  }

  private static StratumCoins coins(int[] shape) {
    return new StratumCoins(
        IntStream.rangeClosed(0, shape[0]).map(s -> s * shape[1]).toArray(),
        IntStream.range(0, shape[0]).map(s -> shape[2]).toArray());
  }

  /** |φ|, from the mean over the subsets of each size. */
  private static double modulus(int[] shape, double[] scores, int frequency) {
    double modulus = 1;
    for (int s = 0; s < shape[0]; s++) {
      double[] re = new double[shape[2] + 1];
      double[] im = new double[re.length];
      re[0] = 1;
      for (int seen = 1; seen <= shape[1]; seen++) {
        double angle = 2 * Math.PI * frequency / PERIOD * scores[s * shape[1] + seen - 1];
        double cos = Math.cos(angle);
        double sin = Math.sin(angle);
        for (int k = Math.min(seen, shape[2]); k > 0; k--) {
          double share = (double) k / seen;
          re[k] += share * (re[k - 1] * cos - im[k - 1] * sin - re[k]);
          im[k] += share * (re[k - 1] * sin + im[k - 1] * cos - im[k]);
        }
      }
      modulus *= Math.hypot(re[shape[2]], im[shape[2]]);
    }
    return modulus;
  }
}
