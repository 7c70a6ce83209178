package org.exactiv.permutation;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.exactiv.numeric.Gaussian;
import org.exactiv.permutation.exact.TieredDistribution;
import org.exactiv.permutation.urn.BoundedValue;
import org.jspecify.annotations.Nullable;

/**
 * The largest value whose reported tail is at least a probability, found by bisection only as far
 * as it is needed: through the distribution's screens, and last on the reported tails. What follows
 * a bracket depends only on the question, so an answer does not depend on what was asked before.
 */
final class CriticalValue {
  /** The first two pivots lie this many standard deviations from the normal quantile. */
  private static final double FIRST_STEP = 1.0 / 32;

  /** A bracket this much narrower than the statistic's range adds little to the doubt. */
  private static final double NARROW = 1.0 / 64;

  /** The same, where narrowing it would take a dearer tier. */
  private static final double NARROW_ENOUGH = 1;

  /**
   * In standard deviations: closer bounds would seldom settle another β, however fine the lattice.
   */
  private static final double FINEST = 1e-6;

  /** The same for a rare arm, whose statistic takes many more crossings to move so far. */
  private static final double FINEST_SMOOTHED = 1e-8;

  /** How far past a screen's doubt its edge is looked for, in turn, as a share of that doubt. */
  private static final double[] MARGINS = {1.0 / 32, 1.0 / 6, 1};

  /** A screen's bounds on a tail are free of an atom this many resolutions away. */
  private static final double PAST_ATOM = 2;

  /** The middle of a bracket is trusted to foretell those up to this many times narrower. */
  private static final double FORESIGHT = 10;

  private static final int MOST_PASSED = 2;

  /** Passing over a screen that sharpens by more than this risks far more than it saves. */
  private static final double MOST_SHARPENING = 7;

  /** A screen is passed over if the values lie within this share of its width from the middle. */
  private static final double HOPELESS = 0.45;

  /** Past a pivot that cannot be told, the next lies as close as so many halvings would come. */
  private static final int MOST_HALVINGS = 5;

  private final TieredDistribution distribution;
  private final ScoreLattice lattice;
  private final Side side;
  private final double probability;

  /** In steps of the lattice: the standard deviation, and the normal quantile and its density. */
  private final double deviation;

  private final double guess;
  private final double density;
  private final Bracket widest;

  /**
   * Bounds on the critical sum.
   *
   * @param tier the screen that is asked next, or their number for the reported tails, or one more
   *     once those cannot tell either
   * @param spent whether the tier before has just said all that it can
   * @param next what follows once it is known, by the number of screens passed over
   */
  private record Bracket(
      long low, long high, int tier, boolean spent, AtomicReferenceArray<@Nullable Bracket> next) {
    Bracket(long low, long high, int tier, boolean spent) {
      this(low, high, tier, spent, new AtomicReferenceArray<>(spent ? MOST_PASSED + 1 : 1));
    }
  }

  CriticalValue(
      TieredDistribution distribution,
      ScoreLattice lattice,
      Side side,
      double probability,
      double sd) {
    this.distribution = distribution;
    this.lattice = lattice;
    this.side = side;
    this.probability = probability;
    deviation = sd / lattice.step();
    double z = Gaussian.upperQuantile(probability);
    guess = side.orient(lattice.centre()) + z * deviation;
    density = Gaussian.density(z) / deviation;
    // Cantelli's inequality, for a reported tail and with a step to spare for rounding.
    double odds = Math.sqrt(probability / (1 - probability));
    double above = sd / odds * (1 + TieredDistribution.WIDEST / (1 - probability));
    double slack = 2 * lattice.tolerance();
    long low = lattice.sumAt(side, -sd * odds * (1 + 1e-9) - slack) - 2;
    widest = new Bracket(low, lattice.sumAt(side, above + slack) + 1, 0, false);
  }

  /** Bounds that are tight near these values. For a single one, they tell on which side it lies. */
  Range bounds(Range near) {
    return bounds(near, Double.POSITIVE_INFINITY);
  }

