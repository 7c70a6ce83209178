package org.exactiv.survival.logrank;

import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.numeric.Buckets;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.SortedScores;
import org.exactiv.survival.logrank.Timelines.Gap;
import org.jspecify.annotations.Nullable;

/**
 * The risk set of each line as crossings are applied. At a breakpoint the lines that cross tie, so
 * a risk set first gains those who rise past it, and then loses those who fall below.
 */
final class LogRankCursor implements BreakpointCursor {
  private final Timelines timelines;
  private final LogRankScorer scorer;
  private final Gap first;
  private final Gap last;
  private final Crossings crossings;
  private final int[] lineOf;

  /** For each line in the present gap, a {@link Tally}: on it, with an event on it, and at risk. */
  private final long[] standing;

  private final long[] events;
  private final long[] atRisk;

  /** Those who will leave each line for their other one, and those who will come to each. */
  private final Buckets leaving;

  private final Buckets coming;

  /** The lines that cross at the latest breakpoint, and for each line its tallies there. */
  private final int[] crossed;

  private final int[] crossedStratum;
  private final double[] crossedTravel;
  private final boolean[] isCrossed;
  private final long[] eventsThere;
  private final long[] atRiskThere;
  private int crossedCount;

  /** The statistic is kept as its start and its change, whose rounding errors are smaller. */
  private final double start;

  private double change;
  private double changeThere;
  private double travelIn;
  private double travelOut;
  private final Travels fromAnchor;

  /** Made on first use, where it suits. */
  private @Nullable StratumScores byStratum;

  LogRankCursor(Timelines timelines, Gap first, Gap last, double start, Crossings crossings) {
    this.timelines = timelines;
    this.first = first;
    this.last = last;
    this.start = start;
    this.crossings = crossings;
    scorer = timelines.scorer();
    fromAnchor = new Travels(scorer);
    int lines = timelines.lines().count();
    lineOf = new int[scorer.people()];
    standing = new long[lines];
    events = new long[lines];
    for (int person = 0; person < lineOf.length; person++) {
      place(person, first.lineOf()[person], 1);
    }
    int[] movers = first.moversTo(last);
    leaving = Buckets.of(movers, lines, person -> first.lineOf()[person]);
    coming = Buckets.of(movers, lines, person -> last.lineOf()[person]);
    atRisk = timelines.atRisk(standing, first);
    crossed = new int[lines];
    crossedStratum = new int[lines];
    crossedTravel = new double[lines];
    isCrossed = new boolean[lines];
    eventsThere = new long[lines];
    atRiskThere = new long[lines];
  }

  @Override
  public boolean next() {
    if (!crossings.next()) {
      return false;
    }
    while (crossedCount > 0) {
      isCrossed[crossed[--crossedCount]] = false;
    }
    for (int i = 0; i < crossings.size(); i++) {
      enlist(crossings.riser(i), crossings.cell(i));
      enlist(crossings.faller(i), crossings.cell(i));
      atRiskThere[crossings.faller(i)] += standing[crossings.riser(i)];
    }
    travelIn = 0;
    changeThere = change;
    for (int i = 0; i < crossings.size(); i++) {
      moveDown(crossings.riser(i), crossings.faller(i));
    }
    for (int i = 0; i < crossedCount; i++) {
      crossedTravel[i] = arrive(crossed[i]);
      travelIn += crossedTravel[i];
    }
    for (int i = 0; i < crossings.size(); i++) {
      atRisk[crossings.riser(i)] -= standing[crossings.faller(i)];
    }
    travelOut = 0;
    change = changeThere;
    boolean trades = tradesScores();
    for (int i = 0; i < crossedCount; i++) {
      int line = crossed[i];
      change +=
          Tally.excess(events[line], atRisk[line])
              - Tally.excess(eventsThere[line], atRiskThere[line]);
      double out = travel(events[line], atRisk[line], line);
      travelOut += out;
      fromAnchor.add(crossedStratum[i], trades ? 0 : crossedTravel[i] + out);
    }
    noteChanges();
    return true;
  }

  private void noteChanges() {
    for (int i = 0; byStratum != null && i < crossedCount; i++) {
      byStratum.change(crossedStratum[i]);
    }
  }

  /**
   * Whether two lines alike have only changed places, which leaves the sorted scores as they were.
   */
  private boolean tradesScores() {
    if (!scorer.shufflesPeople() || crossings.size() > 1) {
      return false;
    }
    int riser = crossings.riser(0);
    int faller = crossings.faller(0);
    return leaving.size(riser) == 0
        && Tally.people(standing[riser]) == Tally.people(standing[faller])
        && Tally.people(events[riser]) == Tally.people(events[faller]);
  }

