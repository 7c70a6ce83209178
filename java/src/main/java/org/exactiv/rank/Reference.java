package org.exactiv.rank;

import java.util.Arrays;
import java.util.function.Function;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.exactiv.rank.Question.Verdict;

/** A null distribution and the scores that it belongs to. It judges every β with similar scores. */
record Reference(
    SortedScores scores,
    NullDistribution distribution,
    Function<SortedScores, NullDistribution> source) {

  static Reference of(SortedScores scores, Function<SortedScores, NullDistribution> source) {
    return new Reference(scores, source.apply(scores), source);
  }

  /**
   * Whether every score is 0, so that the critical values are no guide to those of other scores.
   */
  boolean isBlank() {
    return Arrays.stream(scores.scores()).allMatch(score -> score == 0);
  }

  /** A reference of the same kind for other scores. */
  Reference renew(SortedScores other) {
    return of(other, source);
  }

  /** The answer for a statistic whose scores are this reference's own. */
  Verdict decide(Question question, double statistic) {
    Verdict verdict = question.judge(Range.of(statistic), distribution, Drift.NONE);
    if (verdict == null) {
      throw new IllegalStateException("No verdict for a statistic of " + statistic);
    }
    return verdict;
  }
}
