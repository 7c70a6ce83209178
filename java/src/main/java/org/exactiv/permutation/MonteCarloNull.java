package org.exactiv.permutation;

import org.exactiv.numeric.KeySort;
import org.exactiv.work.Work;

/**
 * Each tail is (1 + hits)/(1 + draws), which keeps the size of the test at any number of draws. A
 * list of every assignment holds the observed one already, and its tails are hits/draws.
 */
final class MonteCarloNull implements NullDistribution {
  private final Randomization randomization;
  private final double[] sorted;

  /** 1 if the observed assignment is to be added to the draws, and otherwise 0. */
  private final double self;

  /** Takes over the array of drawn statistics. */
  MonteCarloNull(Randomization randomization, double[] drawn) {
    this(randomization, drawn, false);
  }

  private MonteCarloNull(Randomization randomization, double[] drawn, boolean whole) {
    self = whole ? 0 : 1;
    this.randomization = randomization;
    sorted = drawn;
    KeySort.sort(sorted, new int[sorted.length], 0, sorted.length);
  }

  static MonteCarloNull of(Assignments draws, SortedScores scores, Work work) {
    return of(draws, scores, false, work);
  }

  static MonteCarloNull of(Assignments draws, SortedScores scores, boolean whole, Work work) {
    Randomization randomization = draws.randomization();
    double[] values = scores.ofUnits(randomization);
    double taken = takeOutTies(randomization, values);
    double[] sums = draws.sums(values, work);
    double expectation = scores.expectation(randomization);
    for (int draw = 0; draw < sums.length; draw++) {
      sums[draw] = sums[draw] + taken - expectation;
    }
    return new MonteCarloNull(randomization, sums, whole);
  }

  /**
   * Moves each stratum whose sorted scores mostly tie so that those are 0, which a sum skips.
   * Returns what that takes from every sum.
   */
  private static double takeOutTies(Randomization randomization, double[] sorted) {
    if (!randomization.isBinary() || !randomization.isExchangeable()) {
      return 0;
    }
    double taken = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      int from = randomization.start(s);
      int quarter = randomization.size(s) / 4;
      double middle = sorted[from + 2 * quarter];
      if (sorted[from + quarter] == middle || sorted[from + 3 * quarter] == middle) {
        for (int unit = from; unit < randomization.start(s + 1); unit++) {
          sorted[unit] -= middle;
        }
        taken += randomization.treated(s) * middle;
      }
    }
    return taken;
  }

  @Override
  public double tail(Side side, double value) {
    int hits = 0;
    for (double drawn : sorted) {
      hits += side.orient(drawn) >= value ? 1 : 0;
    }
    return (self + hits) / (self + sorted.length);
  }

  @Override
  public TailProbability boundedTail(Side side, double value) {
    return new TailProbability(
        tail(side, value), self == 0 ? TailProbability.FULL_PRECISION : Double.NaN);
  }

  @Override
  public Range critical(Side side, double probability, Drift drift, Range observed) {
    int hits = (int) Math.ceil(probability * (self + sorted.length) - self);
    if (hits <= 0) {
      return Range.of(Double.POSITIVE_INFINITY);
    }
    double critical = side == Side.UPPER ? sorted[sorted.length - hits] : -sorted[hits - 1];
    return Range.of(critical).widen(randomization.largestShift(drift));
  }

  @Override
  public boolean risesWithScores() {
    return randomization.isBinary() && randomization.isExchangeable();
  }
}
