package org.exactiv.permutation;

/**
 * What a {@link Drift} costs. If the scores change by Δq, S changes by X = Σ (h − π)·Δq, and the
 * new tail at t lies between the old tails at t ± slack, give or take the risk on one side.
 *
 * @param risk at least the chance that X passes the slack in a given direction
 */
record Leeway(double slack, double risk) {
  /** The risks that are tried, as fractions of the tail probability. */
  private static final double[] RISKS = {0.5, 0.03, 1e-3, 3e-5, 1e-6, 1e-8};

  /** The one that should leave the closest bounds on a critical value. */
  static Leeway of(Randomization randomization, Drift drift, double probability, double deviation) {
    double slack = randomization.largestShift(drift);
    double risk = 0;
    double leastLoss = slack;
    for (double fraction : RISKS) {
      // What a risk costs in the quantile is only guessed: the guess picks among valid bounds.
      double cost = 0.55 * fraction * deviation;
      if (cost >= leastLoss) {
        continue;
      }
      double chance = fraction * Math.min(probability, 1 - probability);
      double likely = randomization.shifts().likely(drift, -Math.log(chance));
      double loss = likely + cost;
      if (loss < leastLoss) {
        leastLoss = loss;
        slack = likely;
        risk = chance;
      }
    }
    return new Leeway(slack, risk);
  }
}
