package org.exactiv.smm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;

/** The slow twin: each estimating function, evaluated person by person from its definition. */
final class PlainSmm {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private final double[] outcome;
  private final double[] dose;
  private final double[] arm;
  private final double[] fitted;
  private final double armSquare;
  private final double ratio;

  PlainSmm(DoseTrial trial) {
    double[] z = new double[trial.treated().length];
    Arrays.setAll(z, i -> trial.treated()[i] ? 1 : 0);
    List<double[]> baseline = new ArrayList<>();
    trial.covariates().forEach(x -> baseline.add(x.values()));
    trial.errorInstruments().forEach(t -> baseline.add(t.values()));
    List<double[]> all = new ArrayList<>(baseline);
    all.add(z);
    trial.errorInstruments().forEach(t -> all.add(Vectors.product(z, t.values())));
    double[] exposure = Vectors.product(z, trial.dose().values());
    outcome = residuals(trial.outcome().values(), baseline);
    dose = residuals(exposure, baseline);
    arm = residuals(z, baseline);
    fitted = residuals(Vectors.less(exposure, 1, residuals(exposure, all)), baseline);
    armSquare = StatUtils.mean(Vectors.product(arm, arm));
    ratio = StatUtils.mean(Vectors.product(fitted, arm)) / armSquare;
  }

  /** The ψ that solves the equation for ψ at a known δ. */
  double effectAt(double delta) {
    double atZero = StatUtils.mean(times(fitted, 0, 0));
    return atZero / (atZero - StatUtils.mean(times(fitted, 1, delta)));
  }

  double adjusted() {
    double atZero = StatUtils.mean(times(fitted, 0, profile(0)));
    return atZero / (atZero - StatUtils.mean(times(fitted, 1, profile(1))));
  }

  double standardError() {
    return error(times(fitted, effectAt(0), 0)) / StatUtils.mean(Vectors.product(fitted, dose));
  }

  /** J(ψ, κ). */
  double adjustedError(double psi, double kappa) {
    double[] g = Vectors.less(fitted, ratio, arm);
    return error(times(g, psi, kappa)) / StatUtils.mean(Vectors.product(g, dose));
  }

  double profile(double psi) {
    return -StatUtils.mean(times(arm, psi, 0)) / armSquare;
  }

  double improvedStatistic(double psi, ErrorBounds bounds) {
    double k = profile(psi);
    double s = error(times(arm, psi, k)) / armSquare;
    double l = (Math.min(psi * bounds.low(), psi * bounds.high()) - k) / s;
    double u = (Math.max(psi * bounds.low(), psi * bounds.high()) - k) / s;
    double p = NORMAL.cumulativeProbability(u) - NORMAL.cumulativeProbability(l);
    double g = p + (NORMAL.density(l) - NORMAL.density(u)) * k / s;
    double[] score = times(fitted, psi, p * k);
    return StatUtils.mean(score) / error(Vectors.less(score, g * ratio, times(arm, psi, k)));
  }

  boolean accepts(Term term, double psi, ErrorBounds bounds, double level) {
    double alpha = 1 - level;
    if (term == Term.IMPROVED) {
      return Math.abs(improvedStatistic(psi, bounds)) < quantile(alpha);
    }
    double epsilon = 0.5 * alpha * Math.abs(psi) / (1 + Math.abs(psi));
    double k = profile(psi);
    double reach = quantile(epsilon) * error(times(arm, psi, k)) / armSquare;
    double low = Math.max(k - reach, Math.min(psi * bounds.low(), psi * bounds.high()));
    double high = Math.min(k + reach, Math.max(psi * bounds.low(), psi * bounds.high()));
    double first = statistic(psi, low);
    double last = statistic(psi, high);
    return low <= high
        && (first * last <= 0
            || Math.min(Math.abs(first), Math.abs(last)) < quantile(alpha - epsilon));
  }

  private double statistic(double psi, double kappa) {
    double[] score = times(fitted, psi, kappa);
    return StatUtils.mean(score) / error(score);
  }

  private double[] times(double[] weight, double psi, double kappa) {
    double[] values = new double[weight.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = weight[i] * (outcome[i] - psi * dose[i] + kappa * arm[i]);
    }
    return values;
  }

  private static double quantile(double alpha) {
    return NORMAL.inverseCumulativeProbability(1 - alpha / 2);
  }

  private static double error(double[] values) {
    double[] deviations = Vectors.centred(values);
    return Math.sqrt(Vectors.dot(deviations, deviations)) / values.length;
  }

  private static double[] residuals(double[] values, List<double[]> columns) {
    OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
    fit.newSampleData(
        values,
        MatrixUtils.createRealMatrix(columns.toArray(new double[0][])).transpose().getData());
    return fit.estimateResiduals();
  }
}
