package org.exactiv.compare;

import org.exactiv.work.ExactivException;

/**
 * Who counts as having followed the protocol, by their mean dose over the visits with an outcome.
 *
 * @param treatedLeast the least mean dose of someone who took the treatment
 * @param controlMost the most that a control may take; one who takes exactly {@code treatedLeast}
 *     took the treatment, even if the two limits are equal
 */
public record Protocol(double treatedLeast, double controlMost) {
  /** A mean this close to a limit, relatively, is on it: 1 − 0.9 is not quite 0.1 in binary. */
  private static final double ROUNDING = 1e-12;

  public Protocol {
    if (!Double.isFinite(treatedLeast) || !Double.isFinite(controlMost)) {
      throw ExactivException.input("The threshold must be a finite number.");
    }
  }

  /**
   * A threshold in (0, 1] is a share of the full dose, and a control may take 1 less that share.
   * Any other is in units with no full dose, and a control must stay below it.
   */
  public static Protocol at(double threshold) {
    return new Protocol(threshold, threshold > 0 && threshold <= 1 ? 1 - threshold : threshold);
  }

  boolean tookTreatment(double meanDose) {
    return meanDose >= treatedLeast - ROUNDING * Math.abs(treatedLeast);
  }

  boolean followed(boolean treated, double meanDose) {
    if (treated) {
      return tookTreatment(meanDose);
    }
    return controlMost == treatedLeast
        ? !tookTreatment(meanDose)
        : meanDose <= controlMost + ROUNDING * Math.abs(controlMost);
  }
}
