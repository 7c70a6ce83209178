package org.exactiv.permutation.transform;

import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Stratum;

/**
 * The transform of an untilted stratum from the moments of its X. Among many strata each is narrow
 * beside their sum, so a few moments serve all of that sum's central frequencies.
 *
 * <p>If each person is drawn by a coin with chance π, a moment is a polynomial in π. Putting for πʲ
 * the chance that j given people are all drawn makes it the stratum's own. Taylor's remainder is at
 * most its next term, since that is even.
 */
final class MomentSeries implements TiltedStratum.Transform {
  /** The order of the first moment that is left out. */
  private static final int ORDER = 10;

  /** Rounding would take up a smaller allowance. */
  private static final double LEAST_ALLOWANCE = 1e-11;

  /** Up to this real exponent, Taylor's remainder is at most so many times its next term. */
  private static final double GREATEST_EXPONENT = 8;

  private static final double GREATEST_GROWTH = (ORDER + 1) / (ORDER + 1 - GREATEST_EXPONENT);

  /** By l and j, the coefficient of πʲ in a coin's cumulant l, over (l − 1)!. */
  private static final double[][] COIN = new double[ORDER + 1][ORDER + 1];

  /** What those would come to at π = ½ if nothing cancelled. */
  private static final double[] COIN_MAJORANTS = new double[ORDER + 1];

  static {
    // Each cumulant is π(1 − π) times the derivative of the one before.
    COIN[1][1] = 1;
    for (int l = 1; l <= ORDER; l++) {
      for (int j = 1; j <= l; j++) {
        if (l > 1) {
          COIN[l][j] = (j * COIN[l - 1][j] - (j - 1) * COIN[l - 1][j - 1]) / (l - 1);
        }
        COIN_MAJORANTS[l] += Math.scalb(Math.abs(COIN[l][j]), -j);
      }
    }
  }

  /** E Xᵐ/m!. */
  private final double[] terms = new double[ORDER + 1];

  /** The coefficients of θᵐ in a bound on the error. */
  private final double[] errors = new double[ORDER + 1];

  /** For X, the drawn sum less draws × centre. */
  MomentSeries(Stratum stratum, long centre) {
    double[] sums = new double[ORDER + 1];
    for (int e = 0; e < stratum.classes(); e++) {
      double x = (double) (stratum.scores[e] - centre);
      double power = stratum.counts[e] * x;
      for (int l = 2; l <= ORDER; l++) {
        power *= x;
        sums[l] += power;
      }
    }
    sums[1] = (double) (stratum.total - stratum.size * centre);
    findTerms(stratum, sums);
    boundErrors(stratum, sums);
  }

  /**
   * Whether strata with this share of the variance should stay well within the allowance. Were they
   * normal, their remainders would move a tail by a thirtieth of the share's fourth power.
   */
  static boolean suits(double share, double allowance) {
    return allowance > LEAST_ALLOWANCE && share * share * share * share < allowance / 4;
  }

  /** Whether {@link #logMgfBound} holds and is close, given E (ηX)² and the greatest ηX. */
  static boolean boundsMgf(double square, double greatest) {
    return square < 0.25 && greatest <= GREATEST_EXPONENT;
  }

  /** An upper bound on log E exp(ηX). */
  double logMgfBound(double eta) {
    double sum = 0;
    double error = 0;
    for (int m = ORDER; m > 0; m--) {
      sum = (sum + terms[m]) * eta;
      error = (error + errors[m]) * Math.abs(eta);
    }
    return Math.log1p(sum + GREATEST_GROWTH * error);
  }

  // The exponential of the cumulants' series, by its usual recurrence.
  private void findTerms(Stratum stratum, double[] sums) {
    double[][] ofCoins = new double[ORDER + 1][Math.min(ORDER, stratum.draws) + 1];
    ofCoins[0][0] = 1;
    for (int m = 1; m <= ORDER; m++) {
      double[] polynomial = ofCoins[m];
      for (int l = 1; l <= m; l++) {
        addProduct(polynomial, sums[l] / m, l, ofCoins[m - l], m - l);
      }
      double allDrawn = 1;
      for (int j = 1; j < polynomial.length; j++) {
        allDrawn *= (stratum.draws - j + 1.0) / (stratum.size - j + 1);
        terms[m] += allDrawn * polynomial[j];
      }
    }
  }

  private static void addProduct(double[] sum, double scale, int l, double[] other, int degree) {
    for (int j = 1; j <= l && j < sum.length; j++) {
      double factor = scale * COIN[l][j];
      for (int i = Math.min(degree, sum.length - 1 - j); i >= 0; i--) {
        sum[i + j] += factor * other[i];
      }
    }
  }

  // The same recurrence with nothing cancelling, times the roundings on the way to any product.
  private void boundErrors(Stratum stratum, double[] sums) {
    double[] majorants = new double[ORDER + 1];
    majorants[0] = 1;
    double[] sizes = sums.clone();
    sizes[1] = Math.abs(sums[1]);
    for (int l = 3; l < ORDER; l += 2) {
      sizes[l] = Math.sqrt(sums[l - 1]) * Math.sqrt(sums[l + 1]);
    }
    for (int m = 1; m <= ORDER; m++) {
      for (int l = 1; l <= m; l++) {
        majorants[m] += COIN_MAJORANTS[l] * sizes[l] * majorants[m - l] / m;
      }
      double roundings = m * (stratum.classes() + ORDER * ORDER);
      errors[m] = roundings * BoundedValue.ROUNDOFF * majorants[m];
    }
    errors[ORDER] += Math.abs(terms[ORDER]);
  }

  @Override
  public void evaluate(FrequencyBatch batch, Spectrum out) {
    for (int f = 0; f < batch.size(); f++) {
      double angle = batch.angles[f];
      double square = -angle * angle;
      double even = 0;
      double odd = terms[ORDER - 1];
      double error = errors[ORDER] * angle + errors[ORDER - 1];
      for (int m = ORDER - 2; m > 0; m -= 2) {
        even = (even + terms[m]) * square;
        odd = odd * square + terms[m - 1];
        error = (error * angle + errors[m]) * angle + errors[m - 1];
      }
      out.re[f] = even;
      out.im[f] = odd * angle;
      out.errors[f] = error * angle;
    }
  }
}
