package org.exactiv.permutation;

import org.apache.commons.math3.special.Erf;

/** The standard normal distribution, accurate in the far tail. */
public final class Gaussian {
  private static final double ROOT_TWO = Math.sqrt(2);

  /** Below this, 1 − 2p loses the digits of p. */
  private static final double SMALL_TAIL = 1e-4;

  private Gaussian() {}

  /** P(Z ≥ z). */
  public static double upperTail(double z) {
    return Erf.erfc(z / ROOT_TWO) / 2;
  }

  /** The z with P(Z ≥ z) equal to the probability. */
  public static double upperQuantile(double probability) {
    double z = ROOT_TWO * Erf.erfInv(1 - 2 * Math.max(probability, 1e-16));
    for (int step = 0; step < 3 && probability < SMALL_TAIL; step++) {
      double tail = upperTail(z);
      double density = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
      z += Math.log(tail / probability) * tail / density;
    }
    return z;
  }
}
