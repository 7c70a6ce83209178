package org.exactiv.permutation.transform;

import java.util.Arrays;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.PoissonSampling;

/** The factors of a {@link JointTransform} that its series does not take. For one thread. */
final class CoinProducts {
  private static final int LARGEST_POWER = 256;
  private static final int MOST_IN_QUARTETS = 4;

  /** Roundoffs for each person multiplied in. */
  private static final double PRODUCT_ROUNDINGS = 20;

  /** What becomes of an error in a phase, for each unit of the coin's chance: at most twice √e. */
  private static final double STEP_GROWTH = 3.5;

  // By ω.
  final double[] productRe;
  final double[] productIm;
  private final double[] omegaCos;
  private final double[] omegaSin;

  private final PoissonSampling coins;
  private final int[] classes;
  private final ScorePhases phases;
  private final Phasor phasor = new Phasor();

  /**
   * The place among the classes of each person who may join a quartet, and of the other classes.
   */
  private final int[] light;

  private final int[] apart;
  private final double[] lightRe;
  private final double[] lightIm;
  private final CoinQuartets quartets;

  /** The phases are those of these classes. */
  CoinProducts(PoissonSampling coins, int[] classes, ScorePhases phases, JointTransform.Grid grid) {
    this.coins = coins;
    this.classes = classes;
    this.phases = phases;
    int most = grid.loose() && coins.tilt == 0 ? MOST_IN_QUARTETS : 0;
    int[] lights = new int[most * classes.length];
    int[] others = new int[classes.length];
    int lightCount = 0;
    int apartCount = 0;
    for (int i = 0; i < classes.length; i++) {
      if (people(i) > most) {
        others[apartCount++] = i;
      } else {
        Arrays.fill(lights, lightCount, lightCount + people(i), i);
        lightCount += people(i);
      }
    }
    apart = Arrays.copyOf(others, apartCount);
    light = Arrays.copyOf(lights, lightCount);
    lightRe = new double[lightCount];
    lightIm = new double[lightCount];
    quartets = new CoinQuartets(coins.chance(0), lightCount);
    omegaCos = new double[grid.points()];
    omegaSin = new double[grid.points()];
    productRe = new double[grid.points()];
    productIm = new double[grid.points()];
  }

  /**
   * Finds the products at 2·half + 1 neighbours on the grid of ω, but adds some factors to the
   * logarithms instead. Returns the error in roundoffs of the bound on |ψ|.
   *
   * @param taken by class, whether the series has it
   */
  double multiply(double[] omegas, int half, boolean[] taken, double[] logRe, double[] logIm) {
    int count = 2 * half + 1;
    Arrays.fill(productRe, 0, count, 1);
    Arrays.fill(productIm, 0, count, 0);
    if (light.length == 0 && areAllTaken(taken)) {
      return 0;
    }
    for (int m = 0; m < count; m++) {
      phasor.set(omegas[m] / Phasor.RADIANS);
      omegaCos[m] = phasor.cos();
      omegaSin[m] = phasor.sin;
    }
    double roundings = light.length == 0 ? 0 : multiplyLight(half, logIm);
    for (int i : apart) {
      if (taken[i]) {
        continue;
      }
      int people = people(i);
      double chance = coins.chance(classes[i]);
      double re = chance * phases.cosines[i];
      double im = chance * phases.sines[i];
      if (people == 1) {
        multiplyOne(count, 1 - chance, re, im);
      } else if (people <= LARGEST_POWER) {
        multiplyPower(count, 1 - chance, re, im, people);
      } else {
        addLogarithm(count, chance, re, im, people, logRe, logIm);
      }
      // The bound on |ψ| holds for the product of all but one.
      double share = people <= LARGEST_POWER ? 0.3 + 1.4 * chance : 4 * chance;
      roundings += people * (PRODUCT_ROUNDINGS * share + STEP_GROWTH * chance * phases.roundings());
    }
    return roundings;
  }

  private boolean areAllTaken(boolean[] taken) {
    for (int i : apart) {
      if (!taken[i]) {
        return false;
      }
    }
    return true;
  }

  private int people(int i) {
    return coins.stratum.counts[classes[i]];
  }

  private double multiplyLight(int half, double[] logIm) {
    double cos = omegaCos[half];
    double sin = omegaSin[half];
    for (int k = 0; k < light.length; k++) {
      lightRe[k] = cos * phases.cosines[light[k]] - sin * phases.sines[light[k]];
      lightIm[k] = cos * phases.sines[light[k]] + sin * phases.cosines[light[k]];
    }
    int points = omegaCos.length;
    int joined = quartets.take(lightRe, lightIm);
    quartets.multiply(productRe, productIm, half, points);
    for (int m = -half; m <= half; m++) {
      logIm[half + m] += Math.PI * m * joined / points;
    }
    double chance = coins.chance(0);
    for (int k = joined; k < light.length; k++) {
      int i = light[k];
      multiplyOne(2 * half + 1, 1 - chance, chance * phases.cosines[i], chance * phases.sines[i]);
    }
    return light.length * (CoinQuartets.ROUNDINGS + STEP_GROWTH * chance * phases.roundings());
  }

  private void multiplyOne(int count, double stay, double re, double im) {
    for (int m = 0; m < count; m++) {
      double a = stay + (re * omegaCos[m] - im * omegaSin[m]);
      double b = re * omegaSin[m] + im * omegaCos[m];
      double next = productRe[m] * a - productIm[m] * b;
      productIm[m] = productRe[m] * b + productIm[m] * a;
      productRe[m] = next;
    }
  }

  private void multiplyPower(int count, double stay, double re, double im, int people) {
    for (int m = 0; m < count; m++) {
      double a = stay + (re * omegaCos[m] - im * omegaSin[m]);
      double b = re * omegaSin[m] + im * omegaCos[m];
      for (int left = people; left > 0; left >>= 1) {
        if ((left & 1) != 0) {
          double next = productRe[m] * a - productIm[m] * b;
          productIm[m] = productRe[m] * b + productIm[m] * a;
          productRe[m] = next;
        }
        double square = a * a - b * b;
        b = 2 * a * b;
        a = square;
      }
    }
  }

  private void addLogarithm(
      int count, double chance, double re, double im, int people, double[] logRe, double[] logIm) {
    for (int m = 0; m < count; m++) {
      double a = re * omegaCos[m] - im * omegaSin[m] - chance;
      double b = re * omegaSin[m] + im * omegaCos[m];
      logRe[m] += 0.5 * people * Math.log1p(Math.max(-1, a * (2 + a) + b * b));
      logIm[m] += people * Math.atan2(b, 1 + a);
    }
  }
}
