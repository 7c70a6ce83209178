package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.permutation.Drift;

/** Bounds on how far the scores have moved, from running bounds on Σ |Δq| in each stratum. */
final class Travels {
  private final LogRankScorer scorer;
  private final double[] ofStratum;
  private double total;
  private double squares;
  private double largest;

  Travels(LogRankScorer scorer) {
    this.scorer = scorer;
    ofStratum = new double[scorer.design().blocks()];
  }

  void add(int stratum, double travel) {
    total += travel;
    squares += travel * (2 * ofStratum[stratum] + travel);
    ofStratum[stratum] += travel;
    largest = Math.max(largest, ofStratum[stratum]);
  }

  Drift drift() {
    return scorer.drift(total, Math.sqrt(squares), largest);
  }

  void clear() {
    Arrays.fill(ofStratum, 0);
    total = 0;
    squares = 0;
    largest = 0;
  }
}
