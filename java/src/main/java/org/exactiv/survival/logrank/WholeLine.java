package org.exactiv.survival.logrank;

import org.exactiv.inversion.search.Bracket;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.exactiv.survival.logrank.LogRankBracket.LogRankCut;

/** Every x above 0. The recensoring times bend at 1, so it is never swept, and always cut there. */
record WholeLine(LogRankCut atOne) implements Bracket {
  @Override
  public double low() {
    return 0;
  }

  @Override
  public double high() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public double firstStatistic() {
    return atOne.below().firstStatistic();
  }

  @Override
  public double lastStatistic() {
    return atOne.above().lastStatistic();
  }

  @Override
  public SortedScores firstScores() {
    return atOne.below().firstScores();
  }

  @Override
  public SortedScores lastScores() {
    return atOne.above().lastScores();
  }

  @Override
  public Range statistic() {
    Range below = atOne.below().statistic();
    Range above = atOne.above().statistic();
    return new Range(
        Math.min(atOne.statistic(), Math.min(below.low(), above.low())),
        Math.max(atOne.statistic(), Math.max(below.high(), above.high())));
  }

  @Override
  public Drift radius() {
    LogRankScorer scorer = atOne.below().scorer();
    return scorer.widestDrift(scorer.people());
  }

  @Override
  public ScoreEnvelope envelope() {
    throw new IllegalStateException("The whole line is cut before it is judged.");
  }

  @Override
  public double leverage() {
    return atOne.below().leverage();
  }

  @Override
  public long crossings() {
    return atOne.below().crossings() + atOne.above().crossings() + 1;
  }

  @Override
  public long mostSwept() {
    return 0;
  }

  @Override
  public double guessQuantile(double fraction, int attempt) {
    return 1;
  }

  @Override
  public Cut cutAt(double x) {
    return atOne;
  }

  @Override
  public BreakpointCursor cursor() {
    throw new IllegalStateException("The whole line is never short.");
  }
}
