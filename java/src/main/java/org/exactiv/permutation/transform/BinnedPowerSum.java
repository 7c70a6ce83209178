package org.exactiv.permutation.transform;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Stratum;

/**
 * Σ w·exp(imθq) at low frequencies. The scores fall in bins so narrow that a short Taylor series in
 * each bin's moments is exact but for rounding, so only the moments take a pass over the scores.
 */
final class BinnedPowerSum {
  /** The greatest mθ·|q − centre| in a bin. The first term left out is then about a roundoff. */
  private static final double REACH = 0.25;

  private static final int TERMS = 12;

  /** Moments are added up in parts of this many scores, which keeps the rounding small. */
  private static final int PART = 32;

  /** Bounds the error of a sum, as a share of Σw. No bin's terms exceed its weight times e^¼. */
  static final double ERROR = 1.3 * (PART + 32) * BoundedValue.ROUNDOFF;

  private final int power;
  private final long period;

  /** No score is further than this from the centre of its bin. */
  private final long radius;

  private final List<Bin> bins = new ArrayList<>();

  /** With Σ w·xʳ/r!, for x = (q − centre)/radius. */
  private record Bin(long centre, double[] moments) {}

  /** For ascending scores, and the frequencies up to the highest j of a period. */
  BinnedPowerSum(long[] scores, double[] weights, int power, long highest, long period) {
    this.power = power;
    this.period = period;
    radius = radius(power * highest, period);
    for (int from = 0, to = 0; from < scores.length; from = to) {
      while (to < scores.length && scores[to] - scores[from] <= 2 * radius) {
        to++;
      }
      long centre = scores[from] + radius;
      bins.add(new Bin(centre, moments(scores, weights, from, to, centre)));
    }
  }

  private static long radius(long highest, long period) {
    return (long) (REACH / Phasor.RADIANS * (double) period / (double) Math.max(1, highest));
  }

  /** The cost of one power's sums over a stratum, at all these frequencies. */
  static double cost(Stratum stratum, int power, Frequencies frequencies) {
    long width = 2 * radius(power * frequencies.last(), frequencies.period) + 1;
    double bins = Math.min(stratum.classes(), 1 + (double) stratum.range() / (double) width);
    double batches = Math.ceil((double) frequencies.count() / FrequencyBatch.CAPACITY);
    return 1.5 * TERMS * (stratum.classes() + 4 * bins) * batches
        + (TERMS + 12) * bins * (double) frequencies.count();
  }

  private double[] moments(long[] scores, double[] weights, int from, int to, long centre) {
    double unit = 1.0 / (double) Math.max(1, radius);
    KahanSum[] totals = new KahanSum[TERMS];
    Arrays.setAll(totals, r -> new KahanSum());
    double[] moments = new double[TERMS];
    for (int first = from; first < to; first += PART) {
      for (int e = first; e < Math.min(to, first + PART); e++) {
        double x = (double) (scores[e] - centre) * unit;
        double term = weights[e];
        for (int r = 0; r < TERMS; r++, term *= x) {
          moments[r] += term;
        }
      }
      for (int r = 0; r < TERMS; r++) {
        totals[r].add(moments[r]);
        moments[r] = 0;
      }
    }
    Arrays.setAll(moments, r -> totals[r].value() * LogSeries.INVERSE_FACTORIALS[r]);
    return moments;
  }

  /** Writes the two parts of the sum at frequency j. */
  void sum(long j, double[] out) {
    double angle = Phasor.RADIANS * ((double) (power * j) * (double) radius / (double) period);
    double square = -angle * angle;
    Phasor phasor = new Phasor();
    KahanSum real = new KahanSum();
    KahanSum imaginary = new KahanSum();
    for (Bin bin : bins) {
      double even = 0;
      double odd = 0;
      for (int r = TERMS - 2; r >= 0; r -= 2) {
        even = even * square + bin.moments[r];
        odd = odd * square + bin.moments[r + 1];
      }
      phasor.set(Phasor.fraction(power * j, bin.centre, period));
      real.add(even * phasor.cos() - angle * odd * phasor.sin);
      imaginary.add(even * phasor.sin + angle * odd * phasor.cos());
    }
    out[0] = real.value();
    out[1] = imaginary.value();
  }
}
