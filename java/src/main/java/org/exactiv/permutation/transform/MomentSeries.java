package org.exactiv.permutation.transform;

import java.util.OptionalInt;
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
  /** The order of the first moment that is left out: for hundreds of strata, and for a few. */
  static final int LEAST_ORDER = 10;

  static final int MOST_ORDER = 30;

  /** Rounding would take up a smaller allowance. */
  private static final double LEAST_ALLOWANCE = 1e-11;

  /** Up to this real exponent, Taylor's remainder is at most so many times its next term. */
  private static final double GREATEST_EXPONENT = 8;

  private static final double GREATEST_GROWTH =
      (LEAST_ORDER + 1) / (LEAST_ORDER + 1 - GREATEST_EXPONENT);

  /** By l and j, the coefficient of πʲ in a coin's cumulant l, over (l − 1)!. */
  private static final double[][] COIN = new double[MOST_ORDER + 1][MOST_ORDER + 1];

  static {
    // Each cumulant is π(1 − π) times the derivative of the one before.
    COIN[1][1] = 1;
    for (int l = 2; l <= MOST_ORDER; l++) {
      for (int j = 1; j <= l; j++) {
        COIN[l][j] = (j * COIN[l - 1][j] - (j - 1) * COIN[l - 1][j - 1]) / (l - 1);
      }
    }
  }

  private final int order;

  /** The unit of X: a power of two near its range, so that no moment overflows. */
  private final double unit;

  /** E Xᵐ/m!. */
  private final double[] terms;

  /** The coefficients of θᵐ in a bound on the error. */
  private final double[] errors;

  /** For X, the drawn sum less draws × centre, and an even order. */
  MomentSeries(Stratum stratum, long centre, int order) {
    this.order = order;
    unit = (double) Long.highestOneBit(stratum.range());
    terms = new double[order + 1];
    errors = new double[order + 1];
    double[] sums = new double[order + 1];
    double scale = 1 / unit;
    for (int e = 0; e < stratum.classes(); e++) {
      double x = scale * (double) (stratum.scores[e] - centre);
      double power = stratum.counts[e] * x;
      for (int l = 2; l <= order; l++) {
        power *= x;
        sums[l] += power;
      }
    }
    sums[1] = scale * (double) (stratum.total - stratum.size * centre);
    findTerms(stratum, sums);
    boundErrors(stratum, sums);
  }

  /**
   * The order at which strata with this share of the variance should stay well within the
   * allowance, if there is one up to the most. Were they normal, their remainders of order 2k would
   * move a tail by the share's odds to the power k, over 2πk times the share.
   */
  static OptionalInt orderFor(double share, double allowance, int most) {
    double odds = share / (1 - share);
    double power = odds * odds * odds * odds * odds;
    for (int order = LEAST_ORDER;
        order <= most && share < 0.5 && allowance > LEAST_ALLOWANCE;
        order += 2) {
      if (power < share * allowance / 4) {
        return OptionalInt.of(order);
      }
      power *= odds;
    }
    return OptionalInt.empty();
  }

  /** Whether {@link #logMgfBound} holds and is close, given E (ηX)² and the greatest ηX. */
  static boolean boundsMgf(double square, double greatest) {
    return square < 0.25 && greatest <= GREATEST_EXPONENT;
  }

  /** An upper bound on log E exp(ηX). */
  double logMgfBound(double exponent) {
    double eta = exponent * unit;
    double sum = 0;
    double error = 0;
    for (int m = order; m > 0; m--) {
      sum = (sum + terms[m]) * eta;
      error = (error + errors[m]) * Math.abs(eta);
    }
    return Math.log1p(sum + GREATEST_GROWTH * error);
  }

  // The exponential of the cumulants' series, by its usual recurrence.
  private void findTerms(Stratum stratum, double[] sums) {
    double[][] ofCoins = new double[order + 1][Math.min(order, stratum.draws) + 1];
    ofCoins[0][0] = 1;
    for (int m = 1; m <= order; m++) {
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
    double[] majorants = new double[order + 1];
    majorants[0] = 1;
    double[] sizes = sums.clone();
    sizes[1] = Math.abs(sums[1]);
    for (int l = 3; l < order; l += 2) {
      sizes[l] = Math.sqrt(sums[l - 1]) * Math.sqrt(sums[l + 1]);
    }
    for (int m = 1; m <= order; m++) {
      // No j people are all drawn with more than the jth power of the share.
      double coin = 0;
      for (int j = m; j > 0; j--) {
        coin = (coin + Math.abs(COIN[m][j])) * stratum.share();
      }
      sizes[m] *= coin;
      for (int l = 1; l <= m; l++) {
        majorants[m] += sizes[l] * majorants[m - l] / m;
      }
      double roundings = m * (stratum.classes() + order * order);
      errors[m] = roundings * BoundedValue.ROUNDOFF * majorants[m];
    }
    errors[order] += Math.abs(terms[order]);
  }

  @Override
  public void evaluate(FrequencyBatch batch, Spectrum out) {
    for (int f = 0; f < batch.size(); f++) {
      double angle = batch.angles[f] * unit;
      double square = -angle * angle;
      double even = 0;
      double odd = terms[order - 1];
      double error = errors[order] * angle + errors[order - 1];
      for (int m = order - 2; m > 0; m -= 2) {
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
