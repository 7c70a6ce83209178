package org.exactiv.rank;

/** The null distribution behind a p-value. */
public enum Distribution {
  /** Exact where that is possible, else Monte Carlo, else normal. A result never says this. */
  AUTO,
  /** The true randomization probability, within a relative 1e-9. */
  EXACT,
  /** Random assignments, the same for every β. The test keeps its size at any number of them. */
  MONTE_CARLO,
  /** The normal approximation, with no continuity correction. */
  NORMAL
}
