package org.exactiv.smm;

import org.apache.commons.math3.special.Erf;
import org.exactiv.work.ExactivException;

/** The standard normal distribution, as the tests of this package use it. */
final class Normal {
  private static final double ROOT_TWO = Math.sqrt(2);
  private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

  private Normal() {}

  static double alpha(double level) {
    if (!(level > 0 && level < 1)) {
      throw ExactivException.input(
          "The confidence level must lie between 0 and 1, not " + level + ".");
    }
    return 1 - level;
  }

  /** Φ⁻¹(1 − α/2), which is infinite at α = 0. */
  static double critical(double alpha) {
    return ROOT_TWO * Erf.erfcInv(alpha);
  }

  /** Φ(high) − Φ(low). */
  static double between(double low, double high) {
    return Erf.erf(clamp(low) / ROOT_TWO, clamp(high) / ROOT_TWO) / 2;
  }

  static double density(double x) {
    return Math.exp(-x * x / 2) / ROOT_TWO_PI;
  }

  // Past 40 the tail underflows to 0.
  private static double clamp(double x) {
    return Math.max(-40, Math.min(40, x));
  }
}
