package org.exactiv.inversion.search;

import java.util.Optional;
import java.util.function.Function;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.SortedScores;

/**
 * Follows the statistic and the scores through a bracket, from one gap between breakpoints to the
 * next. For one thread.
 */
public interface BreakpointCursor {
  /** Passes the next breakpoint, and tells whether there was one. */
  boolean next();

  /** The breakpoint just passed. */
  double beta();

  /** The statistic in the present gap. */
  double statistic();

  /** The scores in the present gap. */
  SortedScores scores();

  /** About the cost of {@link #scores}, in steps of a sort. Only the speed depends on it. */
  long stepsToScore();

  double statisticAtBreakpoint();

  SortedScores scoresAtBreakpoint();

  /** A bound on Σ |Δq| from the gap before to the breakpoint. */
  double travelIn();

  /** The same from the breakpoint to the present gap. */
  double travelOut();

  /** Bounds on the change in the scores from the breakpoint to the present gap. */
  Drift driftSinceBreakpoint();

  /** Bounds on the change in the scores since the anchor, which at first is the first gap. */
  Drift drift();

  /**
   * Close bounds on the change from other scores to those at the breakpoint, or else in the gap.
   * Empty unless that costs much less than fetching the scores.
   */
  default Optional<Drift> driftFrom(SortedScores other, boolean atBreakpoint) {
    return Optional.empty();
  }

  /** Bounds for the scores at the breakpoint, if the family has any without fetching those. */
  default Optional<CriticalBounds> boundsAtBreakpoint(
      Function<SortedScores, NullDistribution> source) {
    return Optional.empty();
  }

  /** Makes the present gap the anchor. */
  void dropAnchor();
}
