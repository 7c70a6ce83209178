package org.exactiv.permutation;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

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

  /** With a smaller share of the units treated, it pays to look for them. */
  private static final double SPARSE = 1.0 / 64;

  private final Randomization randomization;
  private final double[] levels;
  private final int unitsPerCode;
  private final int count;
  private final char[][] codes;

  // Threads may race to fill this; they would compute the same.
  private volatile @Nullable RareArmLists lists;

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

  /**
   * Independent random assignments, or those that a scheme lists. They depend on the seed and not
   * on the threads.
   */
  public static Assignments random(Randomization randomization, int asked, long seed, Work work) {
    SchemeUnits laid = randomization.scheme();
    Assignments draws =
        new Assignments(randomization, laid == null ? asked : laid.scheme().count(asked), work);
    int count = draws.count;
    int tasks = (count + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK;
    SplittableRandom root = new SplittableRandom(seed);
    SplittableRandom[] streams = new SplittableRandom[tasks];
    Arrays.setAll(streams, task -> root.split());
    int[] sorted = draws.sortedLevels();
    work.forEach(
        tasks,
        task -> {
          int from = task * DRAWS_PER_TASK;
          int to = Math.min(count, from + DRAWS_PER_TASK);
          if (laid == null) {
            draws.storeShuffles(from, to, sorted.clone(), streams[task], work);
          } else {
            laid.scheme()
                .deal(
                    from,
                    to,
                    streams[task],
                    (unit, arms) -> draws.storeArms(laid.place()[unit], from, arms, work));
          }
          work.advance(1.0 / tasks);
        });
    return draws;
  }

  /** Every possible assignment, once. There are {@link #possible} of them. */
  public static Assignments all(Randomization randomization, Work work) {
    if (!randomization.isExchangeable()) {
      return wholeScheme(randomization, work);
    }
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

  private static Assignments wholeScheme(Randomization randomization, Work work) {
    if (Double.isInfinite(possible(randomization))) {
      throw new IllegalArgumentException("The scheme does not list every assignment.");
    }
    Assignments all = random(randomization, 1, 0, work);
    // Only the observed assignment treats all of the treated and none of the controls.
    double[] signs = new double[randomization.units()];
    Arrays.setAll(signs, unit -> 2 * randomization.assigned(unit) - 1);
    long treated = Arrays.stream(signs).filter(sign -> sign > 0).count();
    if (Arrays.stream(all.sums(signs, work)).noneMatch(sum -> (long) sum == treated)) {
      throw ExactivException.input(
          "The observed assignment is not among the "
              + all.count
              + " supplied, so they are not all that were possible. Check the order of the rows"
              + " and that 1 is the treated arm. For a sample of the possible assignments, use the"
              + " Monte Carlo distribution.");
    }
    return all;
  }

  /** The number of possible assignments of 0 and 1; infinite if too many, or only sampled. */
  public static double possible(Randomization randomization) {
    SchemeUnits laid = randomization.scheme();
    if (laid != null) {
      return laid.scheme().isWhole() ? laid.scheme().count(1) : Double.POSITIVE_INFINITY;
    }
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

  /** Whether a sum over so many assignments needs only the few units of the smaller arm. */
  public static boolean haveRareArm(Randomization randomization, int count) {
    return RareArmLists.suit(randomization, count);
  }

  public Randomization randomization() {
    return randomization;
  }

  public int count() {
    return count;
  }

  /** Σ h·value over the units, for each assignment. */
  public double[] sums(double[] values, Work work) {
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

  private void storeShuffles(int from, int to, int[] dealt, SplittableRandom random, Work work) {
    boolean sparse =
        Arrays.stream(dealt).filter(level -> level > 0).count() < SPARSE * dealt.length;
    int[] zeros = new int[sparse ? dealt.length : 0];
    for (int draw = from; draw < to; draw++) {
      shuffle(dealt, random);
      if (sparse) {
        storeSparsely(draw, dealt, zeros);
      } else {
        store(draw, dealt);
      }
      work.checkCancelled();
    }
  }

  /** Stores a unit's arms of 0 and 1 in a run of draws, unless its stratum is idle. */
  private void storeArms(int unit, int firstDraw, int[] arms, Work work) {
    if (unit >= 0) {
      char[] code = codes[unit / unitsPerCode];
      int digit = unit % unitsPerCode;
      for (int i = 0; i < arms.length; i++) {
        code[firstDraw + i] |= (char) (arms[i] << digit);
      }
    }
    work.checkCancelled();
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
    for (int block = 0; block < codes.length; block++) {
      store(draw, dealt, block);
    }
  }

  /** The same where nearly all units have the first level, so that most codes stay 0. */
  private void storeSparsely(int draw, int[] dealt, int[] zeros) {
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
