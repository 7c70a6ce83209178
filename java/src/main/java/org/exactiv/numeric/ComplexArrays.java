package org.exactiv.numeric;

/** Arithmetic on complex numbers whose real and imaginary parts lie in two arrays. */
public final class ComplexArrays {
  private ComplexArrays() {}

  /** Multiplies each of the first by the one at its place in the second. */
  public static void multiply(double[] re, double[] im, double[] byRe, double[] byIm) {
    for (int f = 0; f < re.length; f++) {
      double real = re[f] * byRe[f] - im[f] * byIm[f];
      im[f] = re[f] * byIm[f] + im[f] * byRe[f];
      re[f] = real;
    }
  }
}
