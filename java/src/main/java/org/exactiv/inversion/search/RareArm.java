package org.exactiv.inversion.search;

import java.util.List;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.jspecify.annotations.Nullable;

/**
 * Chooses where a search judges by {@link EnvelopeBounds}. With a rare arm, one large change in a
 * score is enough to spoil a {@link Drift}, and each would take a new null distribution. These
 * choices affect only the speed.
 */
record RareArm(Design design) {
  /** An envelope takes two distributions, so it must be this many times as sharp as a drift. */
  private static final double SHARPER = 4;

  /** The score of a unit with more rows moves in steps so small that a drift does better. */
  private static final long MOST_ROWS = 32;

  /** More doubtful gaps than this take more distributions than a cut and two closer envelopes. */
  private static final int MOST_DOUBTS = 8;

  /** With so many in the smaller arms, one distribution speaks for a run of doubtful gaps. */
  private static final int MANY_DRAWS = 500;

  /** Such a run lasts until the scores have drifted by this share of the way to a threshold. */
  private static final double RUN_REACH = 0.5;

  /** An envelope's bounds lie farther than this share of their gap from the threshold. */
  private static final double NEAR = 0.25;

  /** The middle of those bounds is trusted to foretell ones up to this many times narrower. */
  private static final double FORESIGHT = 8;

  /** With fewer crossings, a bracket may well be swept however near a threshold is. */
  private static final int FEWEST_HOPELESS = 64;

  /**
   * The bracket's envelope, if that should be worth its cost.
   *
   * @param outer that of a bracket around it, which is kept where a closer one would not help
   */
  @Nullable EnvelopeBounds envelope(
      Bracket bracket,
      List<Criterion> open,
      ReferenceDistribution reference,
      @Nullable EnvelopeBounds outer) {
    NullDistribution distribution = reference.distribution();
    Randomization randomization = design.randomization();
    if (!EnvelopeBounds.suit(randomization, distribution)
        || design.rows().length > MOST_ROWS * design.units()
        || Criteria.askOnlySign(open)) {
      return null;
    }
    double gap = EnvelopeBounds.likelyGap(randomization, bracket.radius(), bracket.leverage());
    Range statistic = bracket.statistic();
    if (outer != null && isHopeless(bracket, open, outer, gap)) {
      return outer;
    }
    // A sweep judges single points, which the width of the statistic's range does not hinder.
    boolean helps =
        bracket.isShort()
            ? outer != null || drifts(bracket, gap)
            : Criteria.widestDoubt(open, statistic, distribution, bracket.radius())
                    > SHARPER * Math.max(gap, statistic.width())
                && drifts(bracket, gap);
    return helps
        ? new EnvelopeBounds(
            randomization, bracket.envelope(), reference.source(), distribution.isOverAllShuffles())
        : null;
  }

  /**
   * Whether a threshold seems to lie so near the statistic that the bracket will be cut whatever
   * its envelope says. The middle of the outer envelope's bounds stands in for the threshold.
   */
  private static boolean isHopeless(
      Bracket bracket, List<Criterion> open, EnvelopeBounds outer, double gap) {
    if (bracket.crossings() < FEWEST_HOPELESS || FORESIGHT * gap < outer.gap()) {
      return false;
    }
    Range statistic = bracket.statistic();
    // A sweep can cross a threshold in one jump, so there only the ends tell.
    List<Range> taken =
        bracket.isShort()
            ? List.of(Range.of(bracket.firstStatistic()), Range.of(bracket.lastStatistic()))
            : List.of(statistic);
    return thresholds(bracket, open, outer).stream()
        .anyMatch(
            threshold ->
                taken.stream().anyMatch(each -> each.widen(NEAR * gap).contains(threshold)));
  }

  /** The middles of an envelope's bounds on the thresholds of sets, where those are narrow. */
  private static List<Double> thresholds(
      Bracket bracket, List<Criterion> open, EnvelopeBounds envelope) {
    Range wide = bracket.statistic().widen(envelope.gap());
    return open.stream()
        .filter(Criterion.Acceptance.class::isInstance)
        .flatMap(criterion -> criterion.thresholds(wide, envelope, Drift.NONE).stream())
        .filter(threshold -> threshold.width() < 2 * envelope.gap())
        .map(Range::middle)
        .toList();
  }

  /** Where units only trade scores, as untied ranks do, one distribution serves them all. */
  private static boolean drifts(Bracket bracket, double gap) {
    Drift net = bracket.firstScores().driftTo(bracket.lastScores(), bracket.leverage());
    return net.shift() > SHARPER * gap;
  }

  /**
   * Whether the envelope leaves only a few gaps of a short bracket, or runs of gaps, to
   * distributions of their own, so that it can be swept.
   */
  boolean leavesFewDoubts(Bracket bracket, List<Criterion> open, EnvelopeBounds envelope) {
    Randomization randomization = design.randomization();
    boolean hasRuns = randomization.smallerShare() * randomization.units() >= MANY_DRAWS;
    List<Double> thresholds = List.of();
    BreakpointCursor cursor = bracket.cursor();
    double judged = Double.NaN;
    boolean isClear = false;
    int doubts = 0;
    while (doubts <= MOST_DOUBTS && cursor.next()) {
      if (cursor.statistic() != judged) {
        judged = cursor.statistic();
        Range statistic = Range.of(judged);
        isClear =
            open.stream().allMatch(each -> each.judge(statistic, envelope, Drift.NONE) != null);
      }
      if (!isClear && !continuesRun(cursor, thresholds)) {
        // They take both edges of the envelope, so they wait for the first doubt.
        thresholds = hasRuns && doubts == 0 ? thresholds(bracket, open, envelope) : thresholds;
        doubts++;
        cursor.dropAnchor();
      }
    }
    return doubts <= MOST_DOUBTS;
  }

  /** Whether the distribution at the cursor's anchor should still tell. */
  private static boolean continuesRun(BreakpointCursor cursor, List<Double> thresholds) {
    if (thresholds.isEmpty()) {
      return false;
    }
    Drift drift = cursor.drift();
    double reach = Math.min(drift.shift(), 2 * drift.norm()) / RUN_REACH;
    double statistic = cursor.statistic();
    return thresholds.stream().allMatch(threshold -> Math.abs(threshold - statistic) > reach);
  }
}
