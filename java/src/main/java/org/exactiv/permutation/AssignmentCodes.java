package org.exactiv.permutation;

import java.util.Arrays;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Assignments packed for quick sums. Those of a few neighbouring units make one code, so a sum over
 * those units is one look-up in a small table. Threads may store different draws at once.
 */
final class AssignmentCodes {
  private static final int TABLE_SIZE = 256;
  private static final int LOOKUPS_PER_TASK = 1 << 18;

  private final Randomization randomization;
  private final double[] levels;
  private final int unitsPerCode;
  private final int count;
  private final char[][] codes;

  // Threads may race to fill this; they would compute the same.
  private volatile @Nullable RareArmLists lists;

  /** Room for so many, in which every unit has the first level. */
  AssignmentCodes(Randomization randomization, int count, Work work) {
    this.randomization = randomization;
    this.count = count;
    levels = levels(randomization);
    if (levels.length > Character.MAX_VALUE) {
      throw ExactivException.limit(
          "Monte Carlo takes an instrument with up to 65,535 values. Use the normal distribution.");
    }
    unitsPerCode = unitsPerCode(levels.length);
    Work.requireMemory(
        bytes(randomization, count), count + " draws of " + randomization.units() + " assignments");
    codes = new char[(randomization.units() + unitsPerCode - 1) / unitsPerCode][];
    for (int block = 0; block < codes.length; block++) {
      codes[block] = new char[count];
      work.checkCancelled();
    }
  }

  /** The memory that this many assignments take, with room for sums over them. */
  static double bytes(Randomization randomization, double count) {
    double codes = (double) randomization.units() / unitsPerCode(levels(randomization).length);
    return count * (Character.BYTES * codes + 12 * Double.BYTES);
  }

  /** The place of a unit's h among the levels, which is what is stored. */
  int levelOf(double assigned) {
    return Arrays.binarySearch(levels, assigned + 0.0);
  }

  void store(int draw, int[] dealt) {
    for (int block = 0; block < codes.length; block++) {
      store(draw, dealt, block);
    }
  }

  /** The same where nearly all units have the first level, so that most codes stay 0. */
  void storeSparsely(int draw, int[] dealt, int[] zeros) {
    for (int from = 0; from < dealt.length; ) {
      int skipped = Arrays.mismatch(dealt, from, dealt.length, zeros, from, dealt.length);
      if (skipped < 0) {
        return;
      }
      int block = (from + skipped) / unitsPerCode;
      store(draw, dealt, block);
      from = (block + 1) * unitsPerCode;
    }
  }

  private void store(int draw, int[] dealt, int block) {
    int first = block * unitsPerCode;
    int code = 0;
    for (int unit = Math.min(dealt.length, first + unitsPerCode) - 1; unit >= first; unit--) {
      code = code * levels.length + dealt[unit];
    }
    codes[block][draw] = (char) code;
  }

  /** Stores a unit's arms of 0 and 1 in a run of draws, unless its stratum is idle. */
  void storeArms(int unit, int firstDraw, int[] arms, Work work) {
    if (unit >= 0) {
      char[] code = codes[unit / unitsPerCode];
      int digit = unit % unitsPerCode;
      for (int i = 0; i < arms.length; i++) {
        code[firstDraw + i] |= (char) (arms[i] << digit);
      }
    }
    work.checkCancelled();
  }

  /** Σ h·value over the units, for each assignment. */
  double[] sums(double[] values, Work work) {
    if (!RareArmLists.suit(randomization, count)) {
      return sums(values, 0, values.length, work);
    }
    RareArmLists listed = lists;
    if (listed == null) {
      listed = new RareArmLists(randomization, codes, work);
      lists = listed;
    }
    return listed.sums(values);
  }

  /** The same over the units from one until another. */
  double[] sums(double[] values, int from, int to, Work work) {
    double[] sums = new double[count];
    int first = from / unitsPerCode;
    int last = (to + unitsPerCode - 1) / unitsPerCode;
    long lookups = (long) count * (last - first);
    int tasks = (int) Math.max(1, Math.min(lookups / LOOKUPS_PER_TASK, count / 4096));
    work.forEach(
        tasks,
        task -> {
          int firstDraw = (int) ((long) count * task / tasks);
          int lastDraw = (int) ((long) count * (task + 1) / tasks);
          double[] table = new double[Math.max(TABLE_SIZE, levels.length)];
          for (int block = first; block < last; block++) {
            if (!isZero(block, values)) {
              tabulate(table, block, values, from, to);
              char[] code = codes[block];
              for (int draw = firstDraw; draw < lastDraw; draw++) {
                sums[draw] += table[code[draw]];
              }
            }
            work.checkCancelled();
          }
        });
    return sums;
  }

  private boolean isZero(int block, double[] values) {
    int end = Math.min(values.length, (block + 1) * unitsPerCode);
    for (int unit = block * unitsPerCode; unit < end; unit++) {
      if (values[unit] != 0) {
        return false;
      }
    }
    return true;
  }

  /** Fills in the sum for each code of a block. */
  private void tabulate(double[] table, int block, double[] values, int from, int to) {
    int filled = 1;
    table[0] = 0;
    for (int unit = block * unitsPerCode; unit < (block + 1) * unitsPerCode; unit++) {
      double value = unit >= from && unit < to ? values[unit] : 0;
      for (int level = levels.length - 1; level >= 0; level--) {
        for (int code = 0; code < filled; code++) {
          table[level * filled + code] = table[code] + levels[level] * value;
        }
      }
      filled *= levels.length;
    }
  }

  private static double[] levels(Randomization randomization) {
    if (randomization.isBinary()) {
      return new double[] {0, 1};
    }
    double[] values = new double[randomization.units()];
    Arrays.setAll(values, unit -> randomization.assigned(unit) + 0.0);
    return Arrays.stream(values).sorted().distinct().toArray();
  }

  private static int unitsPerCode(int levels) {
    int units = 1;
    for (long size = (long) levels * levels; size <= TABLE_SIZE; size *= levels) {
      units++;
    }
    return units;
  }
}
