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

  /** Up to where a phase has a standard deviation of 1.2, beyond the reach of the moments. */
  @Property(tries = 40, seed = "4")
  void lowCellsAreBoundedCloselyByMoments(@ForAll Random random) {
    int[] shape = {1, 100 + random.nextInt(200), 50};
    double skew = random.nextInt(3);
    double[] scores = random.doubles(shape[1]).map(u -> Math.pow(u, 1 + 2 * skew)).toArray();
    StratumCoins coins = coins(shape);
    double width = 1.2 * random.nextDouble(0.1, 1) / (2 * Math.PI * coins.spread(scores)) / 7;
    double[] dampings = new double[6];
    coins.damp(0, scores, width, width, dampings);
    for (int cell = 0; cell < dampings.length; cell++) {
      double turns = (cell + 1) * width;
      double[] scaled = Arrays.stream(scores).map(score -> score * turns * PERIOD).toArray();
      double truth = -Math.log(modulus(shape, scaled, 1));
      assertTrue(dampings[cell] <= truth, dampings[cell] + " above " + truth);
      assertTrue(dampings[cell] >= 0.5 * truth - 1, dampings[cell] + " far below " + truth);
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
