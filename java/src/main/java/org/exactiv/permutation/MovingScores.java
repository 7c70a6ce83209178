package org.exactiv.permutation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongFunction;
import org.exactiv.numeric.Gaussian;
import org.exactiv.permutation.fourier.MovingTransform;
import org.exactiv.permutation.sieve.DampingBands;
import org.exactiv.permutation.sieve.StratumCoins;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Keeps bounds on the tails of S up to date as the scores move. The central frequencies are worked
 * out again in the strata that change, and the others stay ruled out for as long as their {@link
 * DampingBands} last. For one thread.
 */
final class MovingScores {
  /** The frequencies are worked out up to one at which −log |φ| is at least this. */
  private static final double CENTRAL_DEPTH = 18;

  private static final int MOST_CENTRAL = 48;

  /** The period is so long that S wraps around it with a chance of exp(−this). */
  private static final double WINDOW_DEPTH = 18;

  /** In standard deviations: the tails are served this far from the mean at first. */
  private static final double REACH = 3.2;

  /** Up to this frequency, the coins' allowance for rounding also covers that of the scores. */
  private static final int HIGHEST_DEGREE = 1 << 22;

  /** The first bands give bounds about this far from their middle. */
  private static final double FIRST_ERROR = 2e-5;

  /** Bands are worn out once their bounds are this many times as wide. */
  private static final double WORN = 8;

  /** The period and the central frequencies suit a standard deviation within this share. */
  private static final double MOST_CHANGE = 0.04;

  /** About the cost of a stratum's transform for each unit, in the terms of the bands' cost. */
  private static final double UNIT_COST = 400;

  private final Randomization randomization;
  private final StratumCoins coins;
  private final Work work;

  /** The scores are rounded to multiples of the step, and the period is a number of steps. */
  private final double step;

  private final long period;
  private final double firstNorm;
  private final double firstDeviation;
  private final int central;
  private final MovingTransform transform;
  private DampingBands bands;

  /** The error that the bands left when they were new, and whether a peak cut them short. */
  private double sifted;

  private boolean isBlocked;
  private double cost;

  /** The standard normal density where the tails matter, at first at 2.5%. It chooses a degree. */
  private double density = 0.058;

  private @Nullable SortedScores present;
  private final double[] units;

  /** For each stratum, Σ (q − mean q)² and the range of q. */
  private final double[] squares;

  private final double[] ranges;

  /** Bounds on the tails of one set of scores, within the reach of the mean. */
  record Tails(
      LongFunction<BoundedValue> lower, double step, double mean, double reach, double blur) {
    /** The nearest value that leaves a little room for bounds on either side. */
    double withinReach(double value) {
      return Math.max(-0.99 * reach, Math.min(0.99 * reach, value));
    }

    /** The chance that S, seen from the side, is beyond some value within the blur of this one. */
    BoundedValue beyond(Side side, double value) {
      if (!(Math.abs(value) < reach)) {
        return BoundedValue.UNKNOWN;
      }
      BoundedValue atMost = lower.apply(Math.round(side.orient(value) / step + mean));
      return side == Side.LOWER ? atMost : atMost.complement();
    }
  }

  private MovingScores(
      Randomization randomization, StratumCoins coins, Scale scale, double[] units, Work work) {
    this.randomization = randomization;
    this.coins = coins;
    this.units = units;
    this.work = work;
    step = scale.step;
    period = scale.period;
    central = scale.central;
    firstNorm = scale.norm;
    firstDeviation = scale.deviation;
    squares = new double[randomization.strata()];
    ranges = new double[squares.length];
    transform = new MovingTransform(squares.length, period, central, scale.deviation / step);
    bands = new DampingBands(coins, units, step * (double) period, central, central, work);
  }

  private record Scale(double step, long period, int central, double norm, double deviation) {}

