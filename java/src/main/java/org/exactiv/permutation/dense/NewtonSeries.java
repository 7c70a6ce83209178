package org.exactiv.permutation.dense;

import java.util.function.IntToDoubleFunction;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Stratum;

/**
 * How much of Newton's identities one stratum uses, and what bounds the rest.
 *
 * <p>With the power sums pₘ = Σ exp(imθq) over n people, φ for k draws is the coefficient of rᵏ in
 * exp(Σ ±pₘ·(ρr)ᵐ/m), where ρᵏ = 1/C(n, k). Only the first few sums are found. What they leave out,
 * and their own errors, make a second factor, whose coefficients are at most those of the same
 * series with each sum's doubt in its place. No sum exceeds n, and away from the peaks of φ the
 * first factor's coefficients are tiny, so there a few sums do for any k.
 *
 * @param terms the number of power sums that are found
 * @param radius ρ
 * @param heaviest the most people with one score
 * @param noise the usual size of a sum over the others
 */
record NewtonSeries(Stratum stratum, int terms, double radius, double heaviest, double noise) {
  /** A sum of random phases exceeds its usual size so many times at one frequency in forty. */
  private static final double SELDOM = 1.9;

  static NewtonSeries of(Stratum stratum, int terms) {
    double subsets = 1;
    for (int i = 0; i < stratum.draws; i++) {
      subsets *= (stratum.size - i) / (i + 1.0);
    }
    int heaviest = 0;
    double squares = 0;
    for (int count : stratum.counts) {
      heaviest = Math.max(heaviest, count);
      squares += (double) count * count;
    }
    double noise = Math.sqrt(squares - (double) heaviest * heaviest);
    return new NewtonSeries(
        stratum, terms, Math.pow(subsets, -1.0 / stratum.draws), heaviest, noise);
  }

  NewtonSeries longer() {
    return new NewtonSeries(stratum, terms + 1, radius, heaviest, noise);
  }

  /**
   * Guesses at what the modulus seldom exceeds: without the sums left out, and with their bound.
   */
  record Usual(double found, double possible) {}

  Usual usual() {
    return new Usual(usual(0), usual(stratum.size));
  }

  private double usual(double leftOut) {
    IntToDoubleFunction sums =
        m -> m > terms ? leftOut : Math.min(stratum.size, heaviest + (m == 1 ? SELDOM : 1) * noise);
    return majorants(stratum.draws, radius, sums)[stratum.draws];
  }

  /** The second factor's bounds, where each sum that is found may be off by this share of n. */
  double[] doubts(double error) {
    return majorants(stratum.draws, radius, m -> stratum.size * (m > terms ? 1 + 1e-9 : error));
  }

  /** Bounds the rounding in the identities, in ρ, and in a product with other strata. */
  double rounding() {
    double roundings = stratum.draws * (1.5 * terms + 13) + 4;
    return BoundedValue.ROUNDOFF
        * (roundings * greatest() + stratum.draws * (6 - Math.log(radius)));
  }

  /** Bounds the whole error where no sum is left out, and each may be off by this share of n. */
  double error(double error) {
    return rounding() + 1.5 * stratum.draws * error * greatest();
  }

  private double greatest() {
    return majorants(stratum.draws, radius, m -> stratum.size)[stratum.draws];
  }

  /** The coefficients of exp(Σ sums(m)·(ρr)ᵐ/m). */
  private static double[] majorants(int degree, double radius, IntToDoubleFunction sums) {
    double[] coefficients = new double[degree + 1];
    coefficients[0] = 1;
    for (int i = 1; i <= degree; i++) {
      double power = 1;
      for (int m = 1; m <= i; m++) {
        power *= radius;
        coefficients[i] += power * sums.applyAsDouble(m) * coefficients[i - m] / i;
      }
    }
    return coefficients;
  }
}
