package org.exactiv.permutation.fourier;

import org.exactiv.permutation.urn.Tails;

/**
 * What an inversion is asked for.
 *
 * @param resolution the bounds may be apart by the chance of so many neighbouring values of S
 * @param allowance the absolute error that the tilted tail may have besides, apart from rounding
 * @param reach without a tilt, where the tails are wanted
 */
public record Accuracy(double resolution, double allowance, Reach reach) {
  /** A stretch of S, in standard deviations above the mean. */
  public record Reach(double from, double to) {
    /** All but the far tails. */
    public static final Reach CENTRAL =
        new Reach(-Tails.CENTRAL_DEVIATIONS, Tails.CENTRAL_DEVIATIONS);
  }

  /** For every value of the lattice, and all but the far tails. */
  public static Accuracy full(double allowance) {
    return new Accuracy(0, allowance, Reach.CENTRAL);
  }
}
