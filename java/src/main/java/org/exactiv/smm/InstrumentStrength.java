package org.exactiv.smm;

/**
 * How well the error instruments predict the measured dose in the treated arm, beyond the
 * covariates and modifiers. Both numbers are 0 when that arm leaves nothing to compare.
 *
 * @param statistic the F statistic for adding them to a least-squares regression
 * @param rSquared their partial R²
 */
public record InstrumentStrength(double statistic, double rSquared) {}
