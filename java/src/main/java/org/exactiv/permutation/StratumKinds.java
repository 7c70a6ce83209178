package org.exactiv.permutation;

import java.util.Arrays;
import org.exactiv.numeric.Buckets;

/**
 * The strata that differ in their scores or in the number treated. Thousands of pairs or small sets
 * are often of a handful of kinds, and a distribution need look at only one of each.
 *
 * @param scores those of each kind
 * @param strata the first stratum of each kind
 * @param copies the number of strata of each kind
 */
record StratumKinds(SortedScores scores, int[] strata, int[] copies) {
  /** With fewer strata than this for each kind, all are kept as they are. */
  private static final int LEAST_COPIES = 8;

  private static final long MIXER = 0x9E3779B97F4A7C15L;

  static StratumKinds of(Randomization randomization, SortedScores sorted) {
    int most = randomization.strata() / LEAST_COPIES;
    if (most == 0) {
      return ofEach(sorted);
    }
    int[] strata = new int[most];
    int[] copies = new int[most];
    // One more than a kind's number, at or after the slot of its hash.
    int[] slots = new int[4 * Integer.highestOneBit(most)];
    int kinds = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      int slot = hash(sorted, s) & (slots.length - 1);
      while (slots[slot] > 0 && !areAlike(randomization, sorted, strata[slots[slot] - 1], s)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] == 0) {
        if (kinds == most) {
          return ofEach(sorted);
        }
        strata[kinds] = s;
        slots[slot] = ++kinds;
      }
      copies[slots[slot] - 1]++;
    }
    return listed(sorted, Arrays.copyOf(strata, kinds), Arrays.copyOf(copies, kinds));
  }

  private static StratumKinds ofEach(SortedScores sorted) {
    int[] copies = new int[sorted.start().length - 1];
    Arrays.fill(copies, 1);
    return new StratumKinds(sorted, Buckets.sequence(copies.length), copies);
  }

  private static StratumKinds listed(SortedScores sorted, int[] strata, int[] copies) {
    int[] start = new int[strata.length + 1];
    for (int kind = 0; kind < strata.length; kind++) {
      start[kind + 1] =
          start[kind] + sorted.start()[strata[kind] + 1] - sorted.start()[strata[kind]];
    }
    double[] scores = new double[start[strata.length]];
    int[] counts = new int[scores.length];
    for (int kind = 0; kind < strata.length; kind++) {
      int from = sorted.start()[strata[kind]];
      System.arraycopy(sorted.scores(), from, scores, start[kind], start[kind + 1] - start[kind]);
      System.arraycopy(sorted.counts(), from, counts, start[kind], start[kind + 1] - start[kind]);
    }
    return new StratumKinds(new SortedScores(start, scores, counts), strata, copies);
  }

  private static int hash(SortedScores sorted, int stratum) {
    long hash = 0;
    for (int e = sorted.start()[stratum]; e < sorted.start()[stratum + 1]; e++) {
      hash = Long.rotateLeft(hash, 7) + Double.doubleToRawLongBits(sorted.scores()[e]);
    }
    return (int) (((hash ^ (hash >>> Integer.SIZE)) * MIXER) >>> Integer.SIZE);
  }

  private static boolean areAlike(
      Randomization randomization, SortedScores all, int one, int other) {
    int from = all.start()[one];
    int otherFrom = all.start()[other];
    int entries = all.start()[one + 1] - from;
    boolean alike =
        entries == all.start()[other + 1] - otherFrom
            && randomization.mean(one) == randomization.mean(other);
    for (int i = 0; alike && i < entries; i++) {
      alike =
          all.scores()[from + i] == all.scores()[otherFrom + i]
              && all.counts()[from + i] == all.counts()[otherFrom + i];
    }
    return alike;
  }

  /** The variance of S. */
  double variance(Randomization randomization) {
    double variance = 0;
    for (int kind = 0; kind < strata.length; kind++) {
      double squares = scores.squares(kind, randomization.size(strata[kind]));
      variance += copies[kind] * randomization.varianceFactor(strata[kind]) * squares;
    }
    return variance;
  }

  /** The expectation of Σ h·q, which S leaves out. */
  double expectation(Randomization randomization) {
    double expectation = 0;
    for (int kind = 0; kind < strata.length; kind++) {
      expectation += randomization.mean(strata[kind]) * (copies[kind] * scores.total(kind));
    }
    return expectation;
  }
}
