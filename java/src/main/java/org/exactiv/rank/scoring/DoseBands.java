package org.exactiv.rank.scoring;

import java.util.Arrays;
import org.exactiv.inversion.lines.Lines;

/**
 * Runs of a cell's {@link DoseLevels}, numbered in the same way, and few enough to count the
 * crossings between them quickly.
 *
 * @param most at least the bands of any cell
 * @param inert whether no crossing within a band moves the statistic
 */
record DoseBands(int[] ofLine, int most, boolean inert) {
  /** Up to so many bands in a cell, the tree of their totals fits the first-level cache. */
  private static final int MOST_CACHED = 1024;

  /**
   * Other doses are pooled in about this many bands. Lines of one band seldom cross, so with equal
   * arms a rough bound on those crossings adds only a hundredth to the total.
   */
  private static final int POOLS = 15;

  /** With this many lines for each inert band, an arm is so rare that it would add far more. */
  private static final int LINES_PER_BAND = 32;

  static DoseBands of(Lifts lifts, DoseLevels levels) {
    if (levels.most() <= MOST_CACHED) {
      return new DoseBands(levels.ofLine(), levels.most(), true);
    }
    Lines lines = lifts.lines();
    int[] band = new int[lines.count()];
    int most = 0;
    for (int cell = 0; cell < lines.cells(); cell++) {
      most = Math.max(most, joinWithinArms(lifts, levels.ofLine(), cell, band));
    }
    if (most <= Math.max(MOST_CACHED, lines.count() / LINES_PER_BAND)) {
      return new DoseBands(band, most, true);
    }
    System.arraycopy(levels.ofLine(), 0, band, 0, band.length);
    for (int cell = 0; cell < lines.cells(); cell++) {
      if (levels.inCell(cell) > MOST_CACHED) {
        pool(lines, levels.ofLine(), cell, band);
      }
    }
    return new DoseBands(band, MOST_CACHED, false);
  }

  /** Joins neighbouring doses whose rows all count alike, and returns the number of bands. */
  private static int joinWithinArms(Lifts lifts, int[] level, int cell, int[] band) {
    int first = lifts.lines().cellStart(cell);
    int to = lifts.lines().cellStart(cell + 1);
    int bands = 0;
    double before = Double.NaN;
    double shared = Double.NaN;
    for (int from = to - 1; from >= first; from--) {
      double lift = lifts.ofLine()[from] / lifts.lines().mass(from);
      shared = from == to - 1 || lift == shared ? lift : Double.NaN;
      if (from == first || level[from - 1] != level[from]) {
        bands += shared == before ? 0 : 1;
        Arrays.fill(band, from, to, bands - 1);
        before = shared;
        to = from;
      }
    }
    return bands;
  }

  /** A dose with many lines, such as 0, gets a band to itself. */
  private static void pool(Lines lines, int[] level, int cell, int[] band) {
    int first = lines.cellStart(cell);
    int size = (lines.cellStart(cell + 1) - first) / POOLS;
    int current = 0;
    int bandEnd = lines.cellStart(cell + 1);
    int to = bandEnd;
    for (int from = to - 1; from >= first; from--) {
      if (from == first || level[from - 1] != level[from]) {
        if (bandEnd - from > size && to < bandEnd) {
          current++;
          bandEnd = to;
        }
        while (to > from) {
          band[--to] = current;
        }
      }
    }
  }
}
