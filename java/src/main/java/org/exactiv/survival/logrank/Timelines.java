package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.lines.Responses;

/**
 * Each person's untreated time U and recensoring time D as lines in x, on one side of x = 1. The
 * person stands on the lower of the two, and an event counts on U.
 */
final class Timelines {
  private final LogRankScorer scorer;
  private final Lines lines;
  private final int[] untreatedLine;
  private final int[] recensoringLine;

  /** Whose event can count somewhere on this side. */
  private final boolean[] events;

  /**
   * The order of the lines in a gap between breakpoints.
   *
   * @param places that of each line in the order
   * @param lineOf the line on which each person stands
   */
  record Gap(int[] order, int[] places, int[] lineOf) {
    /** The people who stand on another line in the other gap. */
    int[] moversTo(Gap other) {
      int[] movers = new int[lineOf.length];
      int count = 0;
      for (int person = 0; person < lineOf.length; person++) {
        movers[count] = person;
        count += lineOf[person] == other.lineOf[person] ? 0 : 1;
      }
      return Arrays.copyOf(movers, count);
    }
  }

  /** The lines for x below 1, or else above it. */
  Timelines(LogRankScorer scorer, Durations times, boolean[] observed, boolean belowOne) {
    this.scorer = scorer;
    int people = scorer.people();
    events = observed.clone();
    double[] intercepts = new double[2 * people];
    double[] negatedSlopes = new double[2 * people];
    for (int person = 0; person < people; person++) {
      double planned = times.planned()[person];
      double unexposed = times.unexposed()[person];
      double exposed = times.exposed()[person];
      // A line that is never the lower would add only idle crossings, and gives way to the other.
      boolean spared = Double.isInfinite(planned) || (belowOne ? unexposed : exposed) == 0;
      boolean alwaysCut = !spared && times.followUp()[person] == planned;
      events[person] &= !alwaysCut;
      for (int row = 2 * person; row < 2 * person + 2; row++) {
        boolean recensoring = row == 2 * person ? alwaysCut : !spared;
        intercepts[row] = !recensoring ? unexposed : belowOne ? 0 : planned;
        negatedSlopes[row] = -(!recensoring ? exposed : belowOne ? planned : 0);
      }
    }
    lines =
        new Lines(
            new Responses(times.column(intercepts), times.column(negatedSlopes), 1),
            Arrays.stream(scorer.strataStart()).map(start -> 2 * start).toArray());
    untreatedLine = new int[people];
    recensoringLine = new int[people];
    for (int line = 0; line < lines.count(); line++) {
      for (int i = lines.rowStart(line); i < lines.rowStart(line + 1); i++) {
        int row = lines.unit(i);
        (row % 2 == 0 ? untreatedLine : recensoringLine)[row / 2] = line;
      }
    }
  }

  LogRankScorer scorer() {
    return scorer;
  }

  Lines lines() {
    return lines;
  }

  int untreatedLine(int person) {
    return untreatedLine[person];
  }

  int recensoringLine(int person) {
    return recensoringLine[person];
  }

  Gap gap(int[] order) {
    int[] places = Crossings.places(order);
    int[] lineOf = new int[untreatedLine.length];
    for (int person = 0; person < lineOf.length; person++) {
      int untreated = untreatedLine[person];
      int recensoring = recensoringLine[person];
      lineOf[person] = places[untreated] <= places[recensoring] ? untreated : recensoring;
    }
    return new Gap(order, places, lineOf);
  }

  /** Whether a person who stands on this line has an event there. */
  boolean hasEventOn(int person, int line) {
    return events[person] && line == untreatedLine[person];
  }

  RiskSets riskSets(Gap gap) {
    return riskSets(gap, gap);
  }

  /** The risk sets at any x on this side. */
  RiskSets riskSets(double x) {
    Ordering ordering = Ordering.at(lines, x);
    Gap below = gap(ordering.below());
    return riskSets(below, ordering.hasCrossings() ? gap(ordering.above()) : below);
  }

  /** At the breakpoint between two gaps, lines that change places tie, and U = D keeps an event. */
  RiskSets riskSets(Gap below, Gap above) {
    int[] standing = new int[scorer.people()];
    boolean[] counted = new boolean[standing.length];
    int[] byPlace = new int[lines.count()];
    for (int person = 0; person < standing.length; person++) {
      int line = below.lineOf()[person];
      counted[person] = hasEventOn(person, line) || hasEventOn(person, above.lineOf()[person]);
      standing[person] = below.places[line];
      byPlace[standing[person]]++;
    }
    for (int cell = 0; cell < lines.cells(); cell++) {
      int atRisk = 0;
      int tiedUntil = lines.cellStart(cell + 1);
      int lowestAfter = tiedUntil;
      for (int place = tiedUntil - 1; place >= lines.cellStart(cell); place--) {
        atRisk += byPlace[place];
        lowestAfter = Math.min(lowestAfter, above.places[below.order[place]]);
        for (; lowestAfter == place && tiedUntil > place; tiedUntil--) {
          byPlace[tiedUntil - 1] = atRisk;
        }
      }
    }
    for (int person = 0; person < standing.length; person++) {
      standing[person] = byPlace[standing[person]];
    }
    return new RiskSets(standing, counted);
  }

  /** For each line, the tally of those on or above it, from the tally of those on each. */
  long[] atRisk(long[] standing, Gap gap) {
    long[] atRisk = new long[lines.count()];
    for (int cell = 0; cell < lines.cells(); cell++) {
      long above = 0;
      for (int place = lines.cellStart(cell + 1) - 1; place >= lines.cellStart(cell); place--) {
        above += standing[gap.order[place]];
        atRisk[gap.order[place]] = above;
      }
    }
    return atRisk;
  }
}