  /** For scores near these, unless too many frequencies would have to be worked out. */
  static Optional<MovingScores> near(
      Randomization randomization, StratumCoins coins, SortedScores scores, Work work) {
    double squares = 0;
    double range = 0;
    int largest = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      squares += scores.squares(s, randomization.size(s));
      range = Math.max(range, scores.range(s));
      largest = Math.max(largest, randomization.size(s));
    }
    double norm = Math.sqrt(squares);
    double deviation = Math.sqrt(scores.variance(randomization));
    if (deviation == 0) {
      return Optional.empty();
    }
    // A stratum's total stays within a long while its range is below three of these norms.
    double least = Math.max(0x1p-40 * deviation, 0x1p-56 * largest * norm);
    double step =
        Math.scalb(
            1.0, Math.getExponent(Math.max(least, ScoreLattice.grain(randomization, scores))));
    long period = (long) ((edge(randomization, norm, range) + REACH * deviation) / step);
    double[] units = scores.ofUnits(randomization);
    double[] dampings = coins.dampings(units, step * (double) period, MOST_CENTRAL);
    for (int k = 1; k < dampings.length; k++) {
      if (dampings[k] >= CENTRAL_DEPTH) {
        Scale scale = new Scale(step, period, k, norm, deviation);
        return Optional.of(new MovingScores(randomization, coins, scale, units, work))
            .filter(made -> made.moveTo(scores));
      }
    }
    return Optional.empty();
  }

  // S is the move from scores of 0. It passes k edges with at most the kth power of the chance.
  private static double edge(Randomization randomization, double norm, double range) {
    Drift fromZero = new Drift(Double.POSITIVE_INFINITY, norm, range);
    return (1 + 1e-6) * randomization.shifts().likely(fromZero, WINDOW_DEPTH);
  }

  /** Goes on to other scores, and tells whether they are still near enough to the first. */
  boolean moveTo(SortedScores scores) {
    SortedScores before = present;
    for (int s = 0; s < squares.length; s++) {
      if (before == null || !before.isAlikeIn(s, scores)) {
        squares[s] = scores.squares(s, randomization.size(s));
        ranges[s] = scores.range(s);
        if (!(ranges[s] < 3 * firstNorm)) {
          present = null;
          return false;
        }
        scores.spread(s, units, randomization.start(s));
        transform.set(s, rounded(scores, s));
        bands.update(s, units);
        cost += UNIT_COST * randomization.size(s);
      }
    }
    present = scores;
    return Math.abs(deviation() / firstDeviation - 1) < MOST_CHANGE;
  }

  // Drawing most of the units is leaving out the rest, whose negated scores have the same excess.
  private @Nullable Stratum rounded(SortedScores scores, int s) {
    int size = randomization.size(s);
    int draws = Math.min(randomization.treated(s), size - randomization.treated(s));
    int entries = scores.start()[s + 1] - scores.start()[s];
    int direction = draws < randomization.treated(s) ? -1 : 1;
    int first = scores.start()[s] + (direction > 0 ? 0 : entries - 1);
    long[] whole = new long[entries];
    int[] counts = new int[entries];
    int last = 0;
    for (int i = 0, e = first; i < entries; i++, e += direction) {
      long score = Math.round(Math.abs(scores.scores()[e] - scores.scores()[first]) / step);
      last += score == whole[last] ? 0 : 1;
      whole[last] = score;
      counts[last] += scores.counts()[e];
    }
    return last == 0 || draws == 0
        ? null
        : new Stratum(
            Arrays.copyOf(whole, last + 1), Arrays.copyOf(counts, last + 1), size, draws, 1);
  }

  /** The cost of its work since this was last asked. */
  double takeCost() {
    double taken = cost;
    cost = 0;
    return taken;
  }

  /** The standard deviation of S. */
  double deviation() {
    double variance = 0;
    for (int s = 0; s < squares.length; s++) {
      variance += randomization.varianceFactor(s) * squares[s];
    }
    return Math.sqrt(variance);
  }

  /** The closest bounds that the bands still give, from new ones if those are worn out. */
  Tails tails() {
    DampingBands.Limit limit = bands.best(width());
    if (!(limit.total() < WORN * Math.max(FIRST_ERROR, sifted))) {
      limit = sift(FIRST_ERROR);
    }
    return tails(limit);
  }

  /**
   * Bounds at about this distance from their middle, where the tail is the probability. Empty if
   * the bands have run into a peak of φ at these or nearly these scores.
   */
  Optional<Tails> sharpened(double error, double probability) {
    if (isBlocked && error < sifted && bands.isFresh()) {
      return Optional.empty();
    }
    density = Gaussian.density(Gaussian.upperQuantile(probability));
    return Optional.of(tails(sift(error)));
  }

  private DampingBands.Limit sift(double error) {
    long degree = (long) Math.min(HIGHEST_DEGREE, width() / error);
    bands = new DampingBands(coins, units, step * (double) period, central, degree, work);
    cost += bands.cost();
    DampingBands.Limit limit = bands.best(width());
    sifted = limit.total();
    isBlocked = limit.degree() < degree;
    return limit;
  }

  /** The error that a degree N leaves, times N. */
  private double width() {
    return density * step * (double) period / firstDeviation / 2;
  }

  private Tails tails(DampingBands.Limit limit) {
    double total = 0;
    double range = 0;
    for (int s = 0; s < squares.length; s++) {
      total += squares[s];
      range = ranges[s] > range ? ranges[s] : range;
    }
    double blur = 4.0 * randomization.units() * step;
    double reach = step * (double) period - edge(randomization, Math.sqrt(total), range) - blur;
    double omitted = limit.error() + 3 * Math.exp(-WINDOW_DEPTH);
    return new Tails(
        transform.lowerTail(Math.max(central, limit.degree()), omitted),
        step,
        transform.mean(),
        reach,
        blur);
  }
}
