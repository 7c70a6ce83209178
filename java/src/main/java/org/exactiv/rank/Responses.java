package org.exactiv.rank;

import java.util.function.IntToDoubleFunction;
import org.exactiv.trial.LeastSquares;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * The outcome y and dose d of each row of a {@link Design}, such that y − β·d is what gets scored.
 * Adjusting for covariates and aligning are linear, so they are done once and not at each β.
 */
record Responses(Scale outcome, Scale dose) {
  /** A regression leaves larger rounding errors than a single operation. */
  private static final double REGRESSION_ERROR = 16;

  static Responses of(Trial trial, Design design, Work work) {
    Scale outcome = Scale.of(column(design, trial::outcome));
    Scale dose = Scale.of(column(design, trial::dose));
    double steepest = outcome.largest() / Math.min(1, dose.typical());
    if (steepest * (1 + dose.largest() / dose.typical()) > 1e280) {
      throw ExactivException.input(
          "The outcome is too large for the dose: their ratios overflow. Change their units.");
    }
    if (trial.covariates() == 0 || design.rows().length == 0) {
      return new Responses(outcome, dose);
    }
    double[][] covariates = new double[trial.covariates()][];
    for (int c = 0; c < covariates.length; c++) {
      int index = c;
      covariates[c] = column(design, row -> trial.covariate(index, row));
    }
    LeastSquares regression = LeastSquares.on(design.rows().length, covariates, work);
    if (regression.spans(column(design, trial::assigned))) {
      throw ExactivException.input(
          "The covariates determine the arm, so they cannot all date from before randomization, or"
              + " there are too many for so few people. Leave some out.");
    }
    return new Responses(residuals(outcome, regression), residuals(dose, regression));
  }

  /** Each value less the mean of its stratum and visit. */
  Responses aligned(Design design) {
    return new Responses(centred(outcome, design), centred(dose, design));
  }

  /** From the user's units of β to those of these columns. */
  double toInner(double beta) {
    return Scale.shift(beta, outcome.exponent() - dose.exponent());
  }

  /** From the units of these columns to the user's. */
  double toOuter(double beta) {
    return Scale.shift(beta, dose.exponent() - outcome.exponent());
  }

  private static double[] column(Design design, IntToDoubleFunction value) {
    double[] column = new double[design.rows().length];
    for (int i = 0; i < column.length; i++) {
      column[i] = value.applyAsDouble(design.rows()[i]);
    }
    return column;
  }

  private static Scale residuals(Scale scale, LeastSquares regression) {
    double[] values = scale.values();
    if (regression.spans(values)) {
      return scale.calculated(new double[values.length], 1);
    }
    double size = 0;
    for (double value : values) {
      size += Math.abs(value) / values.length;
    }
    return scale.calculated(regression.residuals(values), REGRESSION_ERROR * size);
  }

  private static Scale centred(Scale scale, Design design) {
    double[] values = scale.values();
    double[] centred = new double[values.length];
    for (int block = 0; block < design.blocks(); block++) {
      int from = design.blockStart()[block];
      int to = design.blockStart()[block + 1];
      // From the block's least value, whole numbers stay exact up to the one division.
      double least = values[from];
      for (int i = from; i < to; i++) {
        least = Math.min(least, values[i]);
      }
      double sum = 0;
      for (int i = from; i < to; i++) {
        sum += values[i] - least;
      }
      for (int i = from; i < to; i++) {
        centred[i] = ((to - from) * (values[i] - least) - sum) / (to - from);
      }
    }
    return scale.calculated(centred, Scale.typicalSize(centred));
  }
}
