package org.exactiv.permutation.transform;

/**
 * The Taylor series of f(y) = log(1 − π + π·exp(y)), one coin's cumulant function. The poles of f′
 * lie at −logit π + (2k + 1)·3.14…·i, so with the radius ϱ of the nearest, coefficient m ≥ 2 is at
 * most ϱ²⁻ᵐ/(4m).
 */
final class LogSeries {
  static final int MAX_DEGREE = 64;

  /** 1/m!. */
  static final double[] INVERSE_FACTORIALS = new double[MAX_DEGREE + 2];

  private static final double TRUNCATION = 1e-15;

  static {
    INVERSE_FACTORIALS[0] = 1;
    for (int m = 1; m < INVERSE_FACTORIALS.length; m++) {
      INVERSE_FACTORIALS[m] = INVERSE_FACTORIALS[m - 1] / m;
    }
  }

  final double radius;

  /** The derivatives of f at 0. */
  private final double[] derivatives = new double[MAX_DEGREE + 1];

  /** What the coefficients would be if nothing cancelled. */
  private final double[] majorants = new double[MAX_DEGREE + 1];

  /** The recurrence comes from f″ = f′(1 − f′). */
  LogSeries(double chance, double logOdds) {
    radius = radius(logOdds);
    double[] slope = new double[MAX_DEGREE];
    double[] steepest = new double[MAX_DEGREE];
    slope[0] = chance;
    slope[1] = chance * (1 - chance);
    steepest[1] = slope[1];
    for (int m = 1; m + 1 < MAX_DEGREE; m++) {
      double next = (1 - 2 * chance) * slope[m];
      double largest = Math.abs(1 - 2 * chance) * steepest[m];
      for (int i = 1; i < m; i++) {
        next -= slope[i] * slope[m - i];
        largest += steepest[i] * steepest[m - i];
      }
      slope[m + 1] = next / (m + 1);
      steepest[m + 1] = largest / (m + 1);
    }
    for (int m = 1; m <= MAX_DEGREE; m++) {
      derivatives[m] = slope[m - 1] / INVERSE_FACTORIALS[m - 1];
      majorants[m] = steepest[m - 1] / m;
    }
  }

  static double radius(double logOdds) {
    return Math.sqrt(Math.PI * Math.PI + logOdds * logOdds);
  }

  double chance() {
    return derivatives[1];
  }

  /** The degree that serves this many people with |y| up to the reach, to within a tolerance. */
  int degree(double people, double reach, double tolerance) {
    double needed = Math.log(Math.max(TRUNCATION, tolerance) * 8 / (people * radius * radius));
    return (int) Math.max(2, Math.min(MAX_DEGREE, needed / Math.log(reach / radius)));
  }

  /** Bounds what a degree leaves out for this many people with |y| up to the reach. */
  double remainder(double people, double reach, int degree) {
    double ratio = reach / radius;
    if (ratio >= 1) {
      return Double.POSITIVE_INFINITY;
    }
    return people * radius * radius * Math.pow(ratio, degree + 1) / (4 * degree * (1 - ratio));
  }

  /** Bounds the terms of degree 2 and more, without cancellation, as a multiple of |y|². */
  double curvature(double reach, int degree) {
    double sum = 0;
    for (int m = degree; m >= 2; m--) {
      sum = sum * reach + majorants[m];
    }
    return sum;
  }

  /** The coefficient of wᵏ in Σf(y + w), from the sums of yʳ/r!. */
  double coefficient(double[] sums, int k, int degree) {
    double sum = 0;
    for (int r = degree - k; r >= 0; r--) {
      sum += derivatives[k + r] * sums[r];
    }
    return sum * INVERSE_FACTORIALS[k];
  }
}
