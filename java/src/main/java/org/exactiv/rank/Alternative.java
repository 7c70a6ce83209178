package org.exactiv.rank;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.exactiv.permutation.Side;

/** Which values of the statistic count against a hypothesis. */
public enum Alternative {
  /** Twice the smaller tail, capped at 1. */
  TWO_SIDED,
  /** Large values: the treated fare higher than the hypothesis allows. */
  GREATER,
  /** Small values. */
  LESS;

  /** β is kept when p ≥ α to this relative tolerance, so that p = 1/20 is kept at 95%. */
  private static final double TOLERANCE = 1e-9;

  /** The tails that count. */
  public List<Side> sides() {
    return switch (this) {
      case TWO_SIDED -> List.of(Side.UPPER, Side.LOWER);
      case GREATER -> List.of(Side.UPPER);
      case LESS -> List.of(Side.LOWER);
    };
  }

  /** A hypothesis is kept at the level when each of its tails is at least this. */
  double leastTail(double level) {
    return (1 - level) * (1 - TOLERANCE) / sides().size();
  }

  double probability(ToDoubleFunction<Side> tail) {
    double least = 1;
    for (Side side : sides()) {
      least = Math.min(least, tail.applyAsDouble(side));
    }
    return Math.min(1, sides().size() * least);
  }
}
