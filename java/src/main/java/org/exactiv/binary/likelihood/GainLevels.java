package org.exactiv.binary.likelihood;

/**
 * Groups of one outcome in levels of falling gain, so that those above any value are one set of
 * bits and a few more. Those below a floor are left out.
 */
final class GainLevels {
  /** Finer levels take longer to build than their members take to check one by one. */
  private static final int GROUPS_PER_LEVEL = 4;

  private final int top;
  private final int shift;
  private final int levels;

  /** The words of a row of bits in which the groups lie. */
  final int firstWord;

  final int words;

  /** For each level in turn, the words of the groups in the levels before it. */
  final long[] before;

  /** Level l holds the places start[l] until start[l + 1] of the groups and their gains. */
  final int[] start;

  final int[] groups;
  final int[] gains;

  /** For at least one group. */
  GainLevels(Gains all, int floor) {
    int[] values = all.values();
    top = all.greatest();
    int bottom = top;
    int count = 0;
    for (int value : values) {
      bottom = Math.min(bottom, value >= floor ? value : top);
      count += value >= floor ? 1 : 0;
    }
    int width = (top - bottom) / (1 + count / GROUPS_PER_LEVEL);
    shift = Integer.SIZE - Integer.numberOfLeadingZeros(width);
    levels = ((top - bottom) >> shift) + 1;
    firstWord = all.groups()[0] / Long.SIZE;
    words = all.groups()[values.length - 1] / Long.SIZE - firstWord + 1;
    before = new long[(levels + 1) * words];
    start = new int[levels + 2];
    groups = new int[count];
    gains = new int[count];
    distribute(all, floor);
    for (int i = words; i < before.length; i++) {
      before[i] |= before[i - words];
    }
  }

  /** The groups of earlier levels have more than this gain, and those of later ones less. */
  int level(int gain) {
    return Math.min(levels, Math.max(0, top - gain) >> shift);
  }

  int greatest() {
    return top;
  }

  /** No group of this level or a later one has a greater gain. */
  int ceiling(int level) {
    return top - (level << shift);
  }

  /** At least the gain of every group whose bit is set. */
  int greatestAmong(long[] bits) {
    int low = 0;
    for (int high = levels; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      long any = 0;
      for (int word = 0; word < words; word++) {
        any |= bits[firstWord + word] & before[middle * words + word];
      }
      low = any == 0 ? middle : low;
      high = any == 0 ? high : middle - 1;
    }
    return ceiling(low);
  }

  private void distribute(Gains all, int floor) {
    int[] values = all.values();
    for (int value : values) {
      start[level(value)] += value >= floor ? 1 : 0;
    }
    for (int level = 1; level < start.length; level++) {
      start[level] += start[level - 1];
    }
    for (int i = 0; i < values.length; i++) {
      if (values[i] >= floor) {
        int level = level(values[i]);
        int group = all.groups()[i];
        int place = --start[level];
        groups[place] = group;
        gains[place] = values[i];
        before[(level + 1) * words + group / Long.SIZE - firstWord] |= 1L << group;
      }
    }
  }
}
