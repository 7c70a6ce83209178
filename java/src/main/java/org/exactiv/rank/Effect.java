package org.exactiv.rank;

import java.util.List;
import org.exactiv.inversion.ConfidenceSet;

/**
 * What a trial says about one effect β.
 *
 * @param estimate the midpoint of the statistic's outermost sign changes; NaN if the statistic has
 *     the same sign at both infinities
 * @param test the test of the null value
 * @param sets one for each level, in the order given
 * @param distribution the one that made the test and the sets
 */
public record Effect(
    double estimate, TestResult test, List<ConfidenceSet> sets, Distribution distribution) {
  public Effect {
    sets = List.copyOf(sets);
  }
}
