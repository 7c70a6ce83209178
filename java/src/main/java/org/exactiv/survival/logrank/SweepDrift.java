package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.permutation.Drift;

/**
 * Bounds on how far the scores have moved in a sweep since its anchor.
 *
 * <p>Running bounds on Σ |Δq| in each stratum give one bound on their norm. But a plain swap of two
 * lines moves the scores on those lines, and all others by far less. Kept line by line, such moves
 * add up in squares, which is far closer where the risk sets are large. So do the events that come
 * or go, since nobody's does so twice.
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

  /** The people whose events have come or gone, each of which moves a score by 1. */
  private int flips;

  /** A line's move counts only if it is of this round. */
  private int round;

  SweepDrift(LogRankScorer scorer) {
    this.scorer = scorer;
    travelOfStratum = new double[scorer.design().blocks()];
  }

  /** A line's change between a gap and a breakpoint, at which people may have changed lines. */
  void add(LineState line, long eventsInGap) {
    addTravel(line.stratum, line.travel(eventsInGap));
    flips += Tally.people(line.eventsThere) - Tally.people(eventsInGap);
    rest += Math.sqrt(squares) + line.hazardNorm(eventsInGap);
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
    double hazards = Math.sqrt(squares) + rest;
    double norm = Math.min(byTravel.norm(), scorer.normOfUnits(Math.sqrt(flips) + hazards));
    double largest = Math.min(flips, scorer.largestUnit()) + scorer.normOfUnits(hazards);
    return new Drift(byTravel.shift(), norm, Math.min(Math.min(byTravel.largest(), largest), norm));
  }

  void clear() {
    Arrays.fill(travelOfStratum, 0);
    travel = 0;
    travelSquares = 0;
    largestTravel = 0;
    squares = 0;
    rest = 0;
    flips = 0;
    round++;
  }
}
