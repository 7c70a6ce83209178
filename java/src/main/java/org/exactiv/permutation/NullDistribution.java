package org.exactiv.permutation;

import java.util.Optional;
import org.exactiv.work.Work;

/**
 * The distribution of the statistic S of a {@link Randomization}, for one set of scores. With no
 * drift, its bounds on a critical value always tell on which side a single value lies.
 */
public interface NullDistribution extends CriticalBounds {
  /** The true distribution, for any scores and an assignment of 0 or 1. */
  static NullDistribution exact(Randomization randomization, SortedScores scores, Work work) {
    return new ExactNull(randomization, scores, work);
  }

  /** The normal approximation, with no continuity correction. */
  static NullDistribution normal(Randomization randomization, double variance) {
    return new NormalNull(randomization, variance);
  }

  /** The estimate from the given draws, which are laid over the scores in sorted order. */
  static NullDistribution monteCarlo(Assignments draws, SortedScores scores, Work work) {
    return MonteCarloNull.of(draws, scores, work);
  }

  /** The estimate from the values that any statistic took in random draws. Sorts the array. */
  static NullDistribution monteCarlo(Randomization randomization, double[] drawn) {
    return new MonteCarloNull(randomization, drawn);
  }

  /** The probability that S, seen from the side, is at least the value. */
  double tail(Side side, double value);

  /** The same tail, with the proven bound on its error where it is exact. */
  default TailProbability boundedTail(Side side, double value) {
    return new TailProbability(tail(side, value), Double.NaN);
  }

  /** The same tail to about two digits, for drawing a curve. It proves nothing. */
  default double roughTail(Side side, double value) {
    return tail(side, value);
  }

  /**
   * Whether this is the law of a plain sum over shuffles of 0 and 1, so that no score can rise and
   * lower a quantile of the treated arm's sum.
   */
  default boolean risesWithScores() {
    return false;
  }

  /** Whether every shuffle within the strata has its true weight, as it has in no sample. */
  default boolean isOverAllShuffles() {
    return false;
  }

  /** Whether a distribution like this costs so much that a search should plan for few of them. */
  default boolean isDear() {
    return false;
  }

  /** A cheaper way to a run of distributions like this one, where there is one. */
  default Optional<Succession> succession() {
    return Optional.empty();
  }

  /**
   * A view whose critical values have all the precision that judging this statistic has paid for,
   * and little more. It need not tell on which side any other value lies. For one thread.
   */
  default NullDistribution focusedAt(double statistic) {
    return this;
  }

  /** A guess, at that precision, at the critical values that S would have off its lattice. */
  default CriticalBounds smoothedAt(double statistic) {
    return focusedAt(statistic);
  }
}
