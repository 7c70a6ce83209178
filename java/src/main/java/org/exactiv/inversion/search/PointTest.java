package org.exactiv.inversion.search;

import java.util.Optional;
import java.util.function.IntConsumer;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.jspecify.annotations.Nullable;

/** The scores of one β, judged by a nearby reference, or by their own null if that cannot tell. */
final class PointTest {
  private final SortedScores scores;
  private ReferenceDistribution reference;
  private Drift drift;

  PointTest(SortedScores scores, double leverage, ReferenceDistribution nearby) {
    this.scores = scores;
    reference = nearby;
    // A family whose sorted scores never change hands over the same array each time.
    drift =
        nearby.scores().scores() == scores.scores()
            ? Drift.NONE
            : nearby.scores().driftTo(scores, leverage);
  }

  ReferenceDistribution reference() {
    return reference;
  }

  /** From the reference's scores to these. */
  Drift drift() {
    return drift;
  }

  /** From these scores to others. */
  Drift driftTo(SortedScores other, double leverage) {
    return scores.driftTo(other, leverage);
  }

  /** Replaces the reference by the null distribution of these very scores. */
  void renew() {
    reference = reference.renew(scores);
    drift = Drift.NONE;
  }

  /** The same, from a sweep's cheap references if it has any. Tells whether it had. */
  boolean renewCheaply(Renewals renewals) {
    Optional<ReferenceDistribution> cheap = renewals.cheap(reference, scores);
    if (cheap.isPresent()) {
      reference = cheap.get();
      drift = Drift.NONE;
    }
    return cheap.isPresent();
  }

  Verdict decide(Criterion criterion, double statistic) {
    Verdict verdict = judge(criterion, statistic);
    if (verdict != null) {
      return verdict;
    }
    renew();
    return reference.decide(criterion, statistic);
  }

  /** The same, but where a new distribution would be dear the call waits, and this is null. */
  @Nullable Verdict decideOrDefer(
      Criterion criterion,
      double statistic,
      Renewals renewals,
      CloseCalls closeCalls,
      IntConsumer answer) {
    Verdict verdict = judge(criterion, statistic);
    if (verdict == null && renewCheaply(renewals)) {
      verdict = judge(criterion, statistic);
    }
    if (verdict != null) {
      return verdict;
    }
    if (closeCalls.isWorthwhile() && reference.distribution().isDear()) {
      closeCalls.add(new CloseCalls.Call(criterion, statistic, scores, answer));
      return null;
    }
    renew();
    return reference.decide(criterion, statistic);
  }

  private @Nullable Verdict judge(Criterion criterion, double statistic) {
    return criterion.judge(Range.of(statistic), reference.distribution(), drift);
  }
}