  /** The closest bounds from the tiers that it takes to tell on which side a value lies. */
  Range closestBounds(double value) {
    return bounds(Range.of(value), FINEST);
  }

  /**
   * The same, but where those are one value, the point past it at which a line to the next value's
   * tail meets the probability. That proves nothing, but tells how far the scores may move.
   */
  Range smoothed(double value) {
    Range bounds = bounds(Range.of(value), FINEST_SMOOTHED);
    if (bounds.width() > 0) {
      return bounds;
    }
    long sum = lattice.sumAt(side, bounds.low() - lattice.step() / 2);
    long step = distribution.step();
    double reaching = searchedTail(sum);
    double share = (reaching - probability) / (reaching - searchedTail(sum + step));
    return share >= 0 && share <= 1
        ? Range.of(bounds.low() + share * (double) step * lattice.step())
        : bounds;
  }

  // A finite width is sought once the reported tails have been paid for.
  private Range bounds(Range near, double finest) {
    boolean closest = Double.isFinite(finest);
    boolean single = near.width() == 0 && distribution.screens() > 0;
    Bracket sums = widest;
    for (int step = 1; ; step++) {
      Range bounds = new Range(lattice.valueAt(side, sums.low), lattice.valueAt(side, sums.high));
      double gap = Math.max(near.low() - bounds.high(), bounds.low() - near.high());
      boolean paidFor = closest && !sums.spent && sums.tier == distribution.screens();
      double enough =
          paidFor ? finest * deviation * lattice.step() : Math.max(gap / 2, NARROW * near.width());
      if (bounds.width() <= enough
          || (sums.spent && (gap > 0 || bounds.width() <= NARROW_ENOUGH * near.width()))) {
        return bounds;
      }
      if (sums.tier > distribution.screens()) {
        return near.width() == 0 ? byOwnTail(bounds, near.low()) : bounds;
      }
      int passed = sums.spent ? hopelessScreens(sums, bounds, near) : 0;
      if (single && !closest && sums.tier + passed == distribution.screens()) {
        return byOwnTail(bounds, near.low());
      }
      sums = narrow(sums, passed, step);
    }
  }

  // A screen that would neither clear the values nor be narrow enough only adds to the cost.
  private int hopelessScreens(Bracket sums, Range bounds, Range near) {
    if ((double) (sums.high - sums.low) > FIRST_STEP * deviation) {
      return 0;
    }
    double clearance = Math.max(near.low() - bounds.middle(), bounds.middle() - near.high());
    double useful = Math.max(clearance / HOPELESS, NARROW_ENOUGH * near.width());
    useful = Math.max(useful, bounds.width() / FORESIGHT);
    int passed = 0;
    for (double width = bounds.width();
        passed < Math.min(MOST_PASSED, distribution.screens() - sums.tier);
        passed++) {
      width /= distribution.sharpening(sums.tier + passed);
      if (width <= useful || distribution.sharpening(sums.tier + passed) > MOST_SHARPENING) {
        break;
      }
    }
    return passed;
  }

  // An upper bound on a tail need not be monotone, so the value's own tail has the last word.
  private Range byOwnTail(Range bounds, double value) {
    if (value <= bounds.low() || value > bounds.high()) {
      return bounds;
    }
    return reaches(lattice.sumAt(side, value))
        ? new Range(value, bounds.high())
        : new Range(bounds.low(), Math.nextDown(value));
  }

  // No lock is held meanwhile, because a tail may run tasks of its own on the pool.
  private Bracket narrow(Bracket last, int passed, int step) {
    Bracket next = last.next.get(passed);
    if (next == null) {
      long pivot = (long) Math.ceil(guess + (step == 1 ? 1 : -1) * deviation * FIRST_STEP);
      if (step > 2 || pivot <= last.low || pivot > last.high) {
        pivot = last.low + (last.high - last.low + 1) / 2;
      }
      Bracket asked = new Bracket(last.low, last.high, last.tier + passed, false);
      next =
          asked.tier < distribution.screens() ? screen(asked, pivot) : byReportedTail(asked, pivot);
      last.next.set(passed, next);
    }
    return next;
  }

