package org.exactiv.survival.logrank;

/**
 * One line during a sweep. The fields lie together because a sweep meets the lines in no order. All
 * counts are {@link Tally tallies}.
 */
final class LineState {
  /** In the present gap: those on the line, those with an event on it, and those at risk there. */
  long standing;

  long events;
  long atRisk;

  /** The exclusive or of the groups on the line: the group itself, if there is only one. */
  int groups;

  /** Whether anybody will leave it for another line. */
  boolean isLeft;

  /** Whether it crosses at the latest breakpoint, and if so its tallies there. */
  boolean isCrossed;

  long eventsThere;
  long atRiskThere;
  int stratum;

  /** How far swaps have moved the scores on the line, in one round of a {@link SweepDrift}. */
  double moved;

  int round;

  /** Those at risk at the latest breakpoint, or else in the present gap. */
  long atRisk(boolean atBreakpoint) {
    return atBreakpoint && isCrossed ? atRiskThere : atRisk;
  }

  /** The same for those with an event. */
  long events(boolean atBreakpoint) {
    return atBreakpoint && isCrossed ? eventsThere : events;
  }

  /** Whether one person stands on the line, and has an event there. */
  boolean isOneEvent() {
    return Tally.people(standing) == 1 && events != 0;
  }

  /** Reads the fields that Java lays out first and last. The value means nothing. */
  int touch() {
    return groups ^ (isCrossed ? 1 : 0);
  }

  void tradeMoves(LineState other) {
    double ownMove = moved;
    int ownRound = round;
    moved = other.moved;
    round = other.round;
    other.moved = ownMove;
    other.round = ownRound;
  }

  /** What the line adds to the statistic at the breakpoint, less that in a gap. */
  double excessOver(long eventsInGap) {
    return Tally.excess(eventsThere, atRiskThere) - Tally.excess(eventsInGap, atRisk);
  }

  /**
   * A bound on the line's part of Σ |Δq| between a gap and the breakpoint, where its events and its
   * risk set hold those of the gap. Each event scores 1, and spreads −1 evenly over its risk set.
   */
  double travel(long eventsInGap) {
    int kept = Tally.people(eventsInGap);
    double share = kept == 0 ? 0 : (double) Tally.people(atRisk) / Tally.people(atRiskThere);
    return 2 * (Tally.people(eventsThere) - kept * share);
  }

  /** A bound on √Σ Δq² of the same change over people, apart from the events' own 1. */
  double hazardNorm(long eventsInGap) {
    int kept = Tally.people(eventsInGap);
    int flips = Tally.people(eventsThere) - kept;
    double there = Tally.people(atRiskThere);
    return (flips == 0 ? 0 : flips / Math.sqrt(there))
        + (kept == 0 ? 0 : kept * Math.sqrt(1.0 / Tally.people(atRisk) - 1 / there));
  }
}
