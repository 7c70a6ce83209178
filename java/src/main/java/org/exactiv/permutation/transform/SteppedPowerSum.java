package org.exactiv.permutation.transform;

import org.exactiv.permutation.urn.BoundedValue;

/**
 * Σ w·exp(imθq) along one batch of frequencies. Where those are consecutive, each term is turned on
 * from the one before, which costs far less than a sine and a cosine. For one thread.
 */
final class SteppedPowerSum {
  /** Terms are added up in parts of this many, which keeps the rounding small. */
  private static final int PART = 256;

  private final long[] scores;
  private final double[] weights;
  private final int power;
  private final long period;

  /** The terms at the latest frequency, and how each turns from one frequency to the next. */
  private final double[] re;

  private final double[] im;
  private final double[] cosines;
  private final double[] sines;
  private long latest;

  SteppedPowerSum(long[] scores, double[] weights, int power, long period) {
    this.scores = scores;
    this.weights = weights;
    this.power = power;
    this.period = period;
    re = weights.clone();
    im = new double[scores.length];
    cosines = new double[scores.length];
    sines = new double[scores.length];
    ScorePhases.fill(power, scores, period, cosines, sines);
  }

  /** Bounds the error of a sum over so many scores, as a share of Σw. */
  static double error(int classes) {
    return FrequencyBatch.STEP_ERROR
        + (PART + (double) classes / PART + 24) * BoundedValue.ROUNDOFF;
  }

  /** Writes the two parts of the sum at frequency j. */
  void sum(long j, double[] out) {
    if (j != latest + 1) {
      moveTo(j - 1);
    }
    latest = j;
    out[0] = 0;
    out[1] = 0;
    for (int from = 0; from < re.length; from += PART) {
      double real = 0;
      double imaginary = 0;
      for (int e = from; e < Math.min(re.length, from + PART); e++) {
        double turned = re[e] * cosines[e] - im[e] * sines[e];
        im[e] = re[e] * sines[e] + im[e] * cosines[e];
        re[e] = turned;
        real += turned;
        imaginary += im[e];
      }
      out[0] += real;
      out[1] += imaginary;
    }
  }

  private void moveTo(long j) {
    ScorePhases.fill(j * power, scores, period, re, im);
    for (int e = 0; e < re.length; e++) {
      re[e] *= weights[e];
      im[e] *= weights[e];
    }
  }
}
