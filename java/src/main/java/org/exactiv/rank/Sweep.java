package org.exactiv.rank;

import java.util.List;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.rank.Question.Verdict;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/** Answers questions at every breakpoint of a short span, and in every gap between them. */
final class Sweep {
  private final Scorer scorer;
  private final Work work;
  private final Walk walk;
  private final List<Question> questions;

  /** For each question, its answer in the latest gap, and the distance up to which that holds. */
  private final int[] answers;

  private final double[] safeUntil;

  /** The scores where the walk dropped its anchor. */
  private Case anchored;

  private boolean atAnchor = true;

  /** The changes so far in the statistic and in the scores, added up as margins count them. */
  private double distance;

  /** The scores at the latest breakpoint, once some question has needed them. */
  private @Nullable Case breakpoint;

  private Sweep(Span span, List<Question> questions, Reference reference, Work work) {
    scorer = span.scorer();
    this.work = work;
    this.questions = questions;
    walk = new Walk(scorer, span.first());
    anchored = new Case(scorer, span.first(), reference);
    answers = new int[questions.size()];
    safeUntil = new double[questions.size()];
  }

  static void answer(Span span, List<Question> questions, Reference reference, Work work) {
    new Sweep(span, questions, reference, work).run(span);
  }

  private void run(Span span) {
    for (int q = 0; q < answers.length; q++) {
      judgeGap(q);
      questions.get(q).answers().markAbove(span.low(), answers[q]);
    }
    Crossings crossings = span.list();
    while (crossings.next()) {
      double before = walk.statistic();
      double travel = walk.pass(crossings);
      distance += Math.abs(walk.statistic() - before) + travel * scorer.leverage();
      atAnchor = false;
      breakpoint = null;
      for (int q = 0; q < answers.length; q++) {
        if (distance >= safeUntil[q]) {
          reconsider(q, crossings, (before + walk.statistic()) / 2, travel / 2);
        }
      }
    }
  }

  /** The gap goes first, because a null distribution made for it also serves the breakpoint. */
  private void reconsider(int q, Crossings crossings, double statistic, double travel) {
    work.checkCancelled();
    Question question = questions.get(q);
    int before = answers[q];
    judgeGap(q);
    Drift back = new Drift(travel * scorer.leverage(), travel, travel);
    Verdict verdict = judgeFromAnchor(question, statistic, back);
    if (verdict == null) {
      if (breakpoint == null) {
        breakpoint = new Case(scorer, walk.scoresAt(crossings), anchored.reference());
      }
      verdict = breakpoint.decide(question, statistic);
    }
    if (verdict.value() != before || answers[q] != before) {
      question.answers().markAt(crossings.beta(), verdict.value());
      question.answers().markAbove(crossings.beta(), answers[q]);
    }
  }

  private void judgeGap(int q) {
    Question question = questions.get(q);
    Verdict verdict = judgeFromAnchor(question, walk.statistic(), Drift.NONE);
    if (verdict == null) {
      if (!atAnchor) {
        anchored = new Case(scorer, walk.scores(), anchored.reference());
        walk.dropAnchor();
        atAnchor = true;
      }
      verdict = anchored.decide(question, walk.statistic());
    }
    answers[q] = verdict.value();
    safeUntil[q] = distance + verdict.margin();
  }

  private @Nullable Verdict judgeFromAnchor(Question question, double statistic, Drift further) {
    Drift drift = anchored.drift().plus(walk.drift()).plus(further);
    return question.judge(Range.of(statistic), anchored.reference().distribution(), drift);
  }
}
