package org.exactiv.permutation;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Bounds on the critical values of all scores in an envelope, from the distributions of its edges.
 *
 * <p>In each stratum take the sum of the smaller arm, negated if that is the control arm. Under
 * every assignment their total rises with each score of a treated arm, and falls with each of a
 * control arm, so its quantiles lie between those at two edges. Their gap is about the smaller
 * arm's share of Σ |Δq|. Where that arm is rare, this is far less than a {@link Drift} can promise,
 * which must allow for a treated person behind each large change.
 *
 * <p>Where the smaller arm lies in large blocks of ties, the statistic can be the critical value
 * itself over a long stretch, and no gap would be narrow enough. But the shuffles within those
 * blocks reach it for certain, so the others need only make up the rest of the tail.
 */
public final class EnvelopeBounds implements CriticalBounds {
  /** With a larger share in the smaller arms, a drift says about as much from one distribution. */
  private static final double RARE = 0.125;

  /** A smaller share of a tail is not worth another critical value. */
  private static final double LEAST_TIED = 0.01;

  /** In standard deviations: a sum this far past the statistic is no tie, whatever the rounding. */
  private static final double PAST_ROUNDING = 1e-3;

  /** In standard deviations: a statistic twice this far inside needs no distribution. */
  private static final double FAR = 0.5;

  private final Edge bottom;
  private final Edge top;

  /** An edge's scores, and their distribution once that is needed. */
  private static final class Law {
    private final SortedScores scores;
    private final Function<SortedScores, NullDistribution> source;
    private final double deviation;
    private volatile @Nullable NullDistribution distribution;

    Law(
        Randomization randomization,
        SortedScores scores,
        Function<SortedScores, NullDistribution> source) {
      this.scores = scores;
      this.source = source;
      deviation = Math.sqrt(scores.variance(randomization));
    }

    // Threads may race to fill this; they would compute the same.
    NullDistribution distribution() {
      NullDistribution known = distribution == null ? source.apply(scores) : distribution;
      distribution = known;
      return known;
    }
  }

  /**
   * S of any scores inside is on one side of the edge's own S plus the offset.
   *
   * @param whole whether that sum is a whole number, which a statistic may equal with no fuzz
   */
  private record Edge(Law law, double offset, boolean whole) {
    Range critical(Side side, double probability, Drift drift, Range observed) {
      double shift = side.orient(offset);
      Range near = new Range(observed.low() - shift, observed.high() - shift);
      Range own = law.distribution().critical(side, probability, drift, near);
      return whole && drift.largest() == 0
          ? new Range(Math.rint(own.low() + shift), Math.rint(own.high() + shift))
          : new Range(own.low() + shift, own.high() + shift);
    }

    /** Well below the critical value of the true distribution, by Cantelli's inequality. */
    double farBelow(Side side, double probability) {
      double odds = Math.sqrt(probability / (1 - probability));
      return side.orient(offset) - (odds + FAR) * law.deviation;
    }
  }

  private final boolean overAllShuffles;
  private final double gap;

  /**
   * At most the chance that S is the observed statistic, and a distance that tells others from it.
   */
  private final double tied;

  private final double untied;

  /**
   * From a source whose distributions {@link #suit}.
   *
   * @param overAllShuffles whether {@link NullDistribution#isOverAllShuffles} holds for them
   */
  public EnvelopeBounds(
      Randomization randomization,
      ScoreEnvelope envelope,
      Function<SortedScores, NullDistribution> source,
      boolean overAllShuffles) {
    this(randomization, envelope, source, overAllShuffles, null);
  }

  private EnvelopeBounds(
      Randomization randomization,
      ScoreEnvelope envelope,
      Function<SortedScores, NullDistribution> source,
      boolean overAllShuffles,
      @Nullable Side only) {
    this.overAllShuffles = overAllShuffles;
    SortedScores lowering = mixed(randomization, envelope.least(), envelope.greatest());
    SortedScores raising = mixed(randomization, envelope.greatest(), envelope.least());
    double lowest = mean(randomization, lowering);
    double highest = mean(randomization, raising);
    Range inside = envelope.balanced() ? Range.of(0) : pooledMean(randomization, envelope);
    boolean whole = envelope.balanced() && isWhole(lowering) && isWhole(raising);
    Law lowered = new Law(randomization, lowering, source);
    Law raised = new Law(randomization, raising, source);
    if (only == null) {
      bottom = new Edge(lowered, lowest - inside.high(), whole);
      top = new Edge(raised, highest - inside.low(), whole);
    } else {
      // Under no assignment are the edges' sums further apart than all their scores together.
      double apart = lowering.driftTo(raising, 1).shift();
      boolean upper = only == Side.UPPER;
      Law edge = upper ? raised : lowered;
      bottom = new Edge(edge, (upper ? highest - apart : lowest) - inside.high(), whole);
      top = new Edge(edge, (upper ? highest : lowest + apart) - inside.low(), whole);
    }
    gap = highest - lowest + inside.width();
    tied = overAllShuffles ? envelope.chanceOfTie(randomization) * (1 - 1e-6) : 0;
    untied = PAST_ROUNDING * Math.max(lowered.deviation, raised.deviation);
  }

