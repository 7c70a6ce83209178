package org.exactiv.smm;

import java.util.List;
import org.exactiv.work.ExactivException;

/**
 * A trial whose controls cannot get the active dose. The arrays are neither copied nor altered.
 *
 * @param treated whether each person was assigned to the treated arm
 * @param dose the measured dose; a control's is ignored and may be NaN
 * @param outcome the outcome
 * @param covariates baseline variables that adjust the outcome
 * @param errorInstruments baseline variables that predict the dose and do not modify its effect
 * @param modifiers baseline variables in which the effect is linear
 */
public record DoseTrial(
    boolean[] treated,
    Column dose,
    Column outcome,
    List<Column> covariates,
    List<Column> errorInstruments,
    List<Column> modifiers) {

  /** Variances of products hold fourth powers of the data, which must not overflow or underflow. */
  private static final double LARGEST = 1e30;

  public DoseTrial {
    covariates = List.copyOf(covariates);
    errorInstruments = List.copyOf(errorInstruments);
    modifiers = List.copyOf(modifiers);
    requireNumbers(dose, treated, true);
    for (List<Column> columns :
        List.of(List.of(outcome), covariates, errorInstruments, modifiers)) {
      for (Column column : columns) {
        requireNumbers(column, treated, false);
      }
    }
  }

  /** A trial with no baseline variables. */
  public static DoseTrial of(boolean[] treated, Column dose, Column outcome) {
    return new DoseTrial(treated, dose, outcome, List.of(), List.of(), List.of());
  }

  public DoseTrial withCovariates(Column... columns) {
    return new DoseTrial(treated, dose, outcome, List.of(columns), errorInstruments, modifiers);
  }

  public DoseTrial withErrorInstruments(Column... columns) {
    return new DoseTrial(treated, dose, outcome, covariates, List.of(columns), modifiers);
  }

  public DoseTrial withModifiers(Column... columns) {
    return new DoseTrial(treated, dose, outcome, covariates, errorInstruments, List.of(columns));
  }

  private static void requireNumbers(Column column, boolean[] treated, boolean treatedOnly) {
    double[] values = column.values();
    if (values.length != treated.length) {
      throw ExactivException.input(
          "`"
              + column.name()
              + "` has "
              + values.length
              + " values for "
              + treated.length
              + " people.");
    }
    double size = 0;
    for (int i = 0; i < values.length; i++) {
      if (treatedOnly && !treated[i]) {
        continue;
      }
      size = Math.max(size, Math.abs(values[i]));
      if (!Double.isFinite(values[i])) {
        throw ExactivException.input(
            "`"
                + column.name()
                + "` must be finite, but row "
                + (i + 1)
                + " is "
                + values[i]
                + ".");
      }
    }
    if (size > LARGEST || (size > 0 && size < 1 / LARGEST)) {
      throw ExactivException.limit(
          "The largest value of `"
              + column.name()
              + "` is "
              + size
              + " in size. Change its units to"
              + " bring that between 1e-30 and 1e30.");
    }
  }
}
