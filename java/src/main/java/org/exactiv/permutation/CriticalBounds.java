package org.exactiv.permutation;

/** What is proved about the critical values of some scores, and of the scores near them. */
public interface CriticalBounds {
  /**
   * Bounds on the critical value, the largest value whose tail is at least the probability. They
   * hold for all scores within the drift of these.
   *
   * @param observed where the statistic lies, seen from the side. The bounds may be loose where
   *     that cannot matter.
   */
  Range critical(Side side, double probability, Drift drift, Range observed);

  /** The most that a critical value can move for each unit of {@link Drift#shift}. */
  default double sensitivity(double probability) {
    return 1;
  }
}
