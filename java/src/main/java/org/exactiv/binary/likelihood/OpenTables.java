package org.exactiv.binary.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The tables not yet found to be extreme: a bit for each group of failures (a row) and group of
 * successes (a column), so that one step judges 64. Threads share it. Bits are only cleared, and
 * under the row's lock, so a stale reading costs only time.
 */
final class OpenTables {
  /** Some groups of failures and some of successes, by their indices in rising order. */
  record Selection(int[] rows, int[] columns) {
    boolean isEmpty() {
      return rows.length == 0;
    }
  }

  /** Decides in full precision whether a table's gain suffices. */
  interface CloseCall {
    boolean suffices(int row, int column);
  }

  private final long[][] open;
  private final int columns;
  private final int nearly;
  private final int surely;

  /** Every table is open, until its gain is shown to reach the required one. */
  OpenTables(int rows, int columns, double required) {
    this.columns = columns;
    nearly = Gains.nearly(required);
    surely = nearly + 2 * Gains.ROUNDING;
    open = new long[rows][(columns + Long.SIZE - 1) / Long.SIZE];
    for (long[] row : open) {
      Arrays.fill(row, -1);
    }
  }

  /** Every group that is in an open table for which these bounds could suffice, and a few more. */
  Selection within(Gains failures, Gains successes) {
    GainLevels levels = new GainLevels(successes, nearly - failures.greatest());
    long[] reached = new long[levels.words];
    int[] rows = new int[failures.groups().length];
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      int needed = nearly - failures.values()[i];
      int row = failures.groups()[i];
      if (needed <= levels.greatest() && reach(open[row], levels, needed, reached)) {
        rows[count++] = row;
      }
    }
    return new Selection(Arrays.copyOf(rows, count), members(reached, levels.firstWord));
  }

  /** For each of the failures, the least gain that could close one of its open tables. */
  int[] rowFloors(int[] rows, Gains successes) {
    GainLevels levels = new GainLevels(successes, Gains.NONE / 2);
    int[] floors = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      floors[i] = nearly - levels.greatestAmong(open[rows[i]]);
    }
    return floors;
  }

  /** The same for the successes, where the failures have these bounds. */
  int[] columnFloors(Gains failures, int[] chosen) {
    GainLevels levels = new GainLevels(failures, Gains.NONE / 2);
    int[] byColumn = new int[open[0].length * Long.SIZE];
    Arrays.fill(byColumn, -Gains.NONE);
    long[] seen = new long[open[0].length];
    for (int row = 0; row < levels.groups.length; row++) {
      long[] bits = open[levels.groups[row]];
      for (int word = 0; word < seen.length; word++) {
        for (long fresh = bits[word] & ~seen[word]; fresh != 0; fresh &= fresh - 1) {
          int column = word * Long.SIZE + Long.numberOfTrailingZeros(fresh);
          byColumn[column] = nearly - levels.ceiling(levels.level(levels.gains[row]));
          seen[word] |= Long.lowestOneBit(fresh);
        }
      }
    }
    int[] floors = new int[chosen.length];
    for (int i = 0; i < floors.length; i++) {
      floors[i] = byColumn[chosen[i]];
    }
    return floors;
  }

  /** Closes the tables for which these gains, of one latent table, suffice. */
  void close(Gains failures, Gains successes, CloseCall closeCall) {
    GainLevels levels = new GainLevels(successes, nearly - failures.greatest());
    for (int i = 0; i < failures.groups().length; i++) {
      if (failures.values()[i] + levels.greatest() >= nearly) {
        close(failures.groups()[i], failures.values()[i], levels, closeCall);
      }
    }
  }

  /** For each row, the columns at which it changes, the first being from open to extreme. */
  List<int[]> changes() {
    List<int[]> changes = new ArrayList<>();
    int[] found = new int[columns + 1];
    for (long[] row : open) {
      BitSet bits = BitSet.valueOf(row);
      int count = 0;
      for (int from = bits.nextClearBit(0); from < columns; ) {
        int to = bits.nextSetBit(from);
        found[count++] = from;
        found[count++] = to < 0 ? columns : to;
        from = bits.nextClearBit(found[count - 1]);
      }
      changes.add(Arrays.copyOf(found, count));
    }
    return changes;
  }

  /** Adds to the set the row's open columns with the needed gain, and tells if there were any. */
  private static boolean reach(long[] row, GainLevels levels, int needed, long[] reached) {
    int level = levels.level(needed);
    long any = 0;
    for (int word = 0, at = level * levels.words; word < levels.words; word++) {
      long both = row[levels.firstWord + word] & levels.before[at + word];
      reached[word] |= both;
      any |= both;
    }
    for (int place = levels.start[level]; place < levels.start[level + 1]; place++) {
      int column = levels.groups[place];
      long both = row[column >> 6] & (long) ((needed - 1 - levels.gains[place]) >>> 31) << column;
      reached[(column >> 6) - levels.firstWord] |= both;
      any |= both;
    }
    return any != 0;
  }

  private void close(int index, int gain, GainLevels levels, CloseCall closeCall) {
    long[] row = open[index];
    int level = levels.level(surely - gain);
    int end = levels.start[levels.level(nearly - gain) + 1];
    synchronized (row) {
      for (int word = 0, at = level * levels.words; word < levels.words; word++) {
        row[levels.firstWord + word] &= ~levels.before[at + word];
      }
      for (int place = levels.start[level]; place < end; place++) {
        int column = levels.groups[place];
        int sum = gain + levels.gains[place];
        if (sum >= nearly
            && (row[column >> 6] & 1L << column) != 0
            && (sum >= surely || closeCall.suffices(index, column))) {
          row[column >> 6] &= ~(1L << column);
        }
      }
    }
  }

  private static int[] members(long[] bits, int firstWord) {
    int count = 0;
    for (long word : bits) {
      count += Long.bitCount(word);
    }
    int[] members = new int[count];
    count = 0;
    for (int word = 0; word < bits.length; word++) {
      for (long rest = bits[word]; rest != 0; rest &= rest - 1) {
        members[count++] = (firstWord + word) * Long.SIZE + Long.numberOfTrailingZeros(rest);
      }
    }
    return members;
  }
}
