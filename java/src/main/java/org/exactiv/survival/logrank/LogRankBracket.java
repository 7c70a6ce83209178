package org.exactiv.survival.logrank;

import org.exactiv.inversion.lines.CrossingSample;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.search.Bracket;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.exactiv.survival.logrank.Timelines.Gap;
import org.jspecify.annotations.Nullable;

/**
 * An open interval of x on one side of 1, with the orders of the lines just inside its ends.
 *
 * @param kept the envelope, where an arm is so rare that the search is likely to ask for it
 */
record LogRankBracket(
    Timelines timelines,
    End first,
    End last,
    Range statistic,
    Drift radius,
    long crossings,
    @Nullable ScoreEnvelope kept)
    implements Bracket {
  /** Below this, the fixed cost of a cut is more than that of the sweep. */
  private static final int FEWEST_SWEPT = 512;

  /** A cut passes over everybody a dozen times, and a sweep saves several cuts. */
  private static final long SWEPT_PER_GROUP = 4;

  /** An end of a bracket, with the order, the scores and the statistic on its inner side. */
  record End(double x, Gap gap, LogRankScores scores, double statistic) {
    static End of(Timelines timelines, double x, int[] order) {
      Gap gap = timelines.gap(order);
      LogRankScores scores = timelines.scorer().scores(timelines.riskSets(gap));
      return new End(x, gap, scores, scores.statistic());
    }

    End after(Narrowing narrowing) {
      return new End(x, narrowing.gap(gap), scores, statistic);
    }
  }

  /** A cut, and the scores at it. */
  record LogRankCut(
      LogRankBracket below, LogRankBracket above, boolean isBreakpoint, LogRankScores there)
      implements Cut {
    @Override
    public double beta() {
      return above.low();
    }

    @Override
    public double statistic() {
      return there.statistic();
    }

    @Override
    public SortedScores scores() {
      return there.sorted();
    }

    /** Where an event comes or goes, it counts at the breakpoint as it does on one side. */
    @Override
    public boolean isAsBelow() {
      return there.areSameAs(below.last.scores);
    }

    @Override
    public boolean isAsAbove() {
      return there.areSameAs(above.first.scores);
    }
  }

  /** The bracket between two values of x, from 0 to infinity. */
  static LogRankBracket between(Timelines timelines, double low, double high) {
    Lines lines = timelines.lines();
    return between(
        timelines,
        End.of(timelines, low, Ordering.at(lines, low).above()),
        End.of(timelines, high, Ordering.at(lines, high).below()),
        true);
  }

  private static LogRankBracket between(Timelines timelines, End first, End last, boolean isFirst) {
    return Narrowing.of(timelines, first.gap, last.gap, isFirst)
        .map(narrowing -> of(narrowing.timelines(), first.after(narrowing), last.after(narrowing)))
        .orElseGet(() -> of(timelines, first, last));
  }

  private static LogRankBracket of(Timelines timelines, End first, End last) {
    // Spearman's footrule, which lies between the number of crossings and twice that number.
    long displacement = 0;
    for (int line = 0; line < timelines.lines().count(); line++) {
      displacement += Math.abs(first.gap.places()[line] - last.gap.places()[line]);
    }
    RiskBounds bounds = new RiskBounds(timelines, first.gap, last.gap);
    Drift radius = bounds.radius();
    Range statistic =
        timelines.scorer().statistic(bounds.excess(first.x, last.x), first.scores, radius);
    ScoreEnvelope kept =
        EnvelopeBounds.hasRareArm(timelines.scorer().design().randomization())
            ? bounds.envelope()
            : null;
    return new LogRankBracket(timelines, first, last, statistic, radius, displacement, kept);
  }

  LogRankScorer scorer() {
    return timelines.scorer();
  }

  @Override
  public double low() {
    return first.x;
  }

  @Override
  public double high() {
    return last.x;
  }

  @Override
  public double firstStatistic() {
    return first.statistic;
  }

  @Override
  public double lastStatistic() {
    return last.statistic;
  }

  @Override
  public SortedScores firstScores() {
    return first.scores.sorted();
  }

  @Override
  public SortedScores lastScores() {
    return last.scores.sorted();
  }

  @Override
  public ScoreEnvelope envelope() {
    return kept != null ? kept : new RiskBounds(timelines, first.gap, last.gap).envelope();
  }

  @Override
  public double leverage() {
    return scorer().leverage();
  }

  @Override
  public long mostSwept() {
    return Math.max(
        FEWEST_SWEPT,
        scorer().isExcessOfEvents() ? SWEPT_PER_GROUP * scorer().groups().count() : 0);
  }

  @Override
  public double guessQuantile(double fraction, int stalls) {
    double guess =
        CrossingSample.guessQuantile(
            timelines.lines(), first.gap.order(), last.gap.order(), crossings, fraction, stalls);
    // With few events, few lines cross, and a sample finds only those that cross first.
    return Double.isInfinite(high()) ? Math.max(guess, 2 * low()) : guess;
  }

  /** A score jumps where an event comes or goes. */
  @Override
  public double nearestJump(double x) {
    double nearest = x;
    double least = Double.POSITIVE_INFINITY;
    for (int group : first.gap.moversTo(last.gap)) {
      double jump = timelines.recensoredAt(group);
      if (timelines.hasEventOn(group, timelines.untreatedLine(group))
          && contains(jump)
          && Math.abs(jump - x) < least) {
        nearest = jump;
        least = Math.abs(jump - x);
      }
    }
    return nearest;
  }

  @Override
  public Cut cutAt(double inside) {
    Ordering ordering = Ordering.at(timelines.lines(), inside);
    double x = contains(ordering.crossing()) ? ordering.crossing() : inside;
    End before = End.of(timelines, x, ordering.below());
    End after = ordering.hasCrossings() ? End.of(timelines, x, ordering.above()) : before;
    return new LogRankCut(
        between(timelines, first, before, false),
        between(timelines, after, last, false),
        ordering.hasCrossings(),
        ordering.hasCrossings()
            ? scorer().scores(timelines.riskSets(before.gap, after.gap))
            : before.scores);
  }

  @Override
  public BreakpointCursor cursor() {
    Crossings listed =
        new Crossings(
            timelines.lines(), first.gap.order(), last.gap.order(), low(), high(), crossings);
    return new LogRankCursor(timelines, first.gap, last.gap, firstStatistic(), listed);
  }
}
