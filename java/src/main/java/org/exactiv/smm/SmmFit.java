package org.exactiv.smm;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A fitted structural mean model.
 *
 * @param estimates those that exist for the trial and the options, in the order of {@link Term}
 * @param covariance the joint sandwich covariance of the estimates that have a standard error
 * @param residuals of the standard fit, and of the adjusted fit if it exists
 * @param meanDose the mean measured dose of the treated arm
 * @param strength present when the trial has an error instrument
 * @param equations present when the adjusted fit exists and there are no modifiers; they give a
 *     sensitivity analysis over the bounds without a refit
 * @param cautions reasons to read the fit with care
 */
public record SmmFit(
    List<Estimate> estimates,
    double[][] covariance,
    Map<Term, double[]> residuals,
    double meanDose,
    Optional<InstrumentStrength> strength,
    Optional<ScoreEquations> equations,
    List<Caution> cautions) {

  /** The term's estimate, where every modifier is 0. */
  public Optional<Estimate> estimate(Term term) {
    return estimates.stream().filter(estimate -> estimate.term() == term).findFirst();
  }
}
