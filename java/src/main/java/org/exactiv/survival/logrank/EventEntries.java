package org.exactiv.survival.logrank;

import org.exactiv.permutation.Range;

/**
 * Bounds on what the events add to the statistic that count in only a part of a bracket. Each
 * counts from the x at which its U falls below its D. They are added up in that order, by bins, so
 * that the events of the two arms cancel.
 */
final class EventEntries {
  private static final int MOST_BINS = 1024;

  /** As a share of x, far more than a chain of near ties can move a crossing. */
  private static final double CHAINED = 1e-9;

  private final Timelines timelines;
  private final double low;
  private final double high;
  private final int bins;
  private final double origin;
  private final double scale;

  /** The least and the greatest change in each bin, and past the last. */
  private final double[] falls;

  private final double[] rises;

  /** For about this many events between two values of x. */
  EventEntries(Timelines timelines, double low, double high, int events) {
    this.timelines = timelines;
    this.low = low;
    this.high = high;
    bins = Math.min(MOST_BINS, 1 + events);
    origin = Math.min(nearness(low), nearness(high));
    double perUnit = bins / Math.abs(nearness(high) - nearness(low));
    scale = Double.isFinite(perUnit) ? perUnit : 0;
    falls = new double[bins + 1];
    rises = new double[bins + 1];
  }

  /** Takes bounds on what a group adds wherever its events count. */
  void add(int group, double least, double greatest) {
    int untreated = timelines.untreatedLine(group);
    int recensoring = timelines.recensoringLine(group);
    double x = timelines.recensoredAt(group);
    double doubt = 4 * timelines.lines().crossingError(untreated, recensoring, x) + CHAINED * x;
    int one = binOf(x - doubt);
    int other = binOf(x + doubt);
    int earliest = Math.min(one, other);
    int surely = Math.max(one, other) + 1;
    falls[least < 0 ? earliest : surely] += least;
    rises[greatest > 0 ? earliest : surely] += greatest;
  }

  /** Bounds on their total anywhere in the bracket. */
  Range total() {
    double least = falls[0];
    double greatest = rises[0];
    double fallen = least;
    double risen = greatest;
    for (int bin = 1; bin < bins; bin++) {
      fallen += falls[bin];
      risen += rises[bin];
      least = Math.min(least, fallen);
      greatest = Math.max(greatest, risen);
    }
    return new Range(least, greatest);
  }

  private int binOf(double x) {
    double inside = x < low ? low : x > high ? high : x;
    return Math.min(bins - 1, (int) ((nearness(inside) - origin) * scale));
  }

  /** How near x is to 1, where every event counts. */
  private double nearness(double x) {
    return high <= 1 ? x : 1 / x;
  }
}
