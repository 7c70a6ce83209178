package org.exactiv.permutation.transform;

import java.util.Optional;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;

/**
 * One stratum under the tilt exp(λ·sum), λ ≤ 0, as a factor of the transform of S. Its variable X
 * is the drawn sum less {@code draws × centre}. Only its transforms are thread-safe.
 */
public interface TiltedStratum {
  /** Writes the characteristic function of X at a batch of frequencies. */
  interface Transform {
    void evaluate(FrequencyBatch batch, Spectrum out);
  }

  /** The cheapest form for this stratum. */
  static TiltedStratum of(Stratum stratum, double tilt) {
    return SmallStratum.suits(stratum)
        ? new SmallStratum(stratum, tilt)
        : new LargeStratum(new PoissonSampling(stratum, tilt));
  }

  Stratum stratum();

  PoissonSampling coins();

  long centre();

  /** The tilted mean of X: exact without a tilt, and otherwise a guide. */
  double mean();

  /** The tilted variance of X, as a guide. */
  double variance();

  /** log E exp(λX) under the untilted draw. */
  BoundedValue logMgf();

  /** The log chance that the coins draw the right number. */
  double logRightCount();

  /** An upper bound on log E exp(ηX) under the tilted draw. */
  double logMgfBound(double eta);

  /** The cost of the transform at these frequencies. */
  double cost(Frequencies frequencies);

  /** The transform, prepared for these frequencies. */
  Transform transform(Frequencies frequencies);

  /**
   * A cheaper transform, where there is one that should serve the central frequencies of a sum with
   * this standard deviation, and move its tails by less than the allowance.
   */
  default Optional<Transform> centralTransform(double sd, double allowance) {
    return Optional.empty();
  }

  /** Whether the period should be a power of two, so that an FFT can serve the transform. */
  boolean wantsFft();
}
