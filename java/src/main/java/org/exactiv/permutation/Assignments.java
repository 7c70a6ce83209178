package org.exactiv.permutation;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * Many assignments of one {@link Randomization}, kept so that every hypothesis meets the same ones.
 *
 * <p>The assignments of a few neighbouring units are packed into one code, so a sum over those
 * units is one look-up in a small table.
 */
public final class Assignments {
  private static final int TABLE_SIZE = 256;
  private static final int DRAWS_PER_TASK = 512;
  private static final int LOOKUPS_PER_TASK = 1 << 18;

  private final Randomization randomization;
  private final double[] levels;
  private final int unitsPerCode;
  private final int count;
  private final char[][] codes;

  private Assignments(Randomization randomization, int count, Work work) {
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

  /** Independent random assignments. They depend on the seed and not on the threads. */
  public static Assignments random(Randomization randomization, int count, long seed, Work work) {
    Assignments draws = new Assignments(randomization, count, work);
    int tasks = (count + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK;
    SplittableRandom root = new SplittableRandom(seed);
    SplittableRandom[] streams = new SplittableRandom[tasks];
    Arrays.setAll(streams, task -> root.split());
    int[] sorted = draws.sortedLevels();
    work.forEach(
        tasks,
        task -> {
          int[] dealt = sorted.clone();
          int end = Math.min(count, (task + 1) * DRAWS_PER_TASK);
          for (int draw = task * DRAWS_PER_TASK; draw < end; draw++) {
            draws.shuffle(dealt, streams[task]);
            draws.store(draw, dealt);
            work.checkCancelled();
          }
          work.advance(1.0 / tasks);
        });
    return draws;
  }

  /** Every possible assignment, once. There are {@link #possible} of them. */
  public static Assignments all(Randomization randomization, Work work) {
    Assignments all = new Assignments(randomization, (int) possible(randomization), work);
    int[] dealt = all.sortedLevels();
    for (int draw = 0; draw < all.count; draw++) {
      all.store(draw, dealt);
      int stratum = 0;
      while (stratum < randomization.strata()
          && !advance(dealt, randomization.start(stratum), randomization.start(stratum + 1))) {
        stratum++;
      }
      work.checkCancelled();
    }
    return all;
  }

  /** The number of possible assignments of 0 and 1; it may be infinite. */
  public static double possible(Randomization randomization) {
    double possible = 1;
    for (int s = 0; s < randomization.strata(); s++) {
      int size = randomization.size(s);
      int fewer = Math.min(randomization.treated(s), size - randomization.treated(s));
      for (int i = 1; i <= fewer; i++) {
        possible = Math.rint(possible * (size - fewer + i) / i);
      }
    }
    return possible;
  }

  /** The memory that this many assignments take, with room for sums over them. */
  public static double bytes(Randomization randomization, double count) {
    double codes = (double) randomization.units() / unitsPerCode(levels(randomization).length);
    return count * (Character.BYTES * codes + 12 * Double.BYTES);
  }

  public Randomization randomization() {
    return randomization;
  }

  public int count() {
    return count;
  }

  /** Σ h·value over the units, for each assignment. */
  public double[] sums(double[] values, Work work) {
    return sums(values, 0, values.length, work);
  }

  /** The same over the units from one until another. */
  public double[] sums(double[] values, int from, int to, Work work) {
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
            if (tabulate(table, block, values, from, to)) {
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

  /** Fills in the sum for each code of a block, and tells whether any is not 0. */
  private boolean tabulate(double[] table, int block, double[] values, int from, int to) {
    boolean any = false;
    int filled = 1;
    table[0] = 0;
    for (int unit = block * unitsPerCode; unit < (block + 1) * unitsPerCode; unit++) {
      double value = unit >= from && unit < to ? values[unit] : 0;
      any |= value != 0;
      for (int level = levels.length - 1; level >= 0; level--) {
        for (int code = 0; code < filled; code++) {
          table[level * filled + code] = table[code] + levels[level] * value;
        }
      }
      filled *= levels.length;
    }
    return any;
  }

  private void shuffle(int[] dealt, SplittableRandom random) {
    for (int s = 0; s < randomization.strata(); s++) {
      int first = randomization.start(s);
      for (int last = randomization.start(s + 1) - 1; last > first; last--) {
        // The high word of a 63-bit fraction times the size: uneven by less than size/2^63.
        long size = last - first + 1L;
        int other = first + (int) Math.multiplyHigh(random.nextLong() >>> 1, 2 * size);
        int level = dealt[other];
        dealt[other] = dealt[last];
        dealt[last] = level;
      }
    }
  }

  /** Steps to the next arrangement in dictionary order; false where it wraps to the first. */
  private static boolean advance(int[] dealt, int from, int to) {
    int pivot = to - 2;
    while (pivot >= from && dealt[pivot] >= dealt[pivot + 1]) {
      pivot--;
    }
    if (pivot >= from) {
      int larger = to - 1;
      while (dealt[larger] <= dealt[pivot]) {
        larger--;
      }
      int level = dealt[pivot];
      dealt[pivot] = dealt[larger];
      dealt[larger] = level;
    }
    Arrays.sort(dealt, pivot + 1, to);
    return pivot >= from;
  }

  private void store(int draw, int[] dealt) {
    int radix = levels.length;
    for (int block = 0; block < codes.length; block++) {
      int first = block * unitsPerCode;
      int code = 0;
      for (int unit = Math.min(dealt.length, first + unitsPerCode) - 1; unit >= first; unit--) {
        code = code * radix + dealt[unit];
      }
      codes[block][draw] = (char) code;
    }
  }

  /** Each stratum's assignments, as places among the levels, in an order that forgets the rows. */
  private int[] sortedLevels() {
    int[] sorted = new int[randomization.units()];
    Arrays.setAll(sorted, unit -> Arrays.binarySearch(levels, randomization.assigned(unit) + 0.0));
    for (int s = 0; s < randomization.strata(); s++) {
      Arrays.sort(sorted, randomization.start(s), randomization.start(s + 1));
    }
    return sorted;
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
