package org.exactiv.permutation.dense;

import org.exactiv.permutation.transform.FrequencyBatch;

/**
 * The untilted φ at whole blocks of consecutive frequencies, in vector loops. Each frequency costs
 * a small part of what it does in a {@link FrequencyBatch}. For one thread.
 */
public interface BlockTransform {
  /** Long enough for the vector loops, and short enough for their arrays to stay in the cache. */
  int BLOCK = 512;

  /** Writes φ but for {@link #turns}, and a bound on its error, for the block that starts at j. */
  void evaluate(long j, double[] re, double[] im, double[] errors);

  /** The angle, in whole turns, by which the value at frequency j has still to be turned. */
  double turns(long j);

  /** An error that no other way of evaluating φ would do much better than. */
  double rounding();
}
