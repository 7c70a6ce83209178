package org.exactiv.numeric;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Items sorted by a small key: those with key k are items[start[k]] until items[start[k + 1]]. */
public record Buckets(int[] start, int[] items) {
  /** A stable counting sort of the items, whose keys lie in 0 to keys − 1. */
  public static Buckets of(int[] items, int keys, IntUnaryOperator keyOf) {
    if (keys == 1) {
      return new Buckets(new int[] {0, items.length}, items);
    }
    int[] start = new int[keys + 1];
    int[] key = new int[items.length];
    for (int i = 0; i < items.length; i++) {
      key[i] = keyOf.applyAsInt(items[i]);
      start[key[i] + 1]++;
    }
    for (int k = 0; k < keys; k++) {
      start[k + 1] += start[k];
    }
    int[] next = Arrays.copyOf(start, keys);
    int[] sorted = new int[items.length];
    for (int i = 0; i < items.length; i++) {
      sorted[next[key[i]]++] = items[i];
    }
    return new Buckets(start, sorted);
  }

  /** How many items have this key. */
  public int size(int key) {
    return start[key + 1] - start[key];
  }

  /** The numbers 0 to count − 1. */
  public static int[] sequence(int count) {
    int[] items = new int[count];
    for (int i = 0; i < count; i++) {
      items[i] = i;
    }
    return items;
  }
}
