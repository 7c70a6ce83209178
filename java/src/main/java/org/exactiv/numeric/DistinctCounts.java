package org.exactiv.numeric;

/** Numbers the distinct values among some counts from 1 upward, without a sort. */
public final class DistinctCounts {
  /** A bit for each count that occurs, and for each word how many occur before it. */
  private final long[] words;

  private final int[] before;

  /** For a range of the counts, which lie from 0 to the largest. */
  public DistinctCounts(int[] counts, int from, int to, int largest) {
    words = new long[largest / Long.SIZE + 1];
    before = new int[words.length + 1];
    for (int i = from; i < to; i++) {
      words[counts[i] >>> 6] |= 1L << counts[i];
    }
    for (int word = 0; word < words.length; word++) {
      before[word + 1] = before[word] + Long.bitCount(words[word]);
    }
  }

  public int size() {
    return before[words.length];
  }

  /** How many of the distinct values are at most this count. */
  public int upTo(int count) {
    return before[count >>> 6] + Long.bitCount(words[count >>> 6] << ~count);
  }
}
