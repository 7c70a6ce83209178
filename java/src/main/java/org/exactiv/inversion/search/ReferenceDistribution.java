package org.exactiv.inversion.search;

import java.util.Arrays;
import java.util.function.Function;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;

/** A null distribution and the scores that it belongs to. It judges every β with similar scores. */
record ReferenceDistribution(
    SortedScores scores,
    NullDistribution distribution,
    Function<SortedScores, NullDistribution> source) {
  /** Fetching scores for this many steps costs about as much as a dear distribution. */
  static final int DEAR_STEPS = 1 << 19;

  /** The same for any other exact one, apart from its passes over the scores. */
  private static final int CHEAP_STEPS = 1 << 16;

  static ReferenceDistribution of(
      SortedScores scores, Function<SortedScores, NullDistribution> source) {
    return new ReferenceDistribution(scores, source.apply(scores), source);
  }

  /**
   * Whether every score is 0, so that the critical values are no guide to those of other scores.
   */
  boolean isBlank() {
    return Arrays.stream(scores.scores()).allMatch(score -> score == 0);
  }

  /** A reference of the same kind for other scores. */
  ReferenceDistribution renew(SortedScores other) {
    return of(other, source);
  }

  /**
   * About what that costs if it is exact, in the steps of {@link BreakpointCursor#stepsToScore}.
   */
  long stepsToRenew() {
    return 2L * scores.scores().length + (distribution.isDear() ? DEAR_STEPS : CHEAP_STEPS);
  }

  /** The answer for a statistic whose scores are this reference's own. */
  Verdict decide(Criterion criterion, double statistic) {
    Verdict verdict = criterion.judge(Range.of(statistic), distribution, Drift.NONE);
    if (verdict == null) {
      throw new IllegalStateException("No verdict for a statistic of " + statistic);
    }
    return verdict;
  }
}
