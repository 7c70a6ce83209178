package org.exactiv.permutation;

import java.util.List;
import org.exactiv.work.Work;

/**
 * Rules out frequencies by branch and bound. A deficit is ½·min over ω of Σw·|exp(iθx + iω) − 1|²,
 * a squared distance, so the square root of a sum of deficits moves no faster in θ than √(½Σw·(x −
 * mean)²). One evaluation therefore settles a whole interval.
 */
final class BisectionSieve implements Sieve {
  private static final int BITS = 12;
  private static final float[] CIRCLE = new float[2 << BITS];

  /** The table is this close to the circle at any angle. */
  private static final double TABLE_ERROR = Math.PI / (1 << BITS) + 1e-5;

  private static final double USUAL_DEPTH = 34;

  /** Intervals closer to the threshold than this share of it are kept without a closer look. */
  private static final double MARGIN = 0.03;

  static {
    Turn turn = new Turn();
    for (int k = 0; k < 1 << BITS; k++) {
      turn.set((double) k / (1 << BITS));
      CIRCLE[2 * k] = (float) turn.cos();
      CIRCLE[2 * k + 1] = (float) turn.sin;
    }
  }

  private final Work work;
  private final long[] points;
  private final double[] weights;
  private final int[] ends;
  private final double total;
  private final double offset;
  private final double typical;
  private final double speed;
  private final double stepCost;

  private double stepsLeft;
  private double threshold;
  private double reach;

  /** Once the budget is spent, all that remains is kept. */
  BisectionSieve(List<Damper> all, double budget, Work work) {
    this.work = work;
    List<Damper> dampers = all.stream().filter(damper -> damper.linearStrength() > 0).toList();
    points = new long[dampers.stream().mapToInt(damper -> damper.points.length).sum()];
    weights = new double[points.length];
    ends = new int[dampers.size()];
    double weight = 0;
    double offsets = 0;
    double noise = 0;
    double squares = 0;
    for (int d = 0, at = 0; d < ends.length; d++) {
      Damper damper = dampers.get(d);
      double scale = damper.copies * damper.slope;
      for (int i = 0; i < damper.points.length; i++, at++) {
        points[at] = damper.points[i] - damper.points[0];
        weights[at] = scale * damper.weights[i];
      }
      ends[d] = at;
      weight += scale * damper.total;
      offsets += damper.copies * damper.offset;
      noise += scale * damper.noise;
      squares += scale * damper.squares;
    }
    total = weight;
    offset = offsets;
    typical = Math.sqrt(Math.max(0, weight - noise));
    speed = Math.sqrt(squares / 2);
    stepCost = 14 + points.length + 3.0 * ends.length;
    stepsLeft = budget / stepCost;
  }

  @Override
  public double cost(Frequencies frequencies) {
    double margin = typical - Math.sqrt(USUAL_DEPTH + offset);
    if (!(margin > 0.2)) {
      return Double.POSITIVE_INFINITY;
    }
    double length = Turn.RADIANS * (double) frequencies.count() / (double) frequencies.period;
    double steps = length * speed / (1.3 * margin) + 5.0 * frequencies.runs();
    return stepCost * Math.min(steps, (double) frequencies.count());
  }

  @Override
  public Result sift(Frequencies frequencies, Kernel kernel, double allowance) {
    double depth = Math.max(1, Math.log(kernel.mass(frequencies) / allowance) + offset);
    // The table's entries are floats, so their modulus is 1 only to seven digits.
    threshold = Math.sqrt(depth + 2e-7 * total) + TABLE_ERROR * Math.sqrt(total / 2);
    reach = (double) frequencies.period / (Turn.RADIANS * speed);
    Frequencies kept = new Frequencies(frequencies.period);
    for (int run = 0; run < frequencies.runs(); run++) {
      bisect(frequencies.from(run), frequencies.to(run), kept);
    }
    return new Result(kept, kept.count() < frequencies.count() ? allowance : 0);
  }

  private void bisect(long from, long to, Frequencies kept) {
    if (stepsLeft-- < 0) {
      kept.add(from, to);
      return;
    }
    if (to - from > reach * threshold * 4096) {
      work.checkCancelled();
    }
    long middle = (from + to) >>> 1;
    double gap = Math.sqrt(deficit(middle, kept.period)) - threshold;
    boolean negligible = gap > MARGIN * threshold;
    long radius = (long) (reach * (Math.abs(gap) + (negligible ? 0 : MARGIN * threshold)));
    if (radius < middle - from) {
      bisect(from, middle - radius - 1, kept);
    }
    if (!negligible) {
      kept.add(middle - Math.min(radius, middle - from), middle + Math.min(radius, to - middle));
    }
    if (radius < to - middle) {
      bisect(middle + radius + 1, to, kept);
    }
  }

  // Angles are 64-bit fractions of a turn, so overflow reduces them.
  private double deficit(long j, long period) {
    double turns = (double) j / (double) period;
    long coarse = (long) (turns * 0x1p63) << 1;
    long angle = coarse - (long) ((double) (coarse * period) / (double) period);
    double deficit = total;
    for (int d = 0, i = 0; d < ends.length; d++) {
      double re = 0;
      double im = 0;
      for (int end = ends[d]; i < end; i++) {
        int k = 2 * (int) ((angle * points[i] + (1L << (63 - BITS))) >>> (64 - BITS));
        re += weights[i] * CIRCLE[k];
        im += weights[i] * CIRCLE[k + 1];
      }
      deficit -= Math.sqrt(re * re + im * im);
    }
    return deficit > 0 ? deficit : 0;
  }
}
