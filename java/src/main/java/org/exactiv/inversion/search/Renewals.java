package org.exactiv.inversion.search;

import java.util.Optional;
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
  private static final double WANDERING = 12;

  private final boolean wanders;
  private boolean asked;
  private @Nullable Succession succession;

  Renewals(Bracket bracket) {
    double net = Math.abs(bracket.lastStatistic() - bracket.firstStatistic());
    wanders = bracket.radius().shift() > WANDERING * net;
  }

  /** A cheap reference for these scores, if there is one. It may leave their statistic untold. */
  Optional<ReferenceDistribution> cheap(ReferenceDistribution nearby, SortedScores scores) {
    // Scores of 0 tell nothing of what a distribution costs.
    if (wanders && !asked && !nearby.isBlank()) {
      asked = true;
      succession = nearby.distribution().succession().orElse(null);
    }
    return Optional.ofNullable(succession)
        .flatMap(run -> run.next(scores))
        .map(made -> new ReferenceDistribution(scores, made, nearby.source()));
  }
}
