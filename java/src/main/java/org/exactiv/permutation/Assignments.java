package org.exactiv.permutation;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * Many assignments of one {@link Randomization}, kept so that every hypothesis meets the same ones.
 */
public final class Assignments {
  private static final int DRAWS_PER_TASK = 512;

  /** With a smaller share of the units treated, it pays to look for them. */
  private static final double SPARSE = 1.0 / 64;

  private final Randomization randomization;
  private final int count;
  private final AssignmentCodes codes;

  private Assignments(Randomization randomization, int count, Work work) {
    this.randomization = randomization;
    this.count = count;
    codes = new AssignmentCodes(randomization, count, work);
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
                    (unit, arms) -> draws.codes.storeArms(laid.place()[unit], from, arms, work));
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
      all.codes.store(draw, dealt);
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
    return AssignmentCodes.bytes(randomization, count);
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
    return codes.sums(values, work);
  }

  /** The same over the units from one until another. */
  public double[] sums(double[] values, int from, int to, Work work) {
    return codes.sums(values, from, to, work);
  }

  private void storeShuffles(int from, int to, int[] dealt, SplittableRandom random, Work work) {
    boolean sparse =
        Arrays.stream(dealt).filter(level -> level > 0).count() < SPARSE * dealt.length;
    int[] zeros = new int[sparse ? dealt.length : 0];
    for (int draw = from; draw < to; draw++) {
      shuffle(dealt, random);
      if (sparse) {
        codes.storeSparsely(draw, dealt, zeros);
      } else {
        codes.store(draw, dealt);
      }
      work.checkCancelled();
    }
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

  /** Each stratum's assignments, as places among the levels, in an order that forgets the rows. */
  private int[] sortedLevels() {
    int[] sorted = new int[randomization.units()];
    Arrays.setAll(sorted, unit -> codes.levelOf(randomization.assigned(unit)));
    for (int s = 0; s < randomization.strata(); s++) {
      Arrays.sort(sorted, randomization.start(s), randomization.start(s + 1));
    }
    return sorted;
  }
}
