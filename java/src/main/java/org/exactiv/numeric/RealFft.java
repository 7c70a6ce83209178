package org.exactiv.numeric;

import java.util.Arrays;

/**
 * X(k) = Σ x[t]·exp(2πikt/n) for real x, in place. Commons Math builds its twiddles by recurrence,
 * which has no useful error bound, and transforms real data as complex.
 */
public final class RealFft {
  /** A sparse input has many short stretches of zeros, which are their own transform. */
  private static final double[] ZEROS = new double[2048];

  private final int size;

  /** The twiddles exp(2πik/m) for k < m/4 start at m/2, real and imaginary parts in turn. */
  private final double[] twiddles;

  /** The size is a power of two, at least 8. */
  public RealFft(int size) {
    this.size = size;
    twiddles = new double[size];
    Phasor phasor = new Phasor();
    twiddles[size / 2] = 1;
    for (int k = 1; k <= size / 8; k++) {
      phasor.set((double) k / size);
      twiddles[size - 2 * k] = phasor.sin;
      twiddles[size - 2 * k + 1] = phasor.cos();
      twiddles[size / 2 + 2 * k] = phasor.cos();
      twiddles[size / 2 + 2 * k + 1] = phasor.sin;
    }
    for (int at = size / 2 - 2; at >= 2; at -= 2) {
      twiddles[at] = twiddles[2 * at];
      twiddles[at + 1] = twiddles[2 * at + 1];
    }
  }

  /** The least valid size that is at least this large. */
  public static long sizeFor(double least) {
    return Long.highestOneBit((long) Math.ceil(Math.max(8, least)) - 1) << 1;
  }

  public static double cost(double size) {
    return size * (2 + 0.5 * Math.log(size));
  }

  /** Bounds the error of each X(k), as a share of Σ|x|. */
  public static double error(int size) {
    return 6 * (Integer.numberOfTrailingZeros(size) + 2) * 0x1p-53;
  }

  /** Re X(k) of a transformed array, for k below its length. */
  public static double real(double[] x, int k) {
    return 2 * k == x.length ? x[1] : x[2 * Math.min(k, x.length - k)];
  }

  /** Im X(k) of a transformed array, for k below its length. */
  public static double imaginary(double[] x, int k) {
    if (k == 0 || 2 * k == x.length) {
      return 0;
    }
    return 2 * k < x.length ? x[2 * k + 1] : -x[2 * (x.length - k) + 1];
  }

  /**
   * Adds to x[t], for t modulo the size. The input is kept in the order that the transform needs:
   * most are sparse, and reordering a long one afterwards costs as much as transforming it.
   */
  public void add(double[] x, long t, double value) {
    int pair = Integer.reverse((int) t >>> 1) >>> (Integer.numberOfLeadingZeros(size / 2) + 1);
    x[2 * pair + ((int) t & 1)] += value;
  }

  /** Transforms an array that was filled by {@link #add}. */
  public void transform(double[] x) {
    int half = size / 2;
    complex(x, 0, half);
    double even = x[0];
    x[0] = even + x[1];
    x[1] = even - x[1];
    for (int a = 2; a < half; a += 2) {
      int b = size - a;
      double evenRe = 0.5 * (x[a] + x[b]);
      double evenIm = 0.5 * (x[a + 1] - x[b + 1]);
      double oddRe = 0.5 * (x[a + 1] + x[b + 1]);
      double oddIm = 0.5 * (x[b] - x[a]);
      double re = twiddles[half + a] * oddRe - twiddles[half + a + 1] * oddIm;
      double im = twiddles[half + a] * oddIm + twiddles[half + a + 1] * oddRe;
      x[a] = evenRe + re;
      x[a + 1] = evenIm + im;
      x[b] = evenRe - re;
      x[b + 1] = im - evenIm;
    }
  }

  // Radix 4, depth first, on `count` complex numbers in bit-reversed order.
  private void complex(double[] x, int from, int count) {
    int end = from + 2 * count;
    if (2 * count <= ZEROS.length && Arrays.equals(x, from, end, ZEROS, 0, 2 * count)) {
      return;
    }
    int quarter = count / 2;
    for (int part = from; part < end && count > 4; part += quarter) {
      switch (count) {
        case 8 -> ofTwo(x, part);
        case 16 -> ofFour(x, part);
        default -> complex(x, part, count / 4);
      }
    }
    join(x, from, quarter);
  }

  private static void ofTwo(double[] x, int a) {
    double re = x[a + 2];
    double im = x[a + 3];
    x[a + 2] = x[a] - re;
    x[a + 3] = x[a + 1] - im;
    x[a] += re;
    x[a + 1] += im;
  }

  private static void ofFour(double[] x, int a) {
    ofTwo(x, a);
    ofTwo(x, a + 4);
    double sumRe = x[a + 4];
    double sumIm = x[a + 5];
    double gapRe = x[a + 6];
    double gapIm = x[a + 7];
    x[a + 4] = x[a] - sumRe;
    x[a + 5] = x[a + 1] - sumIm;
    x[a + 6] = x[a + 2] + gapIm;
    x[a + 7] = x[a + 3] - gapRe;
    x[a] += sumRe;
    x[a + 1] += sumIm;
    x[a + 2] -= gapIm;
    x[a + 3] += gapRe;
  }

  // Makes one transform of four that each take up a quarter of its place.
  private void join(double[] x, int from, int quarter) {
    for (int k = 0; k < quarter; k += 2) {
      int a = from + k;
      int b = a + quarter;
      int c = b + quarter;
      int d = c + quarter;
      double cos = twiddles[quarter + k];
      double sin = twiddles[quarter + k + 1];
      double cos2 = (cos - sin) * (cos + sin);
      double sin2 = 2 * cos * sin;
      double secondRe = cos2 * x[b] - sin2 * x[b + 1];
      double secondIm = cos2 * x[b + 1] + sin2 * x[b];
      double fourthRe = cos2 * x[d] - sin2 * x[d + 1];
      double fourthIm = cos2 * x[d + 1] + sin2 * x[d];
      double sumRe = cos * (x[c] + fourthRe) - sin * (x[c + 1] + fourthIm);
      double sumIm = cos * (x[c + 1] + fourthIm) + sin * (x[c] + fourthRe);
      double gapRe = cos * (x[c] - fourthRe) - sin * (x[c + 1] - fourthIm);
      double gapIm = cos * (x[c + 1] - fourthIm) + sin * (x[c] - fourthRe);
      double re = x[a];
      double im = x[a + 1];
      x[a] = re + secondRe + sumRe;
      x[a + 1] = im + secondIm + sumIm;
      x[c] = re + secondRe - sumRe;
      x[c + 1] = im + secondIm - sumIm;
      x[b] = re - secondRe - gapIm;
      x[b + 1] = im - secondIm + gapRe;
      x[d] = re - secondRe + gapIm;
      x[d + 1] = im - secondIm - gapRe;
    }
  }
}
