package org.exactiv.rank;

import java.util.Arrays;
import java.util.List;
import org.exactiv.work.ExactivException;

/** How the scores of the visits are combined. */
public sealed interface VisitWeights {
  static VisitWeights equal() {
    return new Equal();
  }

  static VisitWeights weiJohnson() {
    return new WeiJohnson();
  }

  /** One weight for each visit, in order. */
  static VisitWeights of(double... weights) {
    return new Fixed(Arrays.stream(weights).boxed().toList());
  }

  /** The plain sum. */
  record Equal() implements VisitWeights {}

  /**
   * Σ⁻¹ζ at each β: Σ is the covariance of the visits' statistics, and ζ their numbers of pairs.
   */
  record WeiJohnson() implements VisitWeights {}

  /** Numbers chosen in advance. */
  record Fixed(List<Double> weights) implements VisitWeights {
    public Fixed {
      weights = List.copyOf(weights);
      if (!weights.stream().allMatch(Double::isFinite) || weights.stream().allMatch(w -> w == 0)) {
        throw ExactivException.input(
            "Visit weights must be finite, and not all 0: " + weights + ".");
      }
    }
  }
}
