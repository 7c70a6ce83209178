package org.exactiv.numeric;

/**
 * Sorts items by real keys, by distribution into buckets. The JDK has no sort that carries items
 * beside primitive keys, and this one is the inner loop of every rank fit.
 */
public final class KeySort {
  /** Up to this length, insertion is faster than distribution. */
  private static final int SHORT = 24;

  /** The counts, and a cache line of each bucket's keys and items, fit the second-level cache. */
  private static final int MOST_BUCKETS = 2048;

  /** Past this many moves for each key, insertion has cost as much as a whole distribution. */
  private static final int MOST_MOVES = 8;

  /** Buckets are of equal width this deep, and then of equal numbers of doubles, which must end. */
  private static final int LINEAR_DEPTH = 4;

  private final double[] keys;
  private final int[] items;
  private final double[] spareKeys;
  private final int[] spareItems;

  private KeySort(double[] keys, int[] items, int length) {
    this.keys = keys;
    this.items = items;
    spareKeys = new double[length];
    spareItems = new int[length];
  }

  /** Sorts a range of the keys, none of them NaN, and moves the items with them. Stable. */
  public static void sort(double[] keys, int[] items, int from, int to) {
    if (to - from <= SHORT) {
      insertion(keys, items, from, to);
      return;
    }
    int sortedEnd = sortedEnd(keys, from, to);
    if (sortedEnd - from < (to - from) / 5) {
      new KeySort(keys, items, to - from).distribute(from, to, 0);
    } else if (sortedEnd < to) {
      // The lines of one dose, such as all the controls, come already in order.
      sort(keys, items, sortedEnd, to);
      new KeySort(keys, items, to - from).merge(from, sortedEnd, to);
    }
  }

  /** The same, for keys that are likely to be within a few places of their own. */
  public static void sortNearlySorted(double[] keys, int[] items, int from, int to) {
    if (!insertion(keys, items, from, to, (long) MOST_MOVES * (to - from))) {
      sort(keys, items, from, to);
    }
  }

  /** The position of a double among all doubles. */
  public static long ordinal(double value) {
    long bits = Double.doubleToRawLongBits(value + 0.0);
    return bits ^ ((bits >> 63) >>> 1);
  }

  /** The inverse of {@link #ordinal}. */
  public static double withOrdinal(long ordinal) {
    return Double.longBitsToDouble(ordinal ^ ((ordinal >> 63) >>> 1));
  }

  private static int sortedEnd(double[] keys, int from, int to) {
    for (int end = from + 1; end < to; end++) {
      if (keys[end - 1] > keys[end]) {
        return end;
      }
    }
    return to;
  }

  /**
   * Merges two sorted ranges. Each step waits for the one before, so it works from both ends at
   * once, for as long as neither range can run out.
   */
  private void merge(int from, int middle, int to) {
    System.arraycopy(keys, from, spareKeys, 0, to - from);
    System.arraycopy(items, from, spareItems, 0, to - from);
    int first = 0;
    int firstTop = middle - from - 1;
    int second = firstTop + 1;
    int secondTop = to - from - 1;
    int bottom = from;
    int top = to - 1;
    for (int steps; (steps = Math.min(firstTop - first, secondTop - second) / 2) > SHORT; ) {
      for (; steps > 0; steps--) {
        int isSecond = spareKeys[second] < spareKeys[first] ? 1 : 0;
        take(first + (second - first & -isSecond), bottom++);
        second += isSecond;
        first += 1 - isSecond;
        int isFirst = spareKeys[firstTop] > spareKeys[secondTop] ? 1 : 0;
        take(secondTop + (firstTop - secondTop & -isFirst), top--);
        firstTop -= isFirst;
        secondTop -= 1 - isFirst;
      }
    }
    while (bottom <= top) {
      boolean isSecond =
          first > firstTop || (second <= secondTop && spareKeys[second] < spareKeys[first]);
      take(isSecond ? second++ : first++, bottom++);
    }
  }

  private void take(int spare, int place) {
    keys[place] = spareKeys[spare];
    items[place] = spareItems[spare];
  }

  private void distribute(int from, int to, int depth) {
    double least = keys[from];
    double greatest = least;
    for (int i = from + 1; i < to; i++) {
      double key = keys[i];
      least = key < least ? key : least;
      greatest = key > greatest ? key : greatest;
    }
    if (least == greatest) {
      return;
    }
    int length = to - from;
    int buckets = Math.min(length, MOST_BUCKETS);
    double scale = (buckets - 1) / (greatest - least);
    boolean linear = depth < LINEAR_DEPTH && scale > 0 && scale < Double.POSITIVE_INFINITY;
    long origin = ordinal(least);
    int spanBits = Long.SIZE - Long.numberOfLeadingZeros(ordinal(greatest) - origin);
    int shift =
        Math.max(0, spanBits - Integer.numberOfTrailingZeros(Integer.highestOneBit(buckets)));

    System.arraycopy(keys, from, spareKeys, 0, length);
    System.arraycopy(items, from, spareItems, 0, length);
    int[] next = new int[buckets + 1];
    for (int i = 0; i < length; i++) {
      double key = spareKeys[i];
      next[
          1
              + (linear
                  ? (int) ((key - least) * scale)
                  : (int) ((ordinal(key) - origin) >>> shift))]++;
    }
    next[0] = from;
    for (int bucket = 0; bucket < buckets; bucket++) {
      next[bucket + 1] += next[bucket];
    }
    for (int i = 0; i < length; i++) {
      double key = spareKeys[i];
      int place =
          next[
              linear ? (int) ((key - least) * scale) : (int) ((ordinal(key) - origin) >>> shift)]++;
      keys[place] = key;
      items[place] = spareItems[i];
    }
    finish(next, buckets, from, to, depth);
  }

  /** Long buckets are distributed again; each stretch of short ones takes one insertion pass. */
  private void finish(int[] end, int buckets, int from, int to, int depth) {
    int unsorted = from;
    int start = from;
    for (int bucket = 0; bucket < buckets; bucket++) {
      if (end[bucket] - start > SHORT) {
        insertion(keys, items, unsorted, start);
        distribute(start, end[bucket], depth + 1);
        unsorted = end[bucket];
      }
      start = end[bucket];
    }
    insertion(keys, items, unsorted, to);
  }

  private static void insertion(double[] keys, int[] items, int from, int to) {
    insertion(keys, items, from, to, Long.MAX_VALUE);
  }

  /** Tells whether it finished before it had used up the moves. */
  private static boolean insertion(double[] keys, int[] items, int from, int to, long moves) {
    long left = moves;
    for (int i = from + 1; i < to; i++) {
      double key = keys[i];
      if (key < keys[i - 1]) {
        int item = items[i];
        int place = i;
        do {
          keys[place] = keys[place - 1];
          items[place] = items[place - 1];
          place--;
        } while (place > from && key < keys[place - 1]);
        keys[place] = key;
        items[place] = item;
        left -= i - place;
        if (left < 0) {
          return false;
        }
      }
    }
    return true;
  }
}
