package org.exactiv.rank.scoring;

import java.util.Optional;
import org.exactiv.inversion.lines.CrossingSample;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.search.Bracket;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.jspecify.annotations.Nullable;

/**
 * An open interval of β, with the rankings just inside its ends.
 *
 * @param profile that of this bracket or of one around it, if any was made
 */
public record RankBracket(
    RankScorer scorer,
    double low,
    double high,
    Ranking first,
    Ranking last,
    Range statistic,
    Separation separation,
    @Nullable StatisticProfile profile)
    implements Bracket {
  /** Below this, the fixed cost of a cut is more than that of the sweep. */
  private static final int FEWEST_SWEPT = 512;

  /** A crossing costs a sweep about as much as this many lines cost the cuts that it spares. */
  private static final int LINES_PER_SWEPT = 4;

  /** Where the statistic is monotone, one more cut leaves a hundredth of the crossings. */
  private static final int LINES_PER_SWEPT_MONOTONE = 24;

  /** A profile of this many crossings for each line costs about as much as a few cuts. */
  private static final int PROFILED_PER_LINE = 16;

  /** A profile is of use where the bounds are this many times as wide as the net change. */
  private static final int CANCELLING = 4;

  /** Up to this many crossings for each line, insertion from an end's order beats a new sort. */
  private static final int INSERTED_PER_LINE = 2;

  /** At a crossing, the midranks are the mean of the ranks on either side. */
  public record RankCut(double beta, RankBracket below, RankBracket above, boolean isBreakpoint)
      implements Cut {
    @Override
    public double statistic() {
      return (below.last.statistic() + above.first.statistic()) / 2;
    }

    @Override
    public SortedScores scores() {
      return below.scorer.sortedHalfway(below.last, above.first);
    }
  }

  /** The bracket between two values of β, either of which may be infinite. */
  public static RankBracket between(RankScorer scorer, double low, double high) {
    Ranking first = scorer.rank(Ordering.at(scorer.lines(), low).above(), true);
    Ranking last = scorer.rank(Ordering.at(scorer.lines(), high).below(), true);
    return new RankBracket(
        scorer,
        low,
        high,
        first,
        last,
        scorer.statisticBetween(first, last),
        scorer.separation(first, last, Integer.MAX_VALUE),
        null);
  }

  private RankBracket part(double from, double to, Ranking start, Ranking end) {
    return new RankBracket(
        scorer,
        from,
        to,
        start,
        end,
        profile == null
            ? scorer.statisticBetween(start, end)
            : both(statistic, profile.between(from, to)),
        scorer.separation(start, end, separation.mostMeeting()),
        profile);
  }

  private static Range both(Range one, Range other) {
    return new Range(Math.max(one.low(), other.low()), Math.min(one.high(), other.high()));
  }

  @Override
  public double firstStatistic() {
    return first.statistic();
  }

  @Override
  public double lastStatistic() {
    return last.statistic();
  }

  @Override
  public SortedScores firstScores() {
    return scorer.sorted(first);
  }

  @Override
  public SortedScores lastScores() {
    return scorer.sorted(last);
  }

  @Override
  public Bracket sharpened(Range wanted) {
    boolean cancelling =
        statistic.width() > CANCELLING * Math.abs(lastStatistic() - firstStatistic());
    if (profile != null || !cancelling || isShort() || !Double.isFinite(high - low)) {
      return this;
    }
    Range screened = StatisticScreen.of(this, wanted);
    boolean isClear = screened.low() > wanted.low() && screened.high() < wanted.high();
    if (isClear || crossings() > (long) PROFILED_PER_LINE * scorer.lines().count()) {
      return new RankBracket(scorer, low, high, first, last, screened, separation, null);
    }
    StatisticProfile made = new StatisticProfile(this);
    Range bounds = both(statistic, made.between(low, high));
    return new RankBracket(scorer, low, high, first, last, bounds, separation, made);
  }

  @Override
  public Drift radius() {
    return separation.radius();
  }

  @Override
  public ScoreEnvelope envelope() {
    return scorer.envelope(first, last);
  }

  @Override
  public Optional<Drift> spread() {
    return scorer.spread();
  }

  @Override
  public double leverage() {
    return scorer.leverage();
  }

  @Override
  public BreakpointCursor cursor() {
    return new RankCursor(scorer, first, list());
  }

  @Override
  public long crossings() {
    return separation.crossings();
  }

  @Override
  public long mostSwept() {
    return Math.max(
        FEWEST_SWEPT,
        scorer.lines().count()
            / (scorer.isMonotone() ? LINES_PER_SWEPT_MONOTONE : LINES_PER_SWEPT));
  }

  public Crossings list() {
    return new Crossings(scorer.lines(), first.order(), last.order(), low, high, crossings());
  }

  @Override
  public RankCut cutAt(double inside) {
    Ordering ordering = orderingAt(inside);
    double at = contains(ordering.crossing()) ? ordering.crossing() : inside;
    Ranking before = scorer.rank(ordering.below(), profile == null);
    Ranking after =
        ordering.hasCrossings() ? scorer.rank(ordering.above(), profile == null) : before;
    return new RankCut(
        at, part(low, at, first, before), part(at, high, after, last), ordering.hasCrossings());
  }

  private Ordering orderingAt(double beta) {
    double fraction = (beta - low) / (high - low);
    double fromEnd = Math.min(fraction, 1 - fraction) * (double) crossings();
    return Double.isFinite(high - low) && fromEnd < INSERTED_PER_LINE * scorer.lines().count()
        ? Ordering.near(scorer.lines(), beta, (fraction < 0.5 ? first : last).order())
        : Ordering.at(scorer.lines(), beta);
  }

  @Override
  public double guessQuantile(double fraction, int stalls) {
    return CrossingSample.guessQuantile(
        scorer.lines(), first.order(), last.order(), crossings(), fraction, stalls);
  }
}
