package org.exactiv.permutation.dense;

/** A way to find each stratum's Σ exp(imθ(q − centre)) at whole blocks of frequencies. */
interface PowerSumSource {
  /** Writes one sum for the block that starts at frequency j. Blocks should come in their order. */
  void fetch(int stratum, int m, long j, double[] re, double[] im);
}