  // A pivot that is too dear to tell lies beside the critical sum, so others close in on it.
  private Bracket byReportedTail(Bracket last, long pivot) {
    Optional<Bracket> told = tryCut(last, pivot);
    if (told.isPresent()) {
      return told.get();
    }
    Bracket next = last;
    for (int sign : new int[] {-1, 1}) {
      for (int halvings = MOST_HALVINGS; halvings > 0; halvings -= 2) {
        long sum = pivot + sign * (1 + ((last.high - last.low) >> (halvings + 1)));
        if (sum <= next.low || sum > next.high) {
          break;
        }
        told = tryCut(next, sum);
        if (told.isPresent()) {
          next = told.get();
          break;
        }
      }
    }
    return new Bracket(next.low, next.high, last.tier + 1, false);
  }

  private Optional<Bracket> tryCut(Bracket bracket, long sum) {
    return distribution
        .pivotTail(ScoreLattice.threshold(side, sum), side == Side.LOWER, probability)
        .map(tail -> cut(bracket, sum, ExactNull.reported(tail).value() >= probability));
  }

  private boolean reaches(long sum) {
    return searchedTail(sum) >= probability;
  }

  private double searchedTail(long sum) {
    BoundedValue tail =
        distribution.searchedTail(
            ScoreLattice.threshold(side, sum), side == Side.LOWER, probability);
    return ExactNull.reported(tail).value();
  }

  private static Bracket cut(Bracket bracket, long pivot, boolean reaches) {
    return reaches
        ? new Bracket(pivot, bracket.high, bracket.tier, false)
        : new Bracket(bracket.low, pivot - 1, bracket.tier, false);
  }

  // A pivot that the screen cannot tell is near the critical sum, so two more close in on it.
  private Bracket screen(Bracket last, long pivot) {
    Range tail = screened(last.tier, pivot);
    if (tells(tail)) {
      return cut(last, pivot, tail.low() >= probability);
    }
    double farthest = PAST_ATOM * distribution.resolution(last.tier);
    Bracket next = last;
    for (double end : new double[] {tail.low(), tail.high()}) {
      for (double margin : MARGINS) {
        double excess = end - probability + Math.copySign(margin * tail.width(), end - probability);
        // Where an atom keeps the bounds apart, its other side is much nearer than a density says.
        double distance = Math.min(Math.abs(excess) / density, farthest * (1 + margin));
        double sum = (double) pivot + Math.copySign(distance + 1, excess);
        if (!(sum > (double) next.low && sum < (double) next.high)) {
          break;
        }
        Range other = screened(last.tier, (long) sum);
        if (tells(other)) {
          next = cut(next, (long) sum, other.low() >= probability);
          next = trimmed(next, pivot, tail, (long) sum, other);
          break;
        }
      }
    }
    return new Bracket(next.low, next.high, last.tier + 1, true);
  }

  // Where the tail is steeper than a normal one, the pivot that told lies too far out.
  private Bracket trimmed(Bracket bracket, long untold, Range doubt, long told, Range tail) {
    boolean reaches = tail.low() >= probability;
    double lacking = reaches ? probability - doubt.low() : doubt.high() - probability;
    double spare = reaches ? tail.low() - probability : probability - tail.high();
    double margin = MARGINS[0] * doubt.width();
    if (spare < 4 * margin) {
      return bracket;
    }
    long sum = told - (long) ((double) (told - untold) * (spare - margin) / (spare + lacking));
    Range other = screened(bracket.tier, sum);
    return tells(other) && sum > bracket.low && sum <= bracket.high
        ? cut(bracket, sum, other.low() >= probability)
        : bracket;
  }

  private boolean tells(Range tail) {
    return tail.low() >= probability || tail.high() < probability;
  }

  // Bounds on the tail that would be reported.
  private Range screened(int screen, long sum) {
    BoundedValue tail =
        distribution.screened(screen, ScoreLattice.threshold(side, sum), side == Side.LOWER);
    double rounding = 2 * TailProbability.FULL_PRECISION;
    return new Range(tail.low() * (1 - rounding), tail.high() * (1 + rounding));
  }
}
