package org.exactiv.permutation.urn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.core.ArithmeticUtils;
import org.exactiv.work.ExactivException;

/**
 * The urns in standard form. T = origin + step·S, where S runs from 0 to span and is the sum, over
 * the strata, of how far each drawn sum exceeds its least.
 */
public record Strata(
    List<Stratum> list, long origin, long step, long span, double mean, double sd) {
  private static final double LARGEST_SUM = 0x1p60;

  /** Drops what is not random, draws the smaller arm, divides by the gcd and merges like urns. */
  public static Strata of(Urns urns) {
    int[] sizes = sizes(urns);
    long step = step(urns, sizes);
    long origin = 0;
    List<Shape> shapes = new ArrayList<>();
    int[] copies = new int[sizes.length];
    for (int s = 0; s < sizes.length; s++) {
      int left = urns.draws()[s];
      for (int e = urns.start()[s]; left > 0; left -= urns.counts()[e++]) {
        origin += urns.scores()[e] * Math.min(left, urns.counts()[e]) * urns.copies()[s];
      }
      if (isRandom(urns, s, sizes[s])) {
        copies[shapes.size()] = urns.copies()[s];
        shapes.add(shape(urns, s, sizes[s], step));
      }
    }
    List<Stratum> list = new ArrayList<>();
    if (shapes.size() == 1) {
      list.add(shapes.get(0).times(copies[0]));
    } else {
      Map<Shape, Integer> alike = new LinkedHashMap<>();
      for (int i = 0; i < shapes.size(); i++) {
        alike.merge(shapes.get(i), copies[i], Integer::sum);
      }
      alike.forEach((shape, count) -> list.add(shape.times(count)));
    }
    long span = 0;
    double mean = 0;
    double variance = 0;
    for (Stratum stratum : list) {
      span += stratum.copies * stratum.span;
      long belowPivot = stratum.draws * stratum.pivot - stratum.least;
      mean += stratum.copies * (stratum.meanAbout(stratum.pivot) + (double) belowPivot);
      variance += stratum.copies * stratum.variance();
    }
    return new Strata(list, origin, step, span, mean, Math.sqrt(variance));
  }

  /** The largest S at which T is at most t; −1 or the span if t is outside the support. */
  public long position(long t) {
    return t < origin ? -1 : t >= origin + step * span ? span : (t - origin) / step;
  }

  /** The number of strata, with all their copies. */
  public int count() {
    int count = 0;
    for (Stratum stratum : list) {
      count += stratum.copies;
    }
    return count;
  }

  /** The number of distinct scores, added over all copies of all strata. */
  public long classes() {
    long classes = 0;
    for (Stratum stratum : list) {
      classes += (long) stratum.copies * stratum.classes();
    }
    return classes;
  }

  /** The number of people drawn, added over all copies of all strata. */
  public long draws() {
    long draws = 0;
    for (Stratum stratum : list) {
      draws += (long) stratum.copies * stratum.draws;
    }
    return draws;
  }

  /** A little less than the chance that S is 0, or else its span. */
  public double chanceOfEnd(boolean upper) {
    double log = 0;
    for (Stratum stratum : list) {
      log += stratum.copies * (stratum.logExtremeSubsets(upper) - stratum.logSubsets());
    }
    return Math.exp(log) * (1 - 1e-6);
  }

  /** The strata of −T, whose S is span − S. */
  public Strata mirrored() {
    List<Stratum> flipped = list.stream().map(Stratum::mirrored).toList();
    return new Strata(flipped, -(origin + step * span), step, span, (double) span - mean, sd);
  }

  private static int[] sizes(Urns urns) {
    int[] sizes = new int[urns.draws().length];
    long[] scores = urns.scores();
    int[] counts = urns.counts();
    double reach = 0;
    for (int s = 0; s < sizes.length; s++) {
      int from = urns.start()[s];
      int to = urns.start()[s + 1];
      long size = 0;
      for (int e = from; e < to; e++) {
        if (counts[e] < 1 || (e > from && scores[e] < scores[e - 1])) {
          throw ExactivException.input(
              "The scores of stratum " + s + " must ascend and have positive counts.");
        }
        size += counts[e];
      }
      if (urns.draws()[s] < 0 || urns.draws()[s] > size) {
        throw ExactivException.input(
            "Stratum " + s + " cannot draw " + urns.draws()[s] + " of " + size + " people.");
      }
      if (size > 0) {
        reach +=
            (double) size
                * urns.copies()[s]
                * Math.max(-(double) scores[from], (double) scores[to - 1]);
      }
      if (reach > LARGEST_SUM || size > Integer.MAX_VALUE) {
        throw ExactivException.limit(
            "The scores are too large for the exact distribution; use Monte Carlo.");
      }
      sizes[s] = (int) size;
    }
    return sizes;
  }

  private static boolean isRandom(Urns urns, int s, int size) {
    int draws = urns.draws()[s];
    return draws > 0
        && draws < size
        && urns.scores()[urns.start()[s]] < urns.scores()[urns.start()[s + 1] - 1];
  }

  private static long step(Urns urns, int[] sizes) {
    long step = 0;
    long[] scores = urns.scores();
    for (int s = 0; s < sizes.length && step != 1; s++) {
      int to = isRandom(urns, s, sizes[s]) ? urns.start()[s + 1] : 0;
      for (int e = urns.start()[s] + 1; e < to && step != 1; e++) {
        long gap = scores[e] - scores[e - 1];
        if (gap != step && (step == 0 || gap % step != 0)) {
          step = ArithmeticUtils.gcd(step, gap);
        }
      }
    }
    return Math.max(1, step);
  }

  // Drawing most of the people is leaving out the rest, whose negated scores have the same excess.
  private static Shape shape(Urns urns, int s, int size, long step) {
    int draws = urns.draws()[s];
    int entries = urns.start()[s + 1] - urns.start()[s];
    int direction = draws > size - draws ? -1 : 1;
    int first = urns.start()[s] + (direction > 0 ? 0 : entries - 1);
    int shift = Long.numberOfTrailingZeros(step);
    long odd = step >> shift;
    long[] source = urns.scores();
    long[] scores = new long[entries];
    int[] counts = new int[entries];
    int last = 0;
    for (int i = 0, e = first; i < entries; i++, e += direction) {
      long halved = Math.abs(source[e] - source[first]) >> shift;
      long score = odd == 1 ? halved : halved / odd;
      last += score == scores[last] ? 0 : 1;
      scores[last] = score;
      counts[last] += urns.counts()[e];
    }
    if (last + 1 < entries) {
      scores = Arrays.copyOf(scores, last + 1);
      counts = Arrays.copyOf(counts, last + 1);
    }
    return new Shape(scores, counts, size, Math.min(draws, size - draws));
  }

  /** What makes two urns alike. */
  private record Shape(long[] scores, int[] counts, int size, int draws) {
    Stratum times(int copies) {
      return new Stratum(scores, counts, size, draws, copies);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Shape that
          && draws == that.draws
          && Arrays.equals(scores, that.scores)
          && Arrays.equals(counts, that.counts);
    }

    @Override
    public int hashCode() {
      return 31 * (31 * Arrays.hashCode(scores) + Arrays.hashCode(counts)) + draws;
    }
  }
}
