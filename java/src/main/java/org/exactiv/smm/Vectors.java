package org.exactiv.smm;

import org.exactiv.work.Work;

/** Arithmetic on columns. Each result is a new array. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  static double mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum / values.length;
  }

  static double[] centred(double[] values) {
    double mean = mean(values);
    double[] result = new double[values.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[i] - mean;
    }
    return result;
  }

  static double[] product(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = a[i] * b[i];
    }
    return result;
  }

  /** The sum of the columns, each times its weight. */
  static double[] combine(double[] weights, double[]... columns) {
    double[] result = new double[columns[0].length];
    for (int j = 0; j < columns.length; j++) {
      double weight = weights[j];
      double[] column = columns[j];
      for (int i = 0; i < result.length; i++) {
        result[i] += weight * column[i];
      }
    }
    return result;
  }

  /** a − factor · b. */
  static double[] less(double[] a, double factor, double[] b) {
    return combine(new double[] {1, -factor}, a, b);
  }

  /** The inner products of every pair of columns. */
  static double[][] gram(double[][] columns, Work work) {
    double[][] gram = new double[columns.length][columns.length];
    for (int j = 0; j < columns.length; j++) {
      for (int k = 0; k <= j; k++) {
        work.checkCancelled();
        gram[j][k] = dot(columns[j], columns[k]);
        gram[k][j] = gram[j][k];
      }
    }
    return gram;
  }
}
