package org.exactiv.inversion.lines;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Some of the crossings between two orders of the lines, which tell where to cut a bracket. */
public final class CrossingSample {
  /** Places a quantile to within a few percent, for far less than the cost of a cut. */
  private static final int MOST_SAMPLED = 2048;

  /** With fewer crossings among the pairs that start close together, a few lines make most. */
  private static final int FEWEST_CLOSE = 16;

  private final Lines lines;
  private final int[] order;
  private final int[] target;
  private final SplittableRandom random;
  private final double[] betas;
  private int size;

  private CrossingSample(Lines lines, int[] order, int[] second, long seed) {
    this.lines = lines;
    this.order = order;
    target = Crossings.places(second);
    random = new SplittableRandom(seed);
    betas = new double[Math.min(MOST_SAMPLED, 64 + order.length / 2)];
  }

  /**
   * A β with about this fraction of the count of crossings between two orders below it. A
   * breakpoint that holds many is likely to be hit exactly.
   */
  public static double guessQuantile(
      Lines lines, int[] order, int[] second, long count, double fraction, int seed) {
    CrossingSample sample = new CrossingSample(lines, order, second, count + seed);
    sample.tryClosePairs(count);
    if (sample.size < FEWEST_CLOSE) {
      sample.tryFarMovers();
    }
    for (int upper = 1; sample.size == 0 && upper < order.length; upper++) {
      sample.tryPair(upper - 1, upper);
    }
    return sample.quantile(fraction);
  }

  /** Lines that cross mostly start near each other. Those of different cells never cross. */
  private void tryClosePairs(long count) {
    int window = (int) Math.min(order.length, 2 + 8 * count / order.length);
    for (int attempt = 0; attempt < betas.length; attempt++) {
      int lower = random.nextInt(order.length);
      int upper = lower + 1 + random.nextInt(window);
      if (upper < order.length) {
        tryPair(lower, upper);
      }
    }
  }

  /** Takes lines in proportion to how far they move, each with one from the places on its way. */
  private void tryFarMovers() {
    long footrule = 0;
    for (int place = 0; place < order.length; place++) {
      footrule += Math.abs(target[order[place]] - place);
    }
    long spacing = 1 + footrule / (betas.length - size);
    long due = random.nextLong(spacing);
    for (int place = 0; place < order.length; place++) {
      int move = target[order[place]] - place;
      for (due -= Math.abs(move); due < 0; due += spacing) {
        int other = place + Integer.signum(move) * (1 + random.nextInt(Math.abs(move)));
        tryPair(Math.min(place, other), Math.max(place, other));
      }
    }
  }

  private void tryPair(int lower, int upper) {
    if (target[order[lower]] > target[order[upper]]) {
      betas[size++] = lines.crossing(order[lower], order[upper]);
    }
  }

  private double quantile(double fraction) {
    Arrays.sort(betas, 0, size);
    double place = fraction * Math.max(0, size - 1);
    return betas[(int) Math.floor(place)] / 2 + betas[(int) Math.ceil(place)] / 2;
  }
}
