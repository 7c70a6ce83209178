package org.exactiv.rank;

import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.exactiv.rank.Question.Verdict;

/** The scores of one β, judged by a nearby reference, or by their own null if that cannot tell. */
final class Case {
  private final SortedScores scores;
  private Reference reference;
  private Drift drift;

  Case(Scorer scorer, Ranking ranking, Reference nearby) {
    this(scorer, scorer.sorted(ranking), nearby);
  }

  Case(Scorer scorer, double[] holderScores, Reference nearby) {
    this(scorer, scorer.holders().sorted(holderScores), nearby);
  }

  private Case(Scorer scorer, SortedScores scores, Reference nearby) {
    this.scores = scores;
    reference = nearby;
    drift = nearby.scores().driftTo(scores, scorer.leverage());
  }

  Reference reference() {
    return reference;
  }

  /** From the reference's scores to these. */
  Drift drift() {
    return drift;
  }

  /** Replaces the reference by the null distribution of these very scores. */
  void renew() {
    reference = reference.renew(scores);
    drift = Drift.NONE;
  }

  Verdict decide(Question question, double statistic) {
    Verdict verdict = question.judge(Range.of(statistic), reference.distribution(), drift);
    if (verdict != null) {
      return verdict;
    }
    renew();
    return reference.decide(question, statistic);
  }
}
