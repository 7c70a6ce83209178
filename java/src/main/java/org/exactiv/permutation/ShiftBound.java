package org.exactiv.permutation;

import org.exactiv.permutation.urn.PoissonSampling;

/**
 * How far a change Δq in the scores is likely to move S, over shuffles of 0 and 1. The move is X =
 * Σ (h − π)·Δq, and the best of these inequalities bounds it.
 *
 * <ul>
 *   <li>Azuma's. As a stratum's assignments are revealed, each moves the expectation of X within a
 *       range of |Δq less the mean Δq still to come|. Averaged over all orders of n units, the
 *       squares of these add up to at most (1 + H/(n − 1))·Σ Δq², where H is the (n − 1)th harmonic
 *       number. So they do in some order.
 *   <li>Bernstein's, for the smaller arm drawn with replacement, whose sum is the more variable.
 *   <li>Hoeffding's for independent coins, with twice their variance. The assignments are
 *       negatively associated, so Δq can be split by sign, and the parts joined by Cauchy–Schwarz.
 *   <li>Hoeffding's and Bernstein's for independent coins, divided by the chance that those treat
 *       the right numbers. That is sharpest with few strata and a rare arm.
 * </ul>
 *
 * @param subGaussian a c with log E exp(ηX) ≤ c·η²·Σ Δq², from the first or the third
 * @param share the greatest that a stratum has in its smaller arm
 * @param coinConstant the greatest c of a single coin
 * @param coinVariance at least the variance of every coin
 * @param rarity at least −log of the chance that the coins treat the right numbers
 */
record ShiftBound(
    double subGaussian, double share, double coinConstant, double coinVariance, double rarity) {
  static ShiftBound of(Randomization randomization) {
    double rarity = 0;
    int smallest = Integer.MAX_VALUE;
    for (int s = 0; s < randomization.strata(); s++) {
      // Stirling's series gives a binomial's mean a chance of at least 1/√(8nπ(1 − π)).
      double share = randomization.mean(s);
      rarity += Math.log(Math.max(1, 8 * randomization.size(s) * share * (1 - share))) / 2;
      smallest = Math.min(smallest, randomization.size(s));
    }
    double others = Math.max(1, smallest - 1);
    double revealed = (1 + (1 + Math.log(others)) / others) / 8;
    double coin = PoissonSampling.subGaussianConstant(randomization.evenestShare());
    return new ShiftBound(
        Math.min(revealed, 2 * coin),
        randomization.evenestShare(),
        coin,
        randomization.largestVarianceFactor(),
        rarity);
  }

  /** An s with P(X > s) ≤ exp(−exponent). */
  double likely(Drift drift, double exponent) {
    double conditioned = exponent + rarity;
    double hoeffding =
        2 * drift.norm() * Math.sqrt(Math.min(subGaussian * exponent, coinConstant * conditioned));
    return Math.min(
        hoeffding,
        Math.min(bernstein(drift, share, exponent), bernstein(drift, coinVariance, conditioned)));
  }

  // No term is further from its mean than twice the largest change.
  private static double bernstein(Drift drift, double variance, double exponent) {
    return drift.norm() * Math.sqrt(2 * variance * exponent) + 2 * drift.largest() * exponent / 3;
  }
}
