package org.exactiv.rank;

import java.util.List;

/**
 * The test of one value of β.
 *
 * @param statistic T, the sum of the scores of the treated, or the studentized difference
 * @param deviate the statistic in null standard deviations from its expectation
 * @param monteCarloError the standard error of a Monte Carlo p-value; 0 for the others
 * @param visitWeights the weights in force at this β
 */
public record TestResult(
    double statistic,
    double deviate,
    double probability,
    double monteCarloError,
    List<Double> visitWeights) {
  public TestResult {
    visitWeights = List.copyOf(visitWeights);
  }
}
