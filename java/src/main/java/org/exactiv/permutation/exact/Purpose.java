package org.exactiv.permutation.exact;

/** What a tail is wanted for, which sets how much it may cost. */
enum Purpose {
  /** A reported tail. A fit has one or two, and each may take any cost that is accepted. */
  P_VALUE,

  /** Whether one β is kept. A set needs many, so they are refused at a lower cost. */
  VERDICT,

  /** A step towards a critical value. The search can do without it, so it is never dear. */
  PIVOT
}
