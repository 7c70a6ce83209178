package org.exactiv.permutation.fourier;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Longs;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Tails;

/**
 * Tails from the transform φ of X = S − anchor at frequencies θ = 2πj/M. Let wave(s) be the sum
 * over j ≠ 0 of φ(θ)·exp(−iθ(s − anchor))/(M·(1 − exp(λ + iθ))).
 *
 * <p>Without a tilt, P(S ≤ s) = ½ + (s + ½ − E S)/M + wave(s), from the Fourier series of (s − S)
 * mod M. With one, the tilted mean of exp(λ(s − S)) over low ≤ S ≤ s is a geometric sum for each
 * frequency. Both are exact but for the mass outside the window, provided that every value in the
 * window is less than M from s.
 */
final class FourierTails implements Tails {
  private static final int LEAST_FOR_TABLE = 512;

  private final Tilt.Untilt untilt;
  private final double mean;
  private final Window window;
  private final long period;
  private final long[] indices;
  private final double[] re;
  private final double[] im;

  /** The wave at every point of the period, as a transformed array; empty if each is summed. */
  private final double[] table;

  private final double waveBelow;
  private final double error;

  /** The values of S from low to high, which hold all but a negligible mass. */
  record Window(long low, long high) {
    /** The period that serves any s under a tilt, and without one those within reach. */
    long leastPeriod(Tilt tilt, Accuracy.Reach reach) {
      double mean = (double) tilt.anchor + tilt.mean;
      double upward = (double) high - (mean + reach.from() * tilt.sd);
      double downward = mean + reach.to() * tilt.sd - (double) low;
      long central = 2 + (long) Math.max(upward, downward);
      return Math.min(high - low + 1, tilt.lambda == 0 ? central : Long.MAX_VALUE);
    }
  }

  /** Takes over the arrays of φ. */
  FourierTails(Tilt tilt, Window window, SparseSpectrum spectrum) {
    long[] indices = spectrum.indices();
    double[] re = spectrum.re();
    double[] im = spectrum.im();
    this.window = window;
    untilt = tilt.untilt();
    mean = tilt.mean;
    period = spectrum.period();
    double magnitude = applyWeights(indices, re, im);
    boolean tabulate = usesTable(period, indices.length);
    table = new double[tabulate ? (int) period : 0];
    if (tabulate) {
      RealFft fft = new RealFft((int) period);
      for (int f = 0; f < indices.length; f++) {
        fft.add(table, indices[f], (re[f] + im[f]) / 2);
        fft.add(table, -indices[f], (re[f] - im[f]) / 2);
      }
      fft.transform(table);
    }
    this.indices = tabulate ? new long[0] : indices;
    this.re = tabulate ? new double[0] : re;
    this.im = tabulate ? new double[0] : im;
    waveBelow = wave(window.low - 1);
    double rounding =
        magnitude * (24 * ROUNDOFF + (tabulate ? 2 * RealFft.error((int) period) : 0));
    double linear =
        tilt.lambda == 0
            ? 4 * ROUNDOFF + tilt.meanError / (double) period
            : 8 * ROUNDOFF * Math.abs(zeroTerm(period));
    error = spectrum.error() + linear + (tilt.lambda == 0 ? 1 : 2) * rounding;
  }

  static boolean usesTable(long period, long terms) {
    return Long.bitCount(period) == 1 && terms > Math.max(LEAST_FOR_TABLE, period / 64);
  }

  /** The cost of the queries, with this many frequencies. */
  static double cost(long period, long terms) {
    return usesTable(period, terms)
        ? RealFft.cost((double) period)
        : 8.0 * CostedMethod.QUERIES * (double) terms;
  }

  @Override
  public BoundedValue atMost(long s) {
    double lambda = untilt.lambda();
    if (s < window.low || s > window.high) {
      return lambda == 0 ? new BoundedValue(s < window.low ? 0 : 1, error) : BoundedValue.UNKNOWN;
    }
    if (s - window.low >= period || window.high - s >= period) {
      return BoundedValue.UNKNOWN;
    }
    if (lambda == 0) {
      double centred = ((double) (s - untilt.anchor()) + 0.5 - mean) / (double) period;
      return new BoundedValue(0.5 + centred + wave(s), error);
    }
    long terms = s - window.low + 1;
    double value = zeroTerm(terms) + wave(s) - Math.exp(lambda * (double) terms) * waveBelow;
    return untilt.apply(s, value, error);
  }

  private double zeroTerm(long terms) {
    double lambda = untilt.lambda();
    return Math.expm1(lambda * (double) terms) / Math.expm1(lambda) / (double) period;
  }

  // Each frequency stands for its mirror image too. Returns the sum of the magnitudes.
  private double applyWeights(long[] js, double[] real, double[] imaginary) {
    double decay = Math.exp(untilt.lambda());
    double loss = -Math.expm1(untilt.lambda());
    Phasor phasor = new Phasor();
    double magnitude = 0;
    for (int f = 0; f < js.length; f++) {
      phasor.set(Longs.toDouble(js[f]) / Longs.toDouble(period));
      double a = loss - decay * phasor.dip;
      double b = decay * phasor.sin;
      double scale = (2 * js[f] == period ? 1 : 2) / ((a * a + b * b) * Longs.toDouble(period));
      double next = scale * (real[f] * a - imaginary[f] * b);
      imaginary[f] = scale * (real[f] * b + imaginary[f] * a);
      real[f] = next;
      magnitude += Math.abs(real[f]) + Math.abs(imaginary[f]);
    }
    return magnitude;
  }

  private double wave(long s) {
    long x = s - untilt.anchor();
    if (table.length > 0) {
      int k = (int) (x & (period - 1));
      return RealFft.real(table, k) + RealFft.imaginary(table, k);
    }
    Phasor phasor = new Phasor();
    KahanSum sum = new KahanSum();
    for (int f = 0; f < indices.length; f++) {
      phasor.set(Phasor.fraction(indices[f], x, period));
      sum.add(re[f] * phasor.cos() + im[f] * phasor.sin);
    }
    return sum.value();
  }
}
