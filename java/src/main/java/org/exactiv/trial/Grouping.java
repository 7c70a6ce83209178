package org.exactiv.trial;

import java.util.Arrays;
import org.exactiv.work.ExactivException;

/** Puts each row in one of the groups 0 to count − 1. */
record Grouping(int[] codes, int count) {
  static Grouping whole(int rows) {
    return new Grouping(new int[rows], 1);
  }

  static Grouping singletons(int rows) {
    int[] codes = new int[rows];
    Arrays.setAll(codes, row -> row);
    return new Grouping(codes, rows);
  }

  /** Groups that keep the numbers given; −1 is no group. */
  static Grouping byNumber(int[] numbers, String what) {
    int largest = 0;
    for (int number : numbers) {
      if (number < -1 || number > Math.max(numbers.length, Short.MAX_VALUE)) {
        throw ExactivException.input("A " + what + " is numbered from 0, not " + number + ".");
      }
      largest = Math.max(largest, number);
    }
    return new Grouping(numbers.clone(), largest + 1);
  }

  /** Groups numbered in the order of their labels, with no gaps. */
  static Grouping byLabel(int[] labels) {
    boolean small = true;
    for (int label : labels) {
      small &= label >= 0 && label <= labels.length;
    }
    if (small) {
      return new Grouping(labels, labels.length + 1).compact();
    }
    int[] distinct = Arrays.stream(labels).sorted().distinct().toArray();
    int[] codes =
        Arrays.stream(labels).map(label -> Arrays.binarySearch(distinct, label)).toArray();
    return new Grouping(codes, distinct.length);
  }

  int rows() {
    return codes.length;
  }

  int of(int row) {
    return codes[row];
  }

  Grouping select(int[] rows) {
    return new Grouping(Arrays.stream(rows).map(this::of).toArray(), count);
  }

  /** Numbered anew, in the same order, without the empty groups. */
  Grouping compact() {
    int[] renumbered = new int[count];
    for (int code : codes) {
      renumbered[code] = 1;
    }
    int used = 0;
    for (int group = 0; group < count; group++) {
      int present = renumbered[group];
      renumbered[group] = used;
      used += present;
    }
    int[] compact = new int[codes.length];
    Arrays.setAll(compact, row -> renumbered[codes[row]]);
    return new Grouping(compact, used);
  }
}