  /** Notes a line's tallies before the breakpoint changes them. */
  private void enlist(int line, int stratum) {
    if (!isCrossed[line]) {
      isCrossed[line] = true;
      crossedStratum[crossedCount] = stratum;
      crossed[crossedCount++] = line;
      eventsThere[line] = events[line];
      atRiskThere[line] = atRisk[line];
    }
  }

  /**
   * Takes a line from the gap before to the breakpoint, and returns its travel. On one side of 1
   * events only come, or go.
   */
  private double arrive(int line) {
    long eventsBefore = eventsThere[line];
    eventsThere[line] = Math.max(eventsBefore, events[line]);
    changeThere +=
        Tally.excess(eventsThere[line], atRiskThere[line])
            - Tally.excess(eventsBefore, atRisk[line]);
    double travel = travel(eventsBefore, atRisk[line], line);
    atRisk[line] = atRiskThere[line];
    return travel;
  }

  /**
   * A bound on a line's part of Σ |Δq| between a gap and the breakpoint, where its events and its
   * risk set hold those of the gap. Each event scores 1, and spreads −1 evenly over its risk set.
   */
  private double travel(long eventsInGap, long atRiskInGap, int line) {
    int kept = Tally.people(eventsInGap);
    double share =
        kept == 0 ? 0 : (double) Tally.people(atRiskInGap) / Tally.people(atRiskThere[line]);
    return 2 * (Tally.people(eventsThere[line]) - kept * share);
  }

  /** Those whose own two lines cross go to the one that ends lower. */
  private void moveDown(int riser, int faller) {
    // A line that many share, such as the end of the study, crosses many that have one person.
    boolean fewerLeave = leaving.size(riser) <= coming.size(faller);
    Buckets movers = fewerLeave ? leaving : coming;
    int line = fewerLeave ? riser : faller;
    for (int i = movers.start()[line]; i < movers.start()[line + 1]; i++) {
      int person = movers.items()[i];
      if (first.lineOf()[person] == riser && last.lineOf()[person] == faller) {
        place(person, riser, -1);
        place(person, faller, 1);
      }
    }
  }

  /** Puts a person on a line, or with a sign of −1 takes him or her off it. */
  private void place(int person, int line, int sign) {
    lineOf[person] = line;
    standing[line] += sign * scorer.tally(person);
    events[line] += timelines.hasEventOn(person, line) ? sign * scorer.tally(person) : 0;
  }

  @Override
  public double beta() {
    return crossings.beta();
  }

  @Override
  public double statistic() {
    return scorer.isExcessOfEvents() ? start + change : scores(false).statistic();
  }

  @Override
  public double statisticAtBreakpoint() {
    return scorer.isExcessOfEvents() ? start + changeThere : scores(true).statistic();
  }

  @Override
  public SortedScores scores() {
    return sorted(false);
  }

  @Override
  public long stepsToScore() {
    return 2L * lineOf.length;
  }

  @Override
  public SortedScores scoresAtBreakpoint() {
    return sorted(true);
  }

  private SortedScores sorted(boolean atBreakpoint) {
    if (!StratumScores.suit(scorer)) {
      return scores(atBreakpoint).sorted();
    }
    StratumScores kept = byStratum == null ? new StratumScores(scorer) : byStratum;
    byStratum = kept;
    SortedScores sorted = kept.from((sets, from, to) -> fill(sets, from, to, atBreakpoint));
    // The breakpoint and the gap differ in the strata that have just crossed.
    noteChanges();
    return sorted;
  }

  private LogRankScores scores(boolean atBreakpoint) {
    RiskSets sets = new RiskSets(new int[lineOf.length], new boolean[lineOf.length]);
    fill(sets, 0, lineOf.length, atBreakpoint);
    return scorer.scores(sets);
  }

  private void fill(RiskSets sets, int from, int to, boolean atBreakpoint) {
    int[] counts = sets.atRisk();
    for (int person = from; person < to; person++) {
      int line = lineOf[person];
      if (atBreakpoint && isCrossed[line]) {
        counts[person] = Tally.people(atRiskThere[line]);
        // One who has just left U is still on it at the breakpoint, where the two lines tie.
        int untreated = timelines.untreatedLine(person);
        line = isCrossed[untreated] && meet(line, untreated) ? untreated : line;
      } else {
        counts[person] = Tally.people(atRisk[line]);
      }
      sets.counted()[person] = timelines.hasEventOn(person, line);
    }
  }

  /** Whether an occupied line ties with one that is not below it: no one lies between them. */
  private boolean meet(int occupied, int other) {
    return atRiskThere[occupied] == atRiskThere[other];
  }

  @Override
  public double travel() {
    return travelIn + travelOut;
  }

  @Override
  public Drift driftSinceBreakpoint() {
    return scorer.drift(travelOut);
  }

  @Override
  public Drift drift() {
    return fromAnchor.drift();
  }

  @Override
  public void dropAnchor() {
    fromAnchor.clear();
  }
}
