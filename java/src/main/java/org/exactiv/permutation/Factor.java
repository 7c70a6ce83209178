package org.exactiv.permutation;

/**
 * One stratum under the tilt exp(λ·sum), λ ≤ 0, as a factor of the transform of S. Its variable X
 * is the drawn sum less {@code draws × centre}. Only its transforms are thread-safe.
 */
interface Factor {
  /** Writes the characteristic function of X at a batch of frequencies. */
  interface Transform {
    void evaluate(Batch batch, Spectrum out);
  }

  /** The cheapest form for this stratum. */
  static Factor of(Stratum stratum, double tilt) {
    return SmallFactor.suits(stratum)
        ? new SmallFactor(stratum, tilt)
        : new LargeFactor(new Coins(stratum, tilt));
  }

  Stratum stratum();

  Coins coins();

  long centre();

  /** The tilted mean of X: exact without a tilt, and otherwise a guide. */
  double mean();

  /** The tilted variance of X, as a guide. */
  double variance();

  /** log E exp(λX) under the untilted draw. */
  Estimate logMgf();

  /** The log chance that the coins draw the right number. */
  double logRightCount();

  /** An upper bound on log E exp(ηX) under the tilted draw. */
  double logMgfBound(double eta);

  /** The cost of the transform at these frequencies. */
  double cost(Frequencies frequencies);

  /** The transform, prepared for these frequencies. */
  Transform transform(Frequencies frequencies);

  /** Whether the period should be a power of two, so that an FFT can serve the transform. */
  boolean wantsFft();
}
