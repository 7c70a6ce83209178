package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.permutation.Drift;

/**
 * Bounds on how far the scores have moved in a sweep since its anchor.
 *
 * <p>Running bounds on Σ |Δq| in each stratum give one bound on their norm. But a plain swap of two
 * lines moves the scores on those lines, and all others by far less. Kept line by line, such moves
 * add up in squares, which is far closer where the risk sets are large.
 */
final class SweepDrift {
  private final LogRankScorer scorer;
  private final double[] travelOfStratum;
  private double travel;
  private double travelSquares;
  private double largestTravel;

  /** Over people: Σ Δq² of the moves kept in the lines, and a bound on the norm of all others. */
  private double squares;

  private double rest;

  /** A line's move counts only if it is of this round. */
  private int round;

  SweepDrift(LogRankScorer scorer) {
    this.scorer = scorer;
    travelOfStratum = new double[scorer.design().blocks()];
  }

  /** Any change in a stratum's scores, by a bound on its Σ |Δq|. People may have changed lines. */
  void add(int stratum, double more) {
    addTravel(stratum, more);
    rest += Math.sqrt(squares) + more * Math.sqrt(0.5);
    squares = 0;
    round++;
  }

  /**
   * Half of a plain swap: those on one line enter or leave the risk set of the other.
   *
   * @param smaller that risk set without them
   * @param sign −1 if they enter, and 1 if they leave
   */
  void addPassing(LineState passing, LineState passed, long smaller, int sign) {
    int events = Tally.people(passed.events);
    if (events == 0) {
      return;
    }
    int people = Tally.people(passing.standing);
    double step = (double) events / (Tally.people(smaller) + people);
    addTravel(passed.stratum, 2 * people * step);
    rest += people * step / Math.sqrt(Tally.people(smaller));
    double before = passing.round == round ? passing.moved : 0;
    passing.round = round;
    passing.moved = before + sign * step;
    squares = Math.abs(squares + people * (passing.moved + before) * sign * step);
  }

  private void addTravel(int stratum, double more) {
    travel += more;
    travelSquares += more * (2 * travelOfStratum[stratum] + more);
    travelOfStratum[stratum] += more;
    largestTravel = Math.max(largestTravel, travelOfStratum[stratum]);
  }

  Drift drift() {
    Drift byTravel = scorer.drift(travel, Math.sqrt(travelSquares), largestTravel);
    double norm = Math.min(byTravel.norm(), scorer.normOfUnits(Math.sqrt(squares) + rest));
    return new Drift(byTravel.shift(), norm, Math.min(byTravel.largest(), norm));
  }

  void clear() {
    Arrays.fill(travelOfStratum, 0);
    travel = 0;
    travelSquares = 0;
    largestTravel = 0;
    squares = 0;
    rest = 0;
    round++;
  }
}
