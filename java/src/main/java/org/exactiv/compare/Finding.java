package org.exactiv.compare;

import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.rank.Distribution;

/** What one of the usual analyses says about a trial, or why it says nothing. */
public sealed interface Finding {
  /**
   * An analysis that ran.
   *
   * @param estimate NaN if there is none
   * @param standardError NaN for a method that inverts a test
   * @param distribution how the p-value was computed; for groups that were not randomized, even
   *     {@code EXACT} is no true probability
   * @param people how many with an outcome it used
   */
  record Result(
      double estimate,
      double standardError,
      double probability,
      ConfidenceSet set,
      Distribution distribution,
      int people)
      implements Finding {}

  /** An analysis that the trial does not allow, with the reason as a sentence. */
  record Unavailable(String reason) implements Finding {}
}
