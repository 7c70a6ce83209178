package org.exactiv.permutation.transform;

import java.util.Arrays;

/** An ascending list of runs of whole numbers j, which stand for the frequencies 2πj/period. */
public final class Frequencies {
  public final long period;

  private long[] ends = new long[8];
  private int runs;
  private long count;

  public Frequencies(long period) {
    this.period = period;
  }

  /** Appends from, ..., to, which lie above all that are listed; nothing if from > to. */
  public void add(long from, long to) {
    if (from > to) {
      return;
    }
    count += to - from + 1;
    if (runs == 0 || to(runs - 1) + 1 < from) {
      if (2 * runs == ends.length) {
        ends = Arrays.copyOf(ends, 4 * runs);
      }
      ends[2 * runs++] = from;
    }
    ends[2 * runs - 1] = to;
  }

  public int runs() {
    return runs;
  }

  public long from(int run) {
    return ends[2 * run];
  }

  public long to(int run) {
    return ends[2 * run + 1];
  }

  /** The highest of these, or 0 if there are none. */
  public long last() {
    return runs == 0 ? 0 : to(runs - 1);
  }

  public long count() {
    return count;
  }

  /** The number of aligned blocks of this length that hold any of these. */
  public long blocks(int length) {
    long blocks = 0;
    long next = 0;
    for (int run = 0; run < runs; run++) {
      long end = to(run) / length + 1;
      blocks += end - Math.max(next, from(run) / length);
      next = end;
    }
    return blocks;
  }

  public long[] toArray() {
    long[] all = new long[Math.toIntExact(count)];
    for (int run = 0, i = 0; run < runs; run++) {
      for (long j = from(run); j <= to(run); j++) {
        all[i++] = j;
      }
    }
    return all;
  }
}
