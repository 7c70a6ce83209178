package org.exactiv.permutation.fourier;

import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Longs;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;

/**
 * Bounds on the mean of a sawtooth of period M in a variable X, from the first N frequencies of its
 * transform φ.
 *
 * <p>Vaaler's polynomial of degree N differs from the sawtooth by at most Fejér's kernel over 2N +
 * 2 (Vaaler 1985, Theorem 18), and the means of both are sums over φ. Under a tilt the function is
 * exp(λy) on [0, M): a mixture of sawteeth, whose errors add.
 */
final class SawtoothSeries {
  /**
   * A query turns once for each aligned block of this many frequencies, and within it by a table.
   */
  private static final int BLOCK = 64;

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

  /** Takes over the arrays of φ, whose error becomes that of every mean. */
  SawtoothSeries(double lambda, long degree, SparseSpectrum spectrum) {
    period = spectrum.period();
    indices = spectrum.indices();
    valueCos = spectrum.re();
    valueSin = spectrum.im();
    spreadCos = new double[indices.length];
    spreadSin = new double[indices.length];
    double decay = -lambda * (double) period;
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
    error = spectrum.error() + 32 * BLOCK * BoundedValue.ROUNDOFF * magnitude;
  }

  /** The cost of the coefficients and of the queries, with this many frequencies. */
  static double cost(long terms) {
    return (20 + 3.0 * CostedMethod.QUERIES) * (double) terms;
  }

  /** Without a tilt, the chance that X is at most x, if it lies within a period of x. */
  BoundedValue chanceAtMost(long x, double mean) {
    BoundedValue series = meanAt(x);
    double centred = ((double) x + 0.5 - mean) / (double) period;
    return new BoundedValue(series.value() + centred, series.error());
  }

  /** Without a tilt, the chance that X is above one value and at most another, modulo M. */
  BoundedValue chanceBetween(long above, long atMost) {
    BoundedValue first = meanAt(above);
    BoundedValue last = meanAt(atMost);
    return new BoundedValue(
        last.value() - first.value() + (double) (atMost - above) / (double) period,
        first.error() + last.error());
  }

  /** The mean of the sawtooth at y = x + ½ − X. */
  BoundedValue meanAt(long x) {
    long twice = 2 * x + 1;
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
