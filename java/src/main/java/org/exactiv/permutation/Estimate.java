package org.exactiv.permutation;

/** A computed probability, and a proven bound on its absolute error. */
record Estimate(double value, double error) {
  /** The unit roundoff of a double. */
  static final double ROUNDOFF = 0x1p-53;

  /** What a method answers outside the range that it covers. */
  static final Estimate UNKNOWN = new Estimate(0, 1);

  private static final double RELATIVE_ERROR = 0.99e-9;
  private static final double NEGLIGIBLE = 1e-301;

  /** Whether the value is as accurate as {@link ExactDistribution} promises. */
  boolean isCertain() {
    return error <= RELATIVE_ERROR * value || Math.abs(value) + error < NEGLIGIBLE;
  }

  Estimate complement() {
    return new Estimate(1 - value, error + ROUNDOFF);
  }
}
