package org.exactiv.inversion.search;

import java.util.List;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/** Answers criteria at every breakpoint of a short bracket, and in every gap between them. */
final class BreakpointSweep {
  /** Stands for an answer that is among the close calls. */
  private static final int WAITING = Integer.MIN_VALUE;

  /** A reference is worn where its drift leaves this many times as much doubt as margin. */
  private static final double WORN = 6;

  private final double leverage;
  private final Work work;
  private final BreakpointCursor cursor;
  private final List<Criterion> criteria;
  private final Renewals renewals;
  private final CloseCalls closeCalls;
  private final @Nullable EnvelopeBounds envelope;

  /** For each criterion, its answer in the latest gap, and the distance up to which that holds. */
  private final int[] answers;

  private final double[] safeUntil;

  /** The scores where the cursor dropped its anchor. */
  private PointTest anchored;

  private boolean atAnchor = true;

  /** The cost of the anchors that a worn reference has made necessary. */
  private long wastedSteps;

  /** The changes so far in the statistic and in the scores, added up as margins count them. */
  private double distance;

  /** The scores at the latest breakpoint, once some criterion has needed them. */
  private @Nullable PointTest breakpoint;

  private BreakpointSweep(
      Bracket bracket,
      List<Criterion> criteria,
      ReferenceDistribution reference,
      @Nullable EnvelopeBounds envelope,
      Randomization randomization,
      Work work) {
    leverage = bracket.leverage();
    this.work = work;
    this.criteria = criteria;
    this.envelope = envelope;
    cursor = bracket.cursor();
    renewals = new Renewals(bracket);
    closeCalls = new CloseCalls(randomization, leverage, cursor.stepsToScore(), work);
    anchored = new PointTest(bracket.firstScores(), leverage, reference);
    answers = new int[criteria.size()];
    safeUntil = new double[criteria.size()];
  }

  static void answer(
      Bracket bracket,
      List<Criterion> criteria,
      ReferenceDistribution reference,
      @Nullable EnvelopeBounds envelope,
      Randomization randomization,
      Work work) {
    new BreakpointSweep(bracket, criteria, reference, envelope, randomization, work).run(bracket);
  }

  private void run(Bracket bracket) {
    for (int q = 0; q < answers.length; q++) {
      answers[q] = WAITING;
      judgeGap(q, bracket.low());
    }
    double before = cursor.statistic();
    while (cursor.next()) {
      double at = cursor.statisticAtBreakpoint();
      double there = distance + Math.abs(at - before) + cursor.travelIn() * leverage;
      distance = there + Math.abs(cursor.statistic() - at) + cursor.travelOut() * leverage;
      before = cursor.statistic();
      atAnchor = false;
      breakpoint = null;
      for (int q = 0; q < answers.length; q++) {
        if (distance >= safeUntil[q]) {
          reconsider(q, at, there < safeUntil[q]);
        }
      }
    }
    closeCalls.settle(anchored.reference());
  }

  /**
   * The gap goes first, because a null distribution made for it also serves the breakpoint.
   *
   * @param asBefore whether the answer in the gap before is known to hold at the breakpoint
   */
  private void reconsider(int q, double statistic, boolean asBefore) {
    work.checkCancelled();
    int before = answers[q];
    judgeGap(q, cursor.beta());
    if (!asBefore) {
      judgeBreakpoint(criteria.get(q), statistic, before);
    }
    if (closeCalls.isFull()) {
      anchorHere(closeCalls.settle(anchored.reference()));
    }
  }

  private void judgeBreakpoint(Criterion criterion, double statistic, int before) {
    double beta = cursor.beta();
    Verdict verdict = judgeFromBounds(criterion, statistic, cursor.driftSinceBreakpoint());
    verdict = verdict == null ? judgeFromReference(criterion, statistic, true) : verdict;
    if (verdict == null) {
      verdict =
          cursor
              .boundsAtBreakpoint(anchored.reference().source())
              .map(bounds -> criterion.judge(Range.of(statistic), bounds, Drift.NONE))
              .orElse(null);
    }
    if (verdict == null) {
      if (breakpoint == null) {
        breakpoint = new PointTest(cursor.scoresAtBreakpoint(), leverage, anchored.reference());
      }
      verdict =
          breakpoint.decideOrDefer(
              criterion,
              statistic,
              renewals,
              closeCalls,
              value -> criterion.answers().markAt(beta, value));
    }
    if (verdict != null && verdict.value() != before) {
      criterion.answers().markAt(beta, verdict.value());
    }
  }

  /** Judges the present gap, which lies just above β. */
  private void judgeGap(int q, double beta) {
    Criterion criterion = criteria.get(q);
    Verdict verdict = judgeFromBounds(criterion, cursor.statistic(), Drift.NONE);
    if (verdict == null && !atAnchor) {
      verdict = judgeFromReference(criterion, cursor.statistic(), false);
    }
    if (verdict == null) {
      if (!atAnchor) {
        anchorHere(anchored.reference());
      }
      verdict =
          anchored.decideOrDefer(
              criterion,
              cursor.statistic(),
              renewals,
              closeCalls,
              value -> criterion.answers().markAbove(beta, value));
      if (verdict != null && isWornOut(criterion, verdict)) {
        if (!anchored.renewCheaply(renewals)) {
          anchored.renew();
        }
        wastedSteps = 0;
        verdict = anchored.decide(criterion, cursor.statistic());
      }
    }
    if (verdict != null && verdict.value() != answers[q]) {
      criterion.answers().markAbove(beta, verdict.value());
    }
    answers[q] = verdict == null ? WAITING : verdict.value();
    safeUntil[q] = distance + (verdict == null ? 0 : verdict.margin());
  }

  /**
   * A reference whose drift leaves little margin needs ever more anchors. It is worth renewing once
   * those have cost as much as a new one would, which a pass over listed assignments outweighs.
   */
  private boolean isWornOut(Criterion criterion, Verdict verdict) {
    ReferenceDistribution reference = anchored.reference();
    if (!reference.distribution().isOverAllShuffles()) {
      return false;
    }
    Range statistic = Range.of(cursor.statistic());
    if (anchored.drift().largest() == 0) {
      wastedSteps = 0;
    } else if (WORN * verdict.margin()
        < Criteria.widestDoubt(
            List.of(criterion), statistic, reference.distribution(), anchored.drift())) {
      wastedSteps += cursor.stepsToScore();
    }
    return wastedSteps > 0 && wastedSteps >= reference.stepsToRenew();
  }

  private void anchorHere(ReferenceDistribution reference) {
    anchored = new PointTest(cursor.scores(), leverage, reference);
    cursor.dropAnchor();
    atAnchor = true;
  }

  private @Nullable Verdict judgeFromReference(
      Criterion criterion, double statistic, boolean atBreakpoint) {
    ReferenceDistribution reference = anchored.reference();
    return cursor
        .driftFrom(reference.scores(), atBreakpoint)
        .map(drift -> criterion.judge(Range.of(statistic), reference.distribution(), drift))
        .orElse(null);
  }

  private @Nullable Verdict judgeFromBounds(Criterion criterion, double statistic, Drift further) {
    Verdict verdict =
        envelope == null ? null : criterion.judge(Range.of(statistic), envelope, Drift.NONE);
    if (verdict != null) {
      return verdict;
    }
    Drift drift = anchored.drift().plus(cursor.drift()).plus(further);
    return criterion.judge(Range.of(statistic), anchored.reference().distribution(), drift);
  }
}
