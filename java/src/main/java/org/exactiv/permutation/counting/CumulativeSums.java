package org.exactiv.permutation.counting;

import java.util.Arrays;
import org.exactiv.numeric.KahanSum;

/**
 * One half of a meeting in the middle, ready to be walked with the other. At each sum x it holds
 * the total of weight·exp(λ(x − sum)) up to x. Immutable.
 */
final class CumulativeSums {
  private final PartialSums half;
  private final double lambda;
  private final double roundings;

  /** Takes over the half's weights. */
  CumulativeSums(PartialSums half, double lambda) {
    this.half = half;
    this.lambda = lambda;
    double chain = 0;
    for (int row = 0; row < half.sums.length; row++) {
      long[] sums = half.sums[row];
      double[] weights = half.weights[row];
      KahanSum running = new KahanSum();
      for (int i = 0; i < sums.length; i++) {
        if (lambda == 0) {
          running.add(weights[i]);
          weights[i] = running.value();
        } else if (i > 0) {
          weights[i] += weights[i - 1] * discount(sums[i] - sums[i - 1]);
          chain = Math.max(chain, 800 + 1.5 * i);
        }
      }
    }
    roundings = chain;
  }

  /** The longest chain of roundings that a tilt has added. */
  double roundings() {
    return roundings;
  }

  /**
   * The weight of the pairs of sums, one from each half, that draw so many and add up to at most
   * the limit; each times exp(λ(limit − their total)).
   */
  double pairs(PartialSums other, int draws, long limit) {
    KahanSum sum = new KahanSum();
    for (int row = 0; row < other.sums.length; row++) {
      int match = half.rowOf(draws - other.first - row);
      if (match >= 0) {
        sum.add(pairs(other.sums[row], other.weights[row], match, limit));
      }
    }
    return sum.value();
  }

  private double pairs(long[] others, double[] weights, int row, long limit) {
    long[] sums = half.sums[row];
    double[] cumulative = half.weights[row];
    boolean sparse = 16 * others.length < sums.length;
    KahanSum total = new KahanSum();
    int at = sums.length - 1;
    for (int i = 0; i < others.length && at >= 0; i++) {
      long room = limit - others[i];
      if (sparse) {
        int found = Arrays.binarySearch(sums, 0, at + 1, room);
        at = found >= 0 ? found : -found - 2;
      }
      while (at >= 0 && sums[at] > room) {
        at--;
      }
      if (at >= 0) {
        total.add(weights[i] * cumulative[at] * discount(room - sums[at]));
      }
    }
    return total.value();
  }

  private double discount(long distance) {
    return lambda == 0 ? 1 : Math.exp(lambda * (double) distance);
  }
}
