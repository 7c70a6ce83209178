package org.exactiv.permutation.transform;

import java.util.Arrays;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.jspecify.annotations.Nullable;

/**
 * The people whose phases stay close together over a run of frequencies, reduced to the power sums
 * of their scores. The run lies around a fraction a/b of a turn, and these people's scores are near
 * the centre and alike modulo b, so their phases depend only on the distance from that fraction.
 */
final class PowerSums {
  /** The share of the series' radius that a plan may use. */
  static final double USABLE_RADIUS = 0.5;

  private static final int LEAST_CLASSES = 200;
  private static final int LARGEST_DENOMINATOR = 64;
  private static final int LANES = 512;
  private static final int CHAIN = 16;

  final long reference;
  final LogSeries series;
  final int degree;

  /** The classes that are not in the bulk. */
  final int[] rest;

  /** The unit of x = (q − reference)/scale, which makes |x| at most 1. */
  final double scale;

  /** Σxʳ/r! over the people. */
  final double[] sums;

  /** The least v of anyone in the bulk. */
  final double leastVariance;

  private final Layout layout;

  /** The fraction a/b, the classes from and to, and the reach of the series' argument. */
  record Layout(long numerator, int denominator, int from, int to, double reach) {}

  /** The bulk for the frequencies first to last and ω up to a reach, or null if it is too small. */
  static @Nullable Layout layout(
      PoissonSampling coins, long first, long last, long period, double omega) {
    Stratum stratum = coins.stratum;
    double room = USABLE_RADIUS * LogSeries.radius(coins.logOddsAt(coins.centre)) - omega;
    if (stratum.classes() < LEAST_CLASSES || room <= 0) {
      return null;
    }
    double middle = (double) (first + last) / 2 / (double) period;
    double slack = (double) (last - first + FrequencyBatch.CAPACITY) / (double) period;
    int b = 1;
    while (b < LARGEST_DENOMINATOR && Math.abs(middle - Math.rint(middle * b) / b) > slack) {
      b++;
    }
    long a = Math.round(middle * b);
    double theta =
        Math.max(Math.abs(angle(first, a, b, period)), Math.abs(angle(last, a, b, period)));
    double speed = Math.sqrt(theta * theta + coins.tilt * coins.tilt);
    long width = (long) Math.min(coins.reach(), Math.min(room / speed, 1 / Math.abs(coins.tilt)));
    int from = stratum.firstFrom(coins.centre - width);
    int to = stratum.firstFrom(coins.centre + width + 1);
    double reach = speed * (double) (width + b - 1) + omega;
    return to - from < LEAST_CLASSES ? null : new Layout(a, b, from, to, reach);
  }

  PowerSums(PoissonSampling coins, Layout layout) {
    this.layout = layout;
    Stratum stratum = coins.stratum;
    long[] scores = stratum.scores;
    int b = layout.denominator;
    int[] votes = new int[b];
    for (int e = layout.from; e < layout.to; e += 1 + (layout.to - layout.from) / 101) {
      votes[(int) (scores[e] % b)]++;
    }
    int residue = 0;
    for (int r = 1; r < b; r++) {
      residue = votes[r] > votes[residue] ? r : residue;
    }
    reference = coins.centre - coins.centre % b + residue;
    series = new LogSeries(coins.chanceAt(reference), coins.logOddsAt(reference));
    degree = series.degree(stratum.size, layout.reach, 0);
    scale = (double) Math.max(reference - scores[layout.from], scores[layout.to - 1] - reference);
    double low = coins.chanceAt(scores[layout.from]);
    double high = coins.chanceAt(scores[layout.to - 1]);
    leastVariance = Math.min(low * (1 - low), high * (1 - high));
    rest = outsiders(stratum);
    sums = powerSums(stratum);
  }

  /** The angle of frequency j, less that of the bulk's fraction. */
  double angle(long j, long period) {
    return angle(j, layout.numerator, layout.denominator, period);
  }

  private static double angle(long j, long a, int b, long period) {
    return Phasor.RADIANS * ((double) (j * b - a * period) / ((double) period * b));
  }

  private int[] outsiders(Stratum stratum) {
    int b = layout.denominator;
    int[] found = new int[stratum.classes() - (layout.to - layout.from) + 16];
    int count = 0;
    for (int e = 0; e < stratum.classes(); e++) {
      if (e == layout.from && b == 1) {
        e = layout.to - 1;
        continue;
      }
      long x = stratum.scores[e] - reference;
      if (e < layout.from || e >= layout.to || (b == 2 ? x & 1 : x % b) != 0) {
        found = count < found.length ? found : Arrays.copyOf(found, 2 * count);
        found[count++] = e;
      }
    }
    return Arrays.copyOf(found, count);
  }

  // Each lane adds a short chain of terms, so the loops vectorise and rounding cannot build up.
  private double[] powerSums(Stratum stratum) {
    int lanes = Math.min(LANES, (layout.to - layout.from) / 4);
    double[][] partial = new double[degree + 1][lanes];
    KahanSum[] totals = new KahanSum[degree + 1];
    Arrays.setAll(totals, r -> new KahanSum());
    double[] x = new double[lanes];
    double[] power = new double[lanes];
    double unit = 1 / scale;
    long first = 0;
    int outsider = layout.from;
    for (int at = layout.from, round = 1; at < layout.to; at += lanes, round++) {
      int count = Math.min(lanes, layout.to - at);
      for (int i = 0; i < count; i++) {
        long offset = stratum.scores[at + i] - reference;
        x[i] = (double) offset * unit;
        power[i] = stratum.counts[at + i];
        first += offset * stratum.counts[at + i];
      }
      for (; outsider < rest.length && rest[outsider] < at + count; outsider++) {
        power[rest[outsider] - at] = 0;
        first -= (stratum.scores[rest[outsider]] - reference) * stratum.counts[rest[outsider]];
      }
      for (double[] lane : partial) {
        accumulate(lane, power, x, count);
      }
      for (int r = 0; r <= degree && (round % CHAIN == 0 || at + lanes >= layout.to); r++) {
        totals[r].add(drain(partial[r]));
      }
    }
    double[] result = new double[degree + 1];
    Arrays.setAll(result, r -> totals[r].value() * LogSeries.INVERSE_FACTORIALS[r]);
    result[1] = (double) first * unit;
    return result;
  }

  private static void accumulate(double[] lane, double[] power, double[] x, int count) {
    for (int i = 0; i < count; i++) {
      lane[i] += power[i];
      power[i] *= x[i];
    }
  }

  // Sums the lanes pairwise, and clears them.
  private static double drain(double[] lane) {
    for (int count = lane.length; count > 1; count -= count / 2) {
      for (int i = 0; i < count / 2; i++) {
        lane[i] += lane[count - 1 - i];
      }
    }
    double sum = lane[0];
    Arrays.fill(lane, 0);
    return sum;
  }
}
