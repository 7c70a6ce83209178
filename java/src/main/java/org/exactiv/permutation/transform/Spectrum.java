package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import org.exactiv.numeric.Phasor;

/**
 * A characteristic function φ at the frequencies of a batch, with a bound on each absolute error.
 * It is held as φ − 1, so that a product of very many values near 1 loses no digits.
 */
public final class Spectrum {
  public final double[] re;
  public final double[] im;
  public final double[] errors;

  /** The function 1. */
  public Spectrum(int size) {
    re = new double[size];
    im = new double[size];
    errors = new double[size];
  }

  /** Sets φ itself, turned by an angle in whole turns. */
  public void set(int i, double real, double imaginary, double turns, double error) {
    Phasor phasor = new Phasor();
    phasor.set(turns);
    re[i] = real * phasor.cos() - imaginary * phasor.sin - 1;
    im[i] = real * phasor.sin + imaginary * phasor.cos();
    errors[i] = error + ROUNDOFF * (1 + 10 * (Math.abs(real) + Math.abs(imaginary)));
  }

  /** Becomes equal to another spectrum of the same size. */
  public void copy(Spectrum other) {
    System.arraycopy(other.re, 0, re, 0, re.length);
    System.arraycopy(other.im, 0, im, 0, re.length);
    System.arraycopy(other.errors, 0, errors, 0, re.length);
  }

  /** Multiplies by another spectrum, or by this one. */
  public void multiply(Spectrum other) {
    for (int i = 0; i < re.length; i++) {
      double a = re[i];
      double b = im[i];
      double c = other.re[i];
      double d = other.im[i];
      double mine = Math.abs(a) + Math.abs(b);
      double theirs = Math.abs(c) + Math.abs(d);
      re[i] = (a + c) + (a * c - b * d);
      im[i] = (b + d) + (a * d + b * c);
      errors[i] =
          errors[i] * (Math.sqrt((1 + c) * (1 + c) + d * d) + other.errors[i])
              + other.errors[i] * Math.sqrt((1 + a) * (1 + a) + b * b)
              + ROUNDOFF * (2 * (mine + theirs) + 3 * mine * theirs);
    }
  }

  /** Raises to a positive power. */
  public void raise(int power) {
    if (power == 1) {
      return;
    }
    Spectrum base = new Spectrum(re.length);
    base.multiply(this);
    for (int bit = Integer.highestOneBit(power) >> 1; bit > 0; bit >>= 1) {
      multiply(this);
      if ((power & bit) != 0) {
        multiply(base);
      }
    }
  }
}