  /** From one distribution, and so close only on the side to which S is bounded by that edge. */
  public static EnvelopeBounds fromOneEdge(
      Randomization randomization,
      ScoreEnvelope envelope,
      Function<SortedScores, NullDistribution> source,
      boolean overAllShuffles,
      Side edge) {
    return new EnvelopeBounds(randomization, envelope, source, overAllShuffles, edge);
  }

  /** Whether such distributions have these bounds, and an arm is rare enough to gain by them. */
  public static boolean suit(Randomization randomization, NullDistribution distribution) {
    return distribution.risesWithScores() && hasRareArm(randomization);
  }

  public static boolean hasRareArm(Randomization randomization) {
    return randomization.smallerShare() <= RARE;
  }

  /** About the width of these bounds where the scores drift so far. */
  public static double likelyGap(Randomization randomization, Drift drift, double leverage) {
    return randomization.smallerShare() * drift.shift() / leverage;
  }

  /** About how far apart the bounds on a critical value are. */
  public double gap() {
    return gap;
  }

  /** Where the statistic surely lies inside, the outer edge is not asked, and may never be made. */
  @Override
  public Range critical(Side side, double probability, Drift drift, Range observed) {
    if (tied >= probability) {
      return Range.of(Double.POSITIVE_INFINITY);
    }
    // An edge's critical value need not be known more closely than the two are apart.
    Range near = observed.widen(Math.max(0, gap) / 4);
    Edge inner = side == Side.UPPER ? bottom : top;
    Edge outer = side == Side.UPPER ? top : bottom;
    double far = inner.farBelow(side, probability);
    double clearance = FAR * inner.law.deviation;
    if (overAllShuffles
        && drift.largest() == 0
        && clearance > untied
        && observed.high() < far - clearance) {
      return new Range(far, Double.POSITIVE_INFINITY);
    }
    double low = inner.critical(side, probability, drift, near).low();
    if (gap > 0 && low < observed.high() && tied > LEAST_TIED * probability) {
      low = Math.max(low, inner.critical(side, probability - tied, drift, near).low() - untied);
    }
    return observed.high() < low
        ? new Range(low, Double.POSITIVE_INFINITY)
        : new Range(low, Math.max(low, outer.critical(side, probability, drift, near).high()));
  }

  private static boolean isWhole(SortedScores sorted) {
    return Arrays.stream(sorted.scores()).allMatch(score -> score == Math.rint(score));
  }

  /** The mean of a stratum's signed sum, for each unit of its total score. */
  private static double weight(Randomization randomization, int stratum) {
    double share = randomization.mean(stratum);
    return share > 0.5 ? share - 1 : share;
  }

  /** The mean of the signed sums, which S leaves out. */
  private static double mean(Randomization randomization, SortedScores scores) {
    double mean = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      mean += weight(randomization, s) * scores.total(s);
    }
    return mean;
  }

  /** The same for any scores inside. As they add up to 0, the weights can be centred. */
  private static Range pooledMean(Randomization randomization, ScoreEnvelope envelope) {
    double centre = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      centre += weight(randomization, s) * randomization.size(s) / randomization.units();
    }
    double low = 0;
    double high = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      double one = (weight(randomization, s) - centre) * envelope.least().total(s);
      double other = (weight(randomization, s) - centre) * envelope.greatest().total(s);
      low += Math.min(one, other);
      high += Math.max(one, other);
    }
    return new Range(low, high);
  }

  /** The first scores in the strata with fewer treated, and the second in the others. */
  private static SortedScores mixed(
      Randomization randomization, SortedScores fewerTreated, SortedScores fewerControls) {
    int[] start = new int[randomization.strata() + 1];
    double[] scores = new double[fewerTreated.scores().length + fewerControls.scores().length];
    int[] counts = new int[scores.length];
    for (int s = 0; s < randomization.strata(); s++) {
      SortedScores chosen = weight(randomization, s) >= 0 ? fewerTreated : fewerControls;
      int from = chosen.start()[s];
      int entries = chosen.start()[s + 1] - from;
      System.arraycopy(chosen.scores(), from, scores, start[s], entries);
      System.arraycopy(chosen.counts(), from, counts, start[s], entries);
      start[s + 1] = start[s] + entries;
    }
    int entries = start[randomization.strata()];
    return new SortedScores(start, Arrays.copyOf(scores, entries), Arrays.copyOf(counts, entries));
  }
}
