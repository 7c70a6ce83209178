package org.exactiv.survival.logrank;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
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
  /** The lines of so many crossings are fetched into the processor's cache together. */
  private static final int FETCHED = 64;

  private final Timelines timelines;
  private final LogRankScorer scorer;
  private final Gap first;
  private final Gap last;
  private final Crossings crossings;
  private final int[] lineOf;

  private final LineState[] states;

  /** Those who will leave each line for their other one, and those who will come to each. */
  private final Buckets leaving;

  private final Buckets coming;

  /** The lines that cross at the latest breakpoint. */
  private final int[] crossed;

  private int crossedCount;

  /** How many of the next crossings have been fetched, and a sum that keeps the fetching alive. */
  private int fetched;

  private int fetchedSum;

  /** The statistic is kept as its start and its change, whose rounding errors are smaller. */
  private final double start;

  private double change;
  private double changeThere;
  private double travelIn;
  private double travelOut;
  private final SweepDrift fromAnchor;

  /** Null where it does not suit. */
  private final @Nullable EventScores byEvent;

  /** Made on first use, where it suits. */
  private @Nullable StratumScores byStratum;

  LogRankCursor(Timelines timelines, Gap first, Gap last, double start, Crossings crossings) {
    this.timelines = timelines;
    this.first = first;
    this.last = last;
    this.start = start;
    this.crossings = crossings;
    scorer = timelines.scorer();
    fromAnchor = new SweepDrift(scorer);
    int lines = timelines.lines().count();
    lineOf = new int[scorer.groups().count()];
    states = new LineState[lines];
    Arrays.setAll(states, line -> new LineState());
    for (int group = 0; group < lineOf.length; group++) {
      place(group, first.lineOf()[group], 1);
    }
    int[] movers = first.moversTo(last);
    leaving = Buckets.of(movers, lines, group -> first.lineOf()[group]);
    coming = Buckets.of(movers, lines, group -> last.lineOf()[group]);
    long[] standing = new long[lines];
    Arrays.setAll(standing, line -> states[line].standing);
    long[] atRisk = timelines.atRisk(standing, first);
    for (int line = 0; line < lines; line++) {
      states[line].atRisk = atRisk[line];
      states[line].isLeft = leaving.size(line) > 0;
    }
    crossed = new int[lines];
    EventScores events = scorer.shufflesPeople() ? new EventScores(timelines, states) : null;
    byEvent = events != null && (events.areRare() || !StratumScores.suit(scorer)) ? events : null;
  }

  @Override
  public boolean next() {
    if (!crossings.next()) {
      return false;
    }
    fetchAhead();
    while (crossedCount > 0) {
      states[crossed[--crossedCount]].isCrossed = false;
    }
    for (int i = 0; i < crossings.size(); i++) {
      LineState riser = enlist(crossings.riser(i), crossings.cell(i));
      enlist(crossings.faller(i), crossings.cell(i)).atRiskThere += riser.standing;
    }
    if (crossings.size() == 1 && !states[crossings.riser(0)].isLeft) {
      swap(states[crossings.riser(0)], states[crossings.faller(0)]);
    } else {
      arrive();
      leave();
      noteChanges();
    }
    return true;
  }

  /** Crossings meet the lines in no order. In a loop of their own, the cache misses overlap. */
  private void fetchAhead() {
    if (fetched < crossings.size()) {
      fetched = Math.min(FETCHED, crossings.remaining());
      int sum = fetchedSum;
      for (int i = 0; i < fetched; i++) {
        sum += states[crossings.riser(i)].touch() + states[crossings.faller(i)].touch();
      }
      fetchedSum = sum;
    }
    fetched -= crossings.size();
  }

  /** The usual breakpoint: two lines change places, and nobody changes lines. */
  private void swap(LineState riser, LineState faller) {
    if (byStratum != null) {
      byStratum.swap(riser, faller);
    }
    if (scorer.shufflesPeople()
        && Tally.people(riser.standing) == Tally.people(faller.standing)
        && Tally.people(riser.events) == Tally.people(faller.events)) {
      // Two lines alike only trade scores, which leaves the sorted scores as they were.
      riser.tradeMoves(faller);
    } else {
      fromAnchor.addPassing(riser, faller, faller.atRisk, -1);
      fromAnchor.addPassing(faller, riser, riser.atRisk - faller.standing, 1);
    }
    changeThere = change + faller.excessOver(faller.events);
    travelIn = faller.travel(faller.events);
    faller.atRisk = faller.atRiskThere;
    riser.atRisk -= faller.standing;
    change = changeThere - riser.excessOver(riser.events);
    travelOut = riser.travel(riser.events);
  }

  /** From the gap before to the breakpoint. On one side of 1 events only come, or only go. */
  private void arrive() {
    for (int i = 0; i < crossings.size(); i++) {
      moveDown(crossings.riser(i), crossings.faller(i));
    }
    travelIn = 0;
    changeThere = change;
    for (int i = 0; i < crossedCount; i++) {
      LineState line = states[crossed[i]];
      long eventsBefore = line.eventsThere;
      line.eventsThere = Math.max(eventsBefore, line.events);
      changeThere += line.excessOver(eventsBefore);
      travelIn += line.travel(eventsBefore);
      fromAnchor.add(line, eventsBefore);
      line.atRisk = line.atRiskThere;
    }
  }

  /** From the breakpoint to the gap after it. */
  private void leave() {
    for (int i = 0; i < crossings.size(); i++) {
      states[crossings.riser(i)].atRisk -= states[crossings.faller(i)].standing;
    }
    travelOut = 0;
    change = changeThere;
    for (int i = 0; i < crossedCount; i++) {
      LineState line = states[crossed[i]];
      change -= line.excessOver(line.events);
      travelOut += line.travel(line.events);
      fromAnchor.add(line, line.events);
    }
  }

  private void noteChanges() {
    for (int i = 0; byStratum != null && i < crossedCount; i++) {
      byStratum.change(states[crossed[i]].stratum);
    }
  }

  /** Notes a line's tallies before the breakpoint changes them. */
  private LineState enlist(int line, int stratum) {
    LineState state = states[line];
    if (!state.isCrossed) {
      state.isCrossed = true;
      state.stratum = stratum;
      state.eventsThere = state.events;
      state.atRiskThere = state.atRisk;
      crossed[crossedCount++] = line;
    }
    return state;
  }

  /** Those whose own two lines cross go to the one that ends lower. */
  private void moveDown(int riser, int faller) {
    // A line that many share, such as the end of the study, crosses many that have one person.
    boolean fewerLeave = leaving.size(riser) <= coming.size(faller);
    Buckets movers = fewerLeave ? leaving : coming;
    int line = fewerLeave ? riser : faller;
    for (int i = movers.start()[line]; i < movers.start()[line + 1]; i++) {
      int group = movers.items()[i];
      if (first.lineOf()[group] == riser && last.lineOf()[group] == faller) {
        place(group, riser, -1);
        place(group, faller, 1);
      }
    }
  }

  /** Puts a group on a line, or with a sign of −1 takes it off. */
  private void place(int group, int line, int sign) {
    lineOf[group] = line;
    states[line].groups ^= group;
    states[line].standing += sign * scorer.tally(group);
    states[line].events += timelines.hasEventOn(group, line) ? sign * scorer.tally(group) : 0;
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
    return 2L * scorer.people();
  }

  @Override
  public SortedScores scoresAtBreakpoint() {
    return sorted(true);
  }

  private SortedScores sorted(boolean atBreakpoint) {
    if (byEvent != null) {
      return byEvent.sorted(atBreakpoint);
    }
    if (!StratumScores.suit(scorer)) {
      return scores(atBreakpoint).sorted();
    }
    return askByStratum(atBreakpoint, StratumScores::from);
  }

  @Override
  public Optional<Drift> driftFrom(SortedScores other, boolean atBreakpoint) {
    return byEvent == null && StratumScores.suitDrifts(scorer)
        ? Optional.of(askByStratum(atBreakpoint, (kept, source) -> kept.driftFrom(other, source)))
        : Optional.empty();
  }

  private <T> T askByStratum(
      boolean atBreakpoint, BiFunction<StratumScores, StratumScores.Source, T> question) {
    byStratum = byStratum == null ? new StratumScores(scorer) : byStratum;
    // The breakpoint and the gap differ in the strata that have just crossed.
    if (atBreakpoint) {
      noteChanges();
    }
    T answer = question.apply(byStratum, (sets, from, to) -> fill(sets, from, to, atBreakpoint));
    if (atBreakpoint) {
      noteChanges();
    }
    return answer;
  }

  private LogRankScores scores(boolean atBreakpoint) {
    RiskSets sets = new RiskSets(new int[lineOf.length], new boolean[lineOf.length]);
    fill(sets, 0, lineOf.length, atBreakpoint);
    return scorer.scores(sets);
  }

  private void fill(RiskSets sets, int from, int to, boolean atBreakpoint) {
    int[] counts = sets.atRisk();
    for (int group = from; group < to; group++) {
      int line = lineOf[group];
      LineState state = states[line];
      if (atBreakpoint && state.isCrossed) {
        counts[group] = Tally.people(state.atRiskThere);
        // One who has just left U is still on it at the breakpoint, if no one lies between the two.
        LineState untreated = states[timelines.untreatedLine(group)];
        if (untreated.isCrossed && untreated.atRiskThere == state.atRiskThere) {
          line = timelines.untreatedLine(group);
        }
      } else {
        counts[group] = Tally.people(state.atRisk);
      }
      sets.counted()[group] = timelines.hasEventOn(group, line);
    }
  }

  @Override
  public double travelIn() {
    return travelIn;
  }

  @Override
  public double travelOut() {
    return travelOut;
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
