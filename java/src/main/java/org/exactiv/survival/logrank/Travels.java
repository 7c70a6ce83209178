package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.permutation.Drift;

/**
 * Bounds on how far the scores have moved, from bounds on Σ |Δq| in each stratum. Half of that has
 * each sign, so no score moves farther than a half, and the squares add up to at most half its own.
 */
final class Travels {
  private final double leverage;
  private final double[] ofStratum;
  private double total;
  private double squares;
  private double largest;

  Travels(LogRankScorer scorer) {
    leverage = scorer.leverage();
    ofStratum = new double[scorer.design().blocks()];
  }

  void add(int stratum, double travel) {
    total += travel;
    squares += travel * (2 * ofStratum[stratum] + travel);
    ofStratum[stratum] += travel;
    largest = Math.max(largest, ofStratum[stratum]);
  }

  Drift drift() {
    return new Drift(total * leverage, Math.sqrt(squares / 2), largest / 2);
  }

  void clear() {
    Arrays.fill(ofStratum, 0);
    total = 0;
    squares = 0;
    largest = 0;
  }
}
