package org.exactiv.inversion.lines;

import java.util.Arrays;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;

/**
 * The crossings that turn one order of the lines into another, read one breakpoint at a time. A
 * breakpoint is a β at which one or more pairs of lines cross.
 */
public final class Crossings {
  /** The entries of each crossing in {@link #pairs}. */
  private static final int FIELDS = 3;

  private final Lines lines;
  private final double[] betas;

  /** How far each true crossing may lie from its β. */
  private final double[] errors;

  /** The riser, the faller and the cell of each crossing, side by side. */
  private int[] pairs;

  private int count;
  private int from;
  private int to;
  private double beta;

  /** The first order holds just above the low β, and the second just below the high one. */
  public Crossings(Lines lines, int[] first, int[] second, double low, double high, long expected) {
    this.lines = lines;
    pairs = new int[FIELDS * (int) Math.max(1, expected)];
    list(first, second);
    betas = new double[count];
    double[] found = new double[count];
    for (int i = 0; i < count; i++) {
      double crossing = lines.crossing(pairs[FIELDS * i], pairs[FIELDS * i + 1]);
      betas[i] =
          crossing <= low ? Math.nextUp(low) : crossing >= high ? Math.nextDown(high) : crossing;
      found[i] = lines.crossingError(pairs[FIELDS * i], pairs[FIELDS * i + 1], betas[i]);
    }
    int[] order = Buckets.sequence(count);
    KeySort.sort(betas, order, 0, count);
    // Gathering in a loop of its own lets the cache misses overlap.
    errors = new double[count];
    int[] sorted = new int[FIELDS * count];
    for (int i = 0; i < count; i++) {
      errors[i] = found[order[i]];
      for (int field = 0; field < FIELDS; field++) {
        sorted[FIELDS * i + field] = pairs[FIELDS * order[i] + field];
      }
    }
    pairs = sorted;
  }

  /** The place of each line in an order. */
  public static int[] places(int[] order) {
    int[] places = new int[order.length];
    for (int place = 0; place < order.length; place++) {
      places[order[place]] = place;
    }
    return places;
  }

  /** Moves to the next breakpoint, and tells whether there is one. */
  public boolean next() {
    from = to;
    if (from == count) {
      return false;
    }
    beta = betas[to];
    double error = errors[to++];
    double leastError = error;
    while (to < count) {
      double nextError = errors[to];
      if (betas[to] - betas[to - 1] > error + nextError) {
        break;
      }
      error = nextError;
      if (error < leastError) {
        leastError = error;
        beta = betas[to];
      }
      to++;
    }
    return true;
  }

  public double beta() {
    return beta;
  }

  /** The number of crossings at this breakpoint. */
  public int size() {
    return to - from;
  }

  /** The number at this and all later breakpoints, which can all be read. */
  public int remaining() {
    return count - from;
  }

  /** The line that ends above the other. */
  public int riser(int crossing) {
    return pairs[FIELDS * (from + crossing)];
  }

  public int faller(int crossing) {
    return pairs[FIELDS * (from + crossing) + 1];
  }

  public int cell(int crossing) {
    return pairs[FIELDS * (from + crossing) + 2];
  }

  /** An insertion sort from the first order to the second swaps each crossing pair once. */
  private void list(int[] first, int[] second) {
    int[] target = places(second);
    int[] current = new int[first.length];
    for (int place = 0; place < first.length; place++) {
      current[place] = target[first[place]];
    }
    for (int cell = 0; cell < lines.cells(); cell++) {
      int start = lines.cellStart(cell);
      for (int i = start + 1; i < lines.cellStart(cell + 1); i++) {
        int sinking = current[i];
        int place = i;
        for (; place > start && current[place - 1] > sinking; place--) {
          add(second[current[place - 1]], second[sinking], cell);
          current[place] = current[place - 1];
        }
        current[place] = sinking;
      }
    }
  }

  private void add(int riser, int faller, int cell) {
    if (FIELDS * count == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * pairs.length);
    }
    pairs[FIELDS * count] = riser;
    pairs[FIELDS * count + 1] = faller;
    pairs[FIELDS * count + 2] = cell;
    count++;
  }
}
