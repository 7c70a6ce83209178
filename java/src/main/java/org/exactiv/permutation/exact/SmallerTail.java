package org.exactiv.permutation.exact;

import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Strata;

/**
 * Of S ≤ s and S > s, the one that leaves out the mean, which a method can find to a relative
 * error. An upper tail is a lower one of the mirrored strata.
 *
 * @param last the greatest sum in it, counted from its own end
 */
record SmallerTail(boolean lower, long last) {
  static SmallerTail at(Strata strata, long s) {
    boolean lower = (double) s + 0.5 < strata.mean();
    return new SmallerTail(lower, lower ? s : strata.span() - s - 1);
  }

  /** The strata of which this is a lower tail. */
  Strata facing(Strata strata) {
    return lower ? strata : strata.mirrored();
  }

  /** P(S ≤ s) or P(S > s), from the chance of this tail. */
  BoundedValue asked(boolean atMost, BoundedValue chance) {
    return lower == atMost ? chance : chance.complement();
  }
}
