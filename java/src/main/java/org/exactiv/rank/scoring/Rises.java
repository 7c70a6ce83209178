package org.exactiv.rank.scoring;

import org.exactiv.inversion.lines.Lines;
import org.exactiv.numeric.PrefixSums;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the total of the statistic's rises between two orders of the lines. It rises where a
 * treated row passes a control of a larger dose, and those passings are counted since β = −∞.
 */
final class Rises {
  /** Fractions of a control are rounded up to this many parts, which adds little to a bound. */
  private static final int MOST_PARTS = 1024;

  /** A batch of lines fits the first-level cache beside the tree. */
  private static final int BATCH = 512;

  private static final int HALF = Integer.SIZE;
  private static final long LOW_HALF = (1L << HALF) - 1;

  private final Lines lines;
  private final Lifts lifts;
  private final int parts;

  /** For each cell, whether no crossing can raise its statistic, as in one-sided noncompliance. */
  private final boolean[] falling;

  private final boolean monotone;

  private final DoseBands doses;

  /** For each line, its control part in the high half, and its excess of controls in the low. */
  private final long[] controls;

  /** For each line, its excess of treated rows, and then the rest of its treated part. */
  private final double[] treated;

  /**
   * The passings until one order.
   *
   * @param total at least the sum of the rises from passings between bands, in each cell
   * @param belowInBand for each line, the mass of its own band that lies below it; absent where the
   *     bands are inert
   */
  record Count(double[] total, int @Nullable [] belowInBand) {}

  Rises(Lines lines, Lifts lifts, DoseLevels levels) {
    this.lines = lines;
    this.lifts = lifts;
    // A cell's parts must fit half a long.
    int rows = Math.max(1, lines.rowStart(lines.count()));
    parts = Integer.highestOneBit(Math.max(1, Math.min(MOST_PARTS, Integer.MAX_VALUE / rows)));
    falling = new boolean[lines.cells()];
    boolean allFalling = true;
    for (int cell = 0; cell < lines.cells(); cell++) {
      falling[cell] = isFalling(cell, levels.ofLine());
      allFalling &= falling[cell];
    }
    monotone = allFalling;
    doses = monotone ? new DoseBands(levels.ofLine(), 0, true) : DoseBands.of(lifts, levels);
    controls = new long[monotone ? 0 : lines.count()];
    treated = new double[2 * controls.length];
    for (int cell = 0; cell < lines.cells(); cell++) {
      if (!falling[cell]) {
        splitArms(cell);
      }
    }
  }

  /** Whether the statistic only falls, so that a few cuts find where it passes any value. */
  boolean areAbsent() {
    return monotone;
  }

  Count until(int[] order) {
    double[] total = new double[monotone ? 0 : lines.cells()];
    int[] belowInBand = doses.inert() ? null : new int[order.length];
    Tally tally = new Tally(order, monotone ? 0 : Math.min(BATCH, order.length));
    for (int cell = 0; cell < lines.cells(); cell++) {
      if (!falling[cell]) {
        total[cell] = 2 * tally.passings(cell, belowInBand) / parts;
      }
    }
    return new Count(total, belowInBand);
  }

  /** At least the sum of the rises in a cell's statistic, before its weight. */
  double between(Count first, Count last, int cell) {
    if (falling[cell]) {
      return 0;
    }
    double rises = last.total[cell] - first.total[cell];
    if (first.belowInBand == null || last.belowInBand == null) {
      return rises;
    }
    // No more pairs of rows change places than Spearman's footrule (Diaconis and Graham 1977).
    long footrule = 0;
    for (int line = lines.cellStart(cell), end = lines.cellStart(cell + 1); line < end; line++) {
      footrule +=
          (long) lines.mass(line) * Math.abs(last.belowInBand[line] - first.belowInBand[line]);
    }
    return rises + 2 * lifts.range() * (double) footrule;
  }

  /** Counts in batches, because the tree is several times slower if it waits for memory. */
  private final class Tally {
    private final int[] order;
    private final int[] band = doses.ofLine();
    private final int[] bands;
    private final long[] weights;
    private final PrefixSums passed;

    Tally(int[] order, int batch) {
      this.order = order;
      bands = new int[batch];
      weights = new long[batch];
      passed = new PrefixSums(doses.most());
    }

    double passings(int cell, int @Nullable [] belowInBand) {
      int count = band[lines.cellStart(cell)] + 1;
      passed.clear(count);
      int[] filled = new int[belowInBand == null ? 0 : count];
      double sum = 0;
      for (int from = lines.cellStart(cell); from < lines.cellStart(cell + 1); from += BATCH) {
        int size = Math.min(BATCH, lines.cellStart(cell + 1) - from);
        fetch(from, size);
        pass(size);
        sum += weigh(from, size);
        if (belowInBand != null) {
          place(from, size, filled, belowInBand);
        }
      }
      return sum;
    }

    private void fetch(int from, int size) {
      for (int i = 0; i < size; i++) {
        bands[i] = band[order[from + i]];
        weights[i] = controls[order[from + i]];
      }
    }

    private void pass(int size) {
      for (int i = 0; i < size; i++) {
        weights[i] = passed.add(bands[i], weights[i]);
      }
    }

    private double weigh(int from, int size) {
      double sum = 0;
      for (int i = 0; i < size; i++) {
        int line = order[from + i];
        sum +=
            treated[2 * line] * (double) (weights[i] >>> HALF)
                + treated[2 * line + 1] * (double) (weights[i] & LOW_HALF);
      }
      return sum;
    }

    private void place(int from, int size, int[] filled, int[] belowInBand) {
      for (int i = 0; i < size; i++) {
        int line = order[from + i];
        belowInBand[line] = filled[bands[i]];
        filled[bands[i]] += lines.mass(line);
      }
    }
  }

  /**
   * Mixtures in the cell's own proportions pass each other to no effect, so only the excess of one
   * arm in a line counts in full.
   */
  private void splitArms(int cell) {
    double odds = odds(cell);
    double scale = parts / lifts.range();
    for (int line = lines.cellStart(cell); line < lines.cellStart(cell + 1); line++) {
      double control = lifts.controlPart(line);
      double excess = lifts.treatedPart(line) - odds * control;
      treated[2 * line] = Math.max(0, excess);
      treated[2 * line + 1] = lifts.treatedPart(line) - treated[2 * line];
      controls[line] =
          roundUp(scale * control) << HALF | roundUp(scale * Math.max(0, -excess) / odds);
    }
  }

  private static long roundUp(double weight) {
    return (long) Math.ceil(Math.max(0, weight));
  }

  /** The treated part of a cell over its control part; 1 where it lacks either. */
  private double odds(int cell) {
    double treatedPart = 0;
    double controlPart = 0;
    for (int line = lines.cellStart(cell); line < lines.cellStart(cell + 1); line++) {
      treatedPart += lifts.treatedPart(line);
      controlPart += lifts.controlPart(line);
    }
    return treatedPart > 0 && controlPart > 0 ? treatedPart / controlPart : 1;
  }

  /** Whether no treated row has a smaller dose than any control. */
  private boolean isFalling(int cell, int[] level) {
    int line = lines.cellStart(cell + 1) - 1;
    while (line > lines.cellStart(cell) && lifts.controlPart(line) <= 0) {
      line--;
    }
    for (int lower = line - 1; lower >= lines.cellStart(cell); lower--) {
      if (level[lower] > level[line] && lifts.treatedPart(lower) > 0) {
        return false;
      }
    }
    return true;
  }
}
