package org.exactiv.permutation.exact;

import java.util.function.Predicate;
import org.exactiv.permutation.urn.BoundedValue;

/** What a tail is wanted for, which sets how much it may cost. */
enum Purpose {
  /** A reported tail. A fit has one or two, and each may take any cost that is accepted. */
  P_VALUE,

  /** Whether one β is kept. A set needs many, so they are refused at a lower cost. */
  VERDICT,

  /** A step towards a critical value. The search can do without it, so it is never refused. */
  PIVOT;

  /**
   * When a method of full precision may stop. A tail just past a heavy atom is tiny, and only a
   * p-value has a use for nine digits of it.
   */
  Predicate<BoundedValue> enough(Predicate<BoundedValue> suffice) {
    return this == P_VALUE ? BoundedValue::isCertain : suffice;
  }
}
