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

  /**
   * The bracket's envelope, if that should be worth its cost.
   *
   * @param enveloped whether the bracket around it had one
   */
  @Nullable EnvelopeBounds envelope(
      Bracket bracket, List<Criterion> open, ReferenceDistribution reference, boolean enveloped) {
    NullDistribution distribution = reference.distribution();
    Randomization randomization = design.randomization();
    if (!EnvelopeBounds.suit(randomization, distribution)
        || design.rows().length > MOST_ROWS * design.units()
        || Criteria.askOnlySign(open)) {
      return null;
    }
    double gap = EnvelopeBounds.likelyGap(randomization, bracket.radius(), bracket.leverage());
    Range statistic = bracket.statistic();
    // A sweep judges single points, which the width of the statistic's range does not hinder.
    boolean helps =
        bracket.isShort()
            ? enveloped || drifts(bracket, gap)
            : Criteria.widestDoubt(open, statistic, distribution, bracket.radius())
                    > SHARPER * Math.max(gap, statistic.width())
                && drifts(bracket, gap);
    return helps ? new EnvelopeBounds(randomization, bracket.envelope(), reference.source()) : null;
  }

  /** Where units only trade scores, as untied ranks do, one distribution serves them all. */
  private static boolean drifts(Bracket bracket, double gap) {
    Drift net = bracket.firstScores().driftTo(bracket.lastScores(), bracket.leverage());
    return net.shift() > SHARPER * gap;
  }

  /** Whether the envelope judges all but a few gaps of a short bracket, so that it can be swept. */
  static boolean leavesFewDoubts(Bracket bracket, List<Criterion> open, EnvelopeBounds envelope) {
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
      doubts += isClear ? 0 : 1;
    }
    return doubts <= MOST_DOUBTS;
  }
}
