package org.exactiv.permutation.counting;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.exactiv.numeric.KahanSum;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.work.Work;

/**
 * The sums that some of the classes can give, with their chances under the coins. Row k lists them
 * in ascending order for k people drawn from the stratum in progress. States lighter than a
 * threshold are dropped, and their weight is recorded. For one thread.
 */
final class PartialSums {
  private static final long[] NO_SUMS = {};
  private static final double[] NO_WEIGHTS = {};

  /** The k of the first row. */
  int first;

  long[][] sums = {{0}};
  double[][] weights = {{1}};

  /** The weight dropped in the stratum in progress. */
  double dropped;

  /** The share of the probability dropped in the finished strata. */
  double lost;

  /** Bounds the relative error of each weight, in roundoffs. */
  double roundings;

  private final double threshold;
  private final Work work;
  private long states = 1;

  // The row being built, and a second pair of arrays to merge its runs into.
  private long[] rowSums = new long[16];
  private double[] rowWeights = new double[16];
  private long[] spareSums = NO_SUMS;
  private double[] spareWeights = NO_WEIGHTS;
  private int length;

  PartialSums(double threshold, Work work) {
    this.threshold = threshold;
    this.work = work;
  }

  long states() {
    return states;
  }

  /** The row for this number drawn, or −1. */
  int rowOf(int drawn) {
    return drawn >= first && drawn < first + sums.length ? drawn - first : -1;
  }

  /** Adds a class of a stratum in which this many other people are still to come. */
  void add(PoissonSampling coins, int e, int toCome, boolean ascending) {
    Stratum stratum = coins.stratum;
    TruncatedBinomial heads =
        TruncatedBinomial.of(stratum.counts[e], coins.logOddsAt(stratum.scores[e]), threshold);
    int last = first + sums.length - 1;
    int least = Math.max(first + heads.first(), stratum.draws - toCome);
    int most = Math.min(last + heads.last(), stratum.draws);
    long[][] newSums = new long[Math.max(0, most - least + 1)][];
    double[][] newWeights = new double[newSums.length][];
    states = 0;
    for (int k = least; k <= most; k++) {
      work.checkCancelled();
      int from = Math.max(heads.first(), k - last);
      int to = Math.min(heads.last(), k - first);
      int[] ends = new int[Math.max(0, to - from + 1)];
      int runs = 0;
      length = 0;
      for (int i = 0; i < ends.length; i++) {
        int taken = ascending ? from + i : to - i;
        int start = length;
        append(k - taken - first, taken * stratum.scores[e], heads.chance(taken));
        if (length > start) {
          runs += start == 0 || rowSums[start] <= rowSums[start - 1] ? 1 : 0;
          ends[runs - 1] = length;
        }
      }
      mergeRuns(ends, runs);
      newSums[k - least] = Arrays.copyOf(rowSums, length);
      newWeights[k - least] = Arrays.copyOf(rowWeights, length);
      states += length;
      if (states * MeetInTheMiddle.STATE_BYTES > CostedMethod.MAX_BYTES) {
        throw CostedMethod.refusal();
      }
    }
    first = least;
    sums = newSums;
    weights = newWeights;
    dropped += heads.omitted();
    roundings += heads.roundings() + 2 + Math.log(heads.chances().length) * 1.5;
  }

  /** Conditions on the right number drawn, once the last class of a stratum is in. */
  void finishStratum() {
    KahanSum total = new KahanSum();
    for (double[] row : weights) {
      for (double weight : row) {
        total.add(weight);
      }
    }
    finishStratum(total.value());
  }

  /** The same, given the chance of the right number. */
  void finishStratum(double chance) {
    for (double[] row : weights) {
      for (int i = 0; i < row.length; i++) {
        row[i] /= chance;
      }
    }
    first = 0;
    lost += dropped / chance;
    dropped = 0;
    roundings++;
  }

  /** Removes the sums above a limit that depends on the number drawn. */
  void truncate(IntToLongFunction limit) {
    for (int row = 0; row < sums.length; row++) {
      int found = Arrays.binarySearch(sums[row], limit.applyAsLong(first + row));
      int kept = found >= 0 ? found + 1 : -found - 1;
      if (kept < sums[row].length) {
        states -= sums[row].length - kept;
        sums[row] = Arrays.copyOf(sums[row], kept);
        weights[row] = Arrays.copyOf(weights[row], kept);
      }
    }
  }

  private void append(int row, long shift, double chance) {
    long[] fromSums = sums[row];
    double[] fromWeights = weights[row];
    if (length + fromSums.length > rowSums.length) {
      rowSums = Arrays.copyOf(rowSums, (length + fromSums.length) * 3 / 2);
      rowWeights = Arrays.copyOf(rowWeights, rowSums.length);
    }
    int at = length;
    double light = 0;
    for (int i = 0; i < fromSums.length; i++) {
      double weight = fromWeights[i] * chance;
      if (weight < threshold) {
        light += weight;
      } else {
        rowSums[at] = fromSums[i] + shift;
        rowWeights[at++] = weight;
      }
    }
    length = at;
    dropped += light;
  }

  // Merges neighbouring runs in rounds, adding the weights of equal sums.
  private void mergeRuns(int[] ends, int count) {
    for (int runs = count; runs > 1; runs = (runs + 1) / 2) {
      if (spareSums.length < length) {
        spareSums = new long[rowSums.length];
        spareWeights = new double[rowSums.length];
      }
      int at = 0;
      for (int run = 0, start = 0; run < runs; run += 2) {
        int end = ends[Math.min(run + 1, runs - 1)];
        at = merge(start, ends[run], end, at);
        ends[run / 2] = at;
        start = end;
      }
      long[] swappedSums = rowSums;
      double[] swappedWeights = rowWeights;
      rowSums = spareSums;
      rowWeights = spareWeights;
      spareSums = swappedSums;
      spareWeights = swappedWeights;
      length = at;
    }
  }

  private int merge(int start, int middle, int end, int target) {
    int a = start;
    int b = middle;
    int at = target;
    while (a < middle && b < end) {
      long left = rowSums[a];
      long right = rowSums[b];
      int takeLeft = (int) ((left - right - 1) >>> 63);
      int takeRight = (int) ((right - left - 1) >>> 63);
      spareSums[at] = Math.min(left, right);
      spareWeights[at++] = takeLeft * rowWeights[a] + takeRight * rowWeights[b];
      a += takeLeft;
      b += takeRight;
    }
    int from = a < middle ? a : b;
    int rest = a < middle ? middle - a : end - b;
    System.arraycopy(rowSums, from, spareSums, at, rest);
    System.arraycopy(rowWeights, from, spareWeights, at, rest);
    return at + rest;
  }
}
