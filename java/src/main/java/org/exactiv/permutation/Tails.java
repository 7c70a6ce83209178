package org.exactiv.permutation;

/** The tails of S as one method computes them. Immutable. */
interface Tails {
  /** P(S ≤ s), for s from 0 until the span. */
  Estimate atMost(long s);

  /** P(S > s), for s from 0 until the span. */
  default Estimate above(long s) {
    return atMost(s).complement();
  }
}
