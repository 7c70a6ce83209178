package org.exactiv.binary;

import java.util.List;

/**
 * The likelihood-ratio test of no effect among compliers.
 *
 * @param statistic G, the ratio of the two likelihoods; small values speak against the hypothesis
 * @param nullLikelihood the greatest likelihood of a latent table with nobody helped or hurt
 * @param maxLikelihood the greatest likelihood of any latent table
 * @param populations how many null populations fit the data
 * @param worst a null population with the greatest p-value
 * @param profile for each pair of never-taker totals, the population with the greatest p-value; the
 *     total with failures varies fastest
 */
public record LikelihoodRatioFit(
    double statistic,
    double nullLikelihood,
    double maxLikelihood,
    long populations,
    NullPopulation worst,
    List<NullPopulation> profile) {
  /** The totals over both arms that fix a population with no effect, and the p-value in it. */
  public record NullPopulation(
      int neverTakerFailures,
      int neverTakerSuccesses,
      int alwaysTakerFailures,
      int alwaysTakerSuccesses,
      double pValue) {}

  public LikelihoodRatioFit {
    profile = List.copyOf(profile);
  }

  /** The greatest p-value over all null populations. */
  public double pValue() {
    return worst.pValue();
  }
}
