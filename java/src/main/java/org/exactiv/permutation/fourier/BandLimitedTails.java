package org.exactiv.permutation.fourier;

import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Longs;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Tails;

/**
 * Bounds on the tails from the first N frequencies of a period M, however fine the lattice of S.
 *
 * <p>Vaaler's polynomial of degree N differs from the sawtooth by at most Fejér's kernel over 2N +
 * 2 (Vaaler 1985, Theorem 18). The means of both are sums over φ, and a tail is the mean of a
 * sawtooth in y = s + ½ − S, as in {@link FourierTails}. Under a tilt the function is exp(λy) on
 * [0, M): a mixture of sawteeth, whose errors add. The bounds are about as far apart as the chance
 * of M/N neighbouring values of S.
 */
final class BandLimitedTails implements Tails {
  /**
   * A query turns once for each aligned block of this many frequencies, and within it by a table.
   */
  private static final int BLOCK = 64;

  private final Tilt.Untilt untilt;
  private final double mean;
  private final FourierTails.Window window;
  private final long period;
  private final long[] indices;

  /** The coefficients of cos θx and sin θx in the approximation, and in the bound on its error. */
  private final double[] valueCos;

  private final double[] valueSin;
  private final double[] spreadCos;
  private final double[] spreadSin;
  private final double valueConstant;
  private final double spreadConstant;
  private final double error;

  /** Takes over the arrays of φ, whose error covers the window and the transform. */
  BandLimitedTails(Tilt tilt, FourierTails.Window window, long degree, SparseSpectrum spectrum) {
    this.window = window;
    untilt = tilt.untilt();
    mean = tilt.mean;
    period = spectrum.period();
    indices = spectrum.indices();
    valueCos = spectrum.re();
    valueSin = spectrum.im();
    spreadCos = new double[indices.length];
    spreadSin = new double[indices.length];
    double decay = -tilt.lambda * (double) period;
    double jump = decay == 0 ? 1 : -Math.expm1(-decay);
    double unit = 1 / (degree + 1.0);
    valueConstant = decay == 0 ? 0.5 : jump / decay;
    spreadConstant = unit * jump * (decay == 0 ? 0.5 : 1);
    Phasor phasor = new Phasor();
    double magnitude = 1;
    for (int f = 0; f < indices.length; f++) {
      double index = Longs.toDouble(indices[f]);
      double t = index * unit;
      phasor.set(t / 2);
      double vaaler = Math.PI * t * (1 - t) * phasor.cos() / phasor.sin + t;
      double fejer = (1 - t) * unit;
      // The function's Fourier coefficient is a − ib.
      double angle = Phasor.RADIANS * index;
      double scale = jump / (decay * decay + angle * angle);
      double a = scale * decay;
      double b = scale * angle;
      double re = valueCos[f];
      double im = valueSin[f];
      double cos = a * re - b * im;
      double sin = a * im + b * re;
      valueCos[f] = 2 * vaaler * cos;
      valueSin[f] = 2 * vaaler * sin;
      spreadCos[f] = fejer * (jump * re + decay * cos);
      spreadSin[f] = fejer * (jump * im + decay * sin);
      magnitude += (Math.abs(re) + Math.abs(im)) * (2 * (a + b) + 3 * fejer);
    }
    double rounding = 32 * BLOCK * BoundedValue.ROUNDOFF * magnitude;
    error = spectrum.error() + rounding + tilt.meanError / (double) period;
  }

  /** The cost of the coefficients and of the queries, with this many frequencies. */
  static double cost(long terms) {
    return (20 + 3.0 * CostedMethod.QUERIES) * (double) terms;
  }

  @Override
  public BoundedValue atMost(long s) {
    if (untilt.lambda() != 0) {
      return tilted(s);
    }
    if (s < window.low() || s > window.high()) {
      return new BoundedValue(s < window.low() ? 0 : 1, error);
    }
    // Past the reach of the period, a tail is at most the last one within it.
    long served = Math.max(window.high() - period + 1, Math.min(window.low() + period - 1, s));
    BoundedValue series = series(served);
    double centred = ((double) (served - untilt.anchor()) + 0.5 - mean) / (double) period;
    BoundedValue tail = new BoundedValue(series.value() + centred, series.error());
    return served == s
        ? tail
        : BoundedValue.between(s < served ? 0 : tail.low(), s < served ? tail.high() : 1);
  }

  private BoundedValue tilted(long s) {
    if (s < window.low() || s > window.high()) {
      return BoundedValue.UNKNOWN;
    }
    BoundedValue series = series(s);
    double wrapped = Math.exp(untilt.lambda() * (double) (period - (window.high() - s)));
    double half = Math.exp(-untilt.lambda() / 2);
    return untilt.apply(s, half * series.value(), half * (series.error() + wrapped));
  }

  private BoundedValue series(long s) {
    long twice = 2 * (s - untilt.anchor()) + 1;
    Phasor phasor = new Phasor();
    phasor.set(Phasor.fraction(1, twice, 2 * period));
    double[] cosines = new double[BLOCK];
    double[] sines = new double[BLOCK];
    cosines[0] = 1;
    for (int i = 1; i < BLOCK; i++) {
      cosines[i] = cosines[i - 1] * phasor.cos() - sines[i - 1] * phasor.sin;
      sines[i] = cosines[i - 1] * phasor.sin + sines[i - 1] * phasor.cos();
    }
    KahanSum value = new KahanSum();
    KahanSum spread = new KahanSum();
    for (int f = 0; f < indices.length; ) {
      long first = indices[f] & -BLOCK;
      phasor.set(Phasor.fraction(first, twice, 2 * period));
      double values = 0;
      double spreads = 0;
      for (; f < indices.length && (indices[f] & -BLOCK) == first; f++) {
        int i = (int) indices[f] & (BLOCK - 1);
        double cos = phasor.cos() * cosines[i] - phasor.sin * sines[i];
        double sin = phasor.cos() * sines[i] + phasor.sin * cosines[i];
        values += valueCos[f] * cos + valueSin[f] * sin;
        spreads += spreadCos[f] * cos + spreadSin[f] * sin;
      }
      value.add(values);
      spread.add(spreads);
    }
    return new BoundedValue(valueConstant + value.value(), spreadConstant + spread.value() + error);
  }
}
