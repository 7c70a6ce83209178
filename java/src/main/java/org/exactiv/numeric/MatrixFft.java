package org.exactiv.numeric;

import java.util.Arrays;

/**
 * X(k) = Σ x[t]·exp(2πikt/n) for complex x that fit in the cache. They are laid out as a matrix,
 * whose columns are transformed, turned, and transformed again as rows. Each step is then a loop
 * along whole arrays, which the compiler vectorizes: over twice as fast as {@link RealFft}'s steps,
 * for three times the memory. For one thread.
 */
final class MatrixFft {
  private final Matrix first;
  private final Matrix second;
  private final Matrix turns;

  /** The rows of the second matrix, in the order of the first one's columns. */
  private final Matrix transposed;

  /** The twiddles exp(πik/m) for k < m start at m. */
  private final double[] cosines;

  private final double[] sines;

  private record Matrix(double[][] re, double[][] im) {
    Matrix(int rows, int columns) {
      this(new double[rows][columns], new double[rows][columns]);
    }

    int rows() {
      return re.length;
    }

    /** Where a row has to be before the columns are transformed. */
    int reversed(int row) {
      return Integer.reverse(row) >>> (Integer.numberOfLeadingZeros(rows()) + 1);
    }
  }

  /** The size is a power of two, at least 16. */
  MatrixFft(int size) {
    int rows = 1 << (Integer.numberOfTrailingZeros(size) / 2);
    int columns = size / rows;
    first = new Matrix(rows, columns);
    second = new Matrix(columns, rows);
    turns = new Matrix(rows, columns);
    transposed = new Matrix(new double[columns][], new double[columns][]);
    Arrays.setAll(transposed.re, row -> second.re[second.reversed(row)]);
    Arrays.setAll(transposed.im, row -> second.im[second.reversed(row)]);
    Phasor phasor = new Phasor();
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        phasor.set((double) (row * column) / size);
        turns.re[row][column] = phasor.cos();
        turns.im[row][column] = phasor.sin;
      }
    }
    cosines = new double[columns];
    sines = new double[columns];
    for (int at = 1; at < columns; at++) {
      int half = Integer.highestOneBit(at);
      phasor.set(0.5 * (at - half) / half);
      cosines[at] = phasor.cos();
      sines[at] = phasor.sin;
    }
  }

  /** Bounds the error of each X(k), as a share of Σ|x|: a twiddle, a product and a sum a step. */
  static double error(int size) {
    return 10 * (Integer.numberOfTrailingZeros(size) + 1) * 0x1p-53;
  }

  static double cost(double size) {
    return 0.7 * size * Math.log(size);
  }

  /** Transforms the first numbers of these arrays, and leaves 0 in their place. */
  void transform(double[] re, double[] im) {
    int columns = second.rows();
    for (int row = 0; row < first.rows(); row++) {
      System.arraycopy(re, row * columns, first.re[first.reversed(row)], 0, columns);
      System.arraycopy(im, row * columns, first.im[first.reversed(row)], 0, columns);
    }
    Arrays.fill(re, 0, first.rows() * columns, 0);
    Arrays.fill(im, 0, first.rows() * columns, 0);
    transformColumns(first, 0, first.rows());
    for (int row = 1; row < first.rows(); row++) {
      ComplexArrays.multiply(first.re[row], first.im[row], turns.re[row], turns.im[row]);
    }
    transpose(first.re, transposed.re);
    transpose(first.im, transposed.im);
    transformColumns(second, 0, columns);
  }

  /** Fills the arrays with X(k) of the latest transform, from a k on and modulo the size. */
  void read(int from, double[] re, double[] im) {
    int columns = first.rows();
    for (int at = 0; at < re.length; ) {
      int k = (from + at) & (columns * second.rows() - 1);
      int length = Math.min(re.length - at, columns - k % columns);
      System.arraycopy(second.re[k / columns], k % columns, re, at, length);
      System.arraycopy(second.im[k / columns], k % columns, im, at, length);
      at += length;
    }
  }

  private void transformColumns(Matrix matrix, int from, int rows) {
    int half = rows / 2;
    if (half > 1) {
      transformColumns(matrix, from, half);
      transformColumns(matrix, from + half, half);
    }
    for (int k = 0; k < half; k++) {
      int a = from + k;
      int b = a + half;
      join(
          matrix.re[a],
          matrix.im[a],
          matrix.re[b],
          matrix.im[b],
          cosines[half + k],
          sines[half + k]);
    }
  }

  private static void join(
      double[] evenRe, double[] evenIm, double[] oddRe, double[] oddIm, double cos, double sin) {
    for (int i = 0; i < evenRe.length; i++) {
      double turnedRe = cos * oddRe[i] - sin * oddIm[i];
      double turnedIm = cos * oddIm[i] + sin * oddRe[i];
      double re = evenRe[i];
      double im = evenIm[i];
      evenRe[i] = re + turnedRe;
      evenIm[i] = im + turnedIm;
      oddRe[i] = re - turnedRe;
      oddIm[i] = im - turnedIm;
    }
  }

  // Four rows at a time, so that each visit to a row of the target does more.
  private static void transpose(double[][] from, double[][] to) {
    for (int row = 0; row < from.length; row += 4) {
      double[] a = from[row];
      double[] b = from[row + 1];
      double[] c = from[row + 2];
      double[] d = from[row + 3];
      for (int column = 0; column < a.length; column++) {
        double[] target = to[column];
        target[row] = a[column];
        target[row + 1] = b[column];
        target[row + 2] = c[column];
        target[row + 3] = d[column];
      }
    }
  }
}
