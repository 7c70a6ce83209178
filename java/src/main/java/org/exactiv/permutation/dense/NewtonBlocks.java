package org.exactiv.permutation.dense;

import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.ComplexArrays;

/**
 * The untilted φ where each stratum draws few, from its first power sums by Newton's identities.
 * {@link NewtonSeries} says why the bound on the error holds.
 */
final class NewtonBlocks implements BlockTransform {
  private final List<NewtonSeries> strata;
  private final PowerSumSource source;
  private final double rounding;

  /** By stratum. */
  private final double[][] doubts;

  private final double[] roundings;

  /** By m, the power sums; and by i, the coefficients for i draws. */
  private final double[][] sumRe;

  private final double[][] sumIm;
  private final double[][] drawnRe;
  private final double[][] drawnIm;
  private final double[] stratumErrors = new double[BLOCK];

  /**
   * Each power sum may be off by the error, as a share of the number of people.
   *
   * @param rounding see {@link #rounding}
   */
  NewtonBlocks(List<NewtonSeries> strata, PowerSumSource source, double error, double rounding) {
    this.strata = strata;
    this.source = source;
    this.rounding = rounding;
    doubts = strata.stream().map(series -> series.doubts(error)).toArray(double[][]::new);
    roundings = strata.stream().mapToDouble(NewtonSeries::rounding).toArray();
    int terms = strata.stream().mapToInt(NewtonSeries::terms).max().orElse(0);
    int draws = strata.stream().mapToInt(series -> series.stratum().draws).max().orElse(0);
    sumRe = new double[terms + 1][BLOCK];
    sumIm = new double[terms + 1][BLOCK];
    drawnRe = new double[draws + 1][BLOCK];
    drawnIm = new double[draws + 1][BLOCK];
    Arrays.fill(drawnRe[0], 1);
  }

  /** The cost of one stratum at each frequency, apart from its power sums. */
  static double cost(NewtonSeries series) {
    int terms = series.terms();
    int draws = series.stratum().draws;
    return 1.1 * terms * (draws - (terms - 1) / 2.0) + 0.5 * draws + 2.0 * series.stratum().copies;
  }

  @Override
  public double rounding() {
    return rounding;
  }

  @Override
  public double turns(long j) {
    return 0;
  }

  @Override
  public void evaluate(long j, double[] re, double[] im, double[] errors) {
    Arrays.fill(re, 1);
    Arrays.fill(im, 0);
    Arrays.fill(errors, 0);
    for (int s = 0; s < strata.size(); s++) {
      NewtonSeries series = strata.get(s);
      int draws = series.stratum().draws;
      for (int m = 1; m <= series.terms(); m++) {
        source.fetch(s, m, j, sumRe[m], sumIm[m]);
      }
      Arrays.fill(stratumErrors, roundings[s]);
      for (int i = 0; i < draws; i++) {
        addModuli(stratumErrors, doubts[s][draws - i], drawnRe[i], drawnIm[i]);
        draw(series, i + 1);
      }
      for (int copy = 0; copy < series.stratum().copies; copy++) {
        scale(errors, drawnRe[draws], drawnIm[draws], stratumErrors);
        addScaled(errors, stratumErrors, re, im);
        ComplexArrays.multiply(re, im, drawnRe[draws], drawnIm[draws]);
      }
    }
  }

  private void draw(NewtonSeries series, int i) {
    Arrays.fill(drawnRe[i], 0);
    Arrays.fill(drawnIm[i], 0);
    for (int m = 1; m <= Math.min(i, series.terms()); m++) {
      double weight = Math.pow(series.radius(), m) / (m % 2 == 0 ? -i : i);
      add(drawnRe[i], weight, sumRe[m], drawnRe[i - m], -weight, sumIm[m], drawnIm[i - m]);
      add(drawnIm[i], weight, sumRe[m], drawnIm[i - m], weight, sumIm[m], drawnRe[i - m]);
    }
  }

  private static void add(
      double[] sum, double one, double[] a, double[] b, double other, double[] c, double[] d) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += one * a[f] * b[f] + other * c[f] * d[f];
    }
  }

  private static void addModuli(double[] sum, double weight, double[] re, double[] im) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += weight * (Math.abs(re[f]) + Math.abs(im[f]));
    }
  }

  private static void scale(double[] errors, double[] byRe, double[] byIm, double[] byErrors) {
    for (int f = 0; f < errors.length; f++) {
      errors[f] *= Math.sqrt(byRe[f] * byRe[f] + byIm[f] * byIm[f]) + byErrors[f];
    }
  }

  private static void addScaled(double[] sum, double[] errors, double[] byRe, double[] byIm) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += errors[f] * Math.sqrt(byRe[f] * byRe[f] + byIm[f] * byIm[f]);
    }
  }
}
