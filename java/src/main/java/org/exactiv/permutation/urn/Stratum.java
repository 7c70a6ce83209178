package org.exactiv.permutation.urn;

import java.util.Arrays;
import org.apache.commons.numbers.combinatorics.LogBinomialCoefficient;

/**
 * One urn in standard form: at least two distinct scores that ascend from 0, and at least one but
 * at most half of the people drawn. It stands for {@code copies} independent urns that are alike.
 */
public final class Stratum {
  public final long[] scores;
  public final int[] counts;
  public final int size;
  public final int draws;
  public final int copies;

  /** The sum of everyone's scores. */
  public final long total;

  /** The smallest sum that can be drawn. */
  public final long least;

  /** The largest sum that can be drawn, less the smallest. */
  public final long span;

  /** The highest score in the smallest sum. */
  public final long pivot;

  /** Σ(q − mean)² over the people. */
  public final double squares;

  public Stratum(long[] scores, int[] counts, int size, int draws, int copies) {
    this.scores = scores;
    this.counts = counts;
    this.size = size;
    this.draws = draws;
    this.copies = copies;
    long low = 0;
    int next = 0;
    for (int left = draws; left > 0; left -= counts[next++]) {
      low += Math.min(left, counts[next]) * scores[next];
    }
    least = low;
    pivot = scores[next - 1];
    long high = 0;
    next = scores.length - 1;
    for (int left = draws; left > 0; left -= counts[next--]) {
      high += Math.min(left, counts[next]) * scores[next];
    }
    span = high - low;
    long sum = 0;
    double aboutPivot = 0;
    for (int e = 0; e < scores.length; e++) {
      sum += counts[e] * scores[e];
      double x = (double) (scores[e] - pivot);
      aboutPivot += counts[e] * x * x;
    }
    total = sum;
    double drift = (double) (sum - size * pivot);
    squares = aboutPivot - drift * drift / size;
  }

  public int classes() {
    return scores.length;
  }

  public long range() {
    return scores[scores.length - 1];
  }

  /** The class with the most people. */
  public int largestTie() {
    int tie = 0;
    for (int e = 1; e < counts.length; e++) {
      tie = counts[e] > counts[tie] ? e : tie;
    }
    return tie;
  }

  /** How many different numbers can be drawn from a class. */
  public int choices(int e) {
    return 1 + Math.min(draws, Math.min(counts[e], size - counts[e]));
  }

  /** The share of the people that is drawn. */
  public double share() {
    return (double) draws / size;
  }

  /** The mean of the drawn sum, less {@code draws} times the given score. */
  public double meanAbout(long score) {
    return share() * (double) (total - size * score);
  }

  public double variance() {
    return share() * (size - draws) / (size - 1) * squares;
  }

  /** A little more than the fourth central moment of the drawn sum. */
  public double fourthMoment() {
    double fourths = 0;
    for (int e = 0; e < scores.length; e++) {
      double x = (double) (scores[e] - pivot) - (double) (total - size * pivot) / size;
      fourths += counts[e] * (x * x) * (x * x);
    }
    // The chances that two, three and four given people are all drawn.
    double two = share() * (draws - 1) / (size - 1);
    double three = draws < 3 ? 0 : two * (draws - 2) / (size - 2);
    double four = draws < 4 ? 0 : three * (draws - 3) / (size - 3);
    double moment =
        (share() - 7 * two + 12 * three - 6 * four) * fourths
            + 3 * (two - 2 * three + four) * squares * squares;
    return moment + 1e-9 * (fourths + squares * squares);
  }

  /** The logarithm of the number of possible draws. */
  public double logSubsets() {
    return LogBinomialCoefficient.value(size, draws);
  }

  /** The logarithm of the number of draws with the least sum, or else the greatest. */
  double logExtremeSubsets(boolean upper) {
    int e = upper ? counts.length - 1 : 0;
    int left = draws;
    for (; left > counts[e]; e += upper ? -1 : 1) {
      left -= counts[e];
    }
    return LogBinomialCoefficient.value(counts[e], left);
  }

  /** The first class whose score is at least this one. */
  public int firstFrom(long score) {
    int found = Arrays.binarySearch(scores, score);
    return found >= 0 ? found : -found - 1;
  }

  /** The scores of the lowest people, one by one. */
  public long[] people(int count) {
    if (size == scores.length && count == size) {
      return scores;
    }
    long[] people = new long[count];
    for (int e = 0, i = 0; i < count; e++) {
      for (int end = Math.min(count, i + counts[e]); i < end; i++) {
        people[i] = scores[e];
      }
    }
    return people;
  }

  /** The same urn with its scores negated. */
  Stratum mirrored() {
    int last = scores.length - 1;
    long[] flipped = new long[last + 1];
    int[] reversed = new int[last + 1];
    for (int e = 0; e <= last; e++) {
      flipped[e] = scores[last] - scores[last - e];
      reversed[e] = counts[last - e];
    }
    return new Stratum(flipped, reversed, size, draws, copies);
  }
}
