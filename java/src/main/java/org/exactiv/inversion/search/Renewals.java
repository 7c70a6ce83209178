package org.exactiv.inversion.search;

import java.util.Optional;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.SortedScores;
import org.exactiv.permutation.Succession;
import org.jspecify.annotations.Nullable;

/**
 * Gives a sweep cheap references from a {@link Succession}, where the statistic wanders along a
 * critical value and so would need hundreds. One that passes straight through needs only a few, and
 * {@link CloseCalls} finds those.
 */
final class Renewals {
  /** The statistic wanders if the scores could have moved it this many times as far as it went. */
  private static final double WANDERING = 32;

  /** Starting a succession costs about as much as this many distributions. */
  private static final int PATIENCE = 4;

  /** Fetching scores for this many steps costs about as much as one of its distributions. */
  private static final int CHEAP_STEPS = 1 << 15;

  private final boolean wanders;
  private int asked;
  private @Nullable Succession succession;
  private boolean isCheap;

  Renewals(Bracket bracket) {
    double net = Math.abs(bracket.lastStatistic() - bracket.firstStatistic());
    wanders = bracket.radius().shift() > WANDERING * net;
  }

  /** About what a new reference costs, in the steps of {@link BreakpointCursor#stepsToScore}. */
  long steps(ReferenceDistribution nearby) {
    return isCheap ? CHEAP_STEPS : nearby.stepsToRenew();
  }

  /** A cheap reference for these scores, if there is one. It may leave their statistic untold. */
  Optional<ReferenceDistribution> cheap(ReferenceDistribution nearby, SortedScores scores) {
    if (wanders && succession == null && ++asked >= PATIENCE && Integer.bitCount(asked) == 1) {
      succession = nearby.distribution().succession().orElse(null);
    }
    Optional<NullDistribution> next =
        Optional.ofNullable(succession).flatMap(run -> run.next(scores));
    isCheap = next.isPresent();
    return next.map(made -> new ReferenceDistribution(scores, made, nearby.source()));
  }
}
