package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.lines.Responses;

/**
 * Each person's untreated time U and recensoring time D as lines in x, on one side of x = 1. The
 * person stands on the lower of the two, and an event counts on U. The scorer's {@link Groups}
 * share their lines.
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
   * @param lineOf the line on which each group stands
   */
  record Gap(int[] order, int[] places, int[] lineOf) {
    /** The groups that stand on another line in the other gap. */
    int[] moversTo(Gap other) {
      int[] movers = new int[lineOf.length];
      int count = 0;
      for (int group = 0; group < lineOf.length; group++) {
        movers[count] = group;
        count += lineOf[group] == other.lineOf[group] ? 0 : 1;
      }
      return Arrays.copyOf(movers, count);
    }
  }

  /** The lines for x below 1, or else above it, of a scorer whose groups are single people. */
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
            Arrays.stream(scorer.groups().start()).map(start -> 2 * start).toArray());
    untreatedLine = new int[people];
    recensoringLine = new int[people];
    for (int line = 0; line < lines.count(); line++) {
      for (int i = lines.rowStart(line); i < lines.rowStart(line + 1); i++) {
        int row = lines.unit(i);
        (row % 2 == 0 ? untreatedLine : recensoringLine)[row / 2] = line;
      }
    }
  }

  Timelines(
      LogRankScorer scorer,
      Lines lines,
      int[] untreatedLine,
      int[] recensoringLine,
      boolean[] events) {
    this.scorer = scorer;
    this.lines = lines;
    this.untreatedLine = untreatedLine;
    this.recensoringLine = recensoringLine;
    this.events = events;
  }

  LogRankScorer scorer() {
    return scorer;
  }

  Lines lines() {
    return lines;
  }

  int untreatedLine(int group) {
    return untreatedLine[group];
  }

  int recensoringLine(int group) {
    return recensoringLine[group];
  }

  /** The x at which a group's two lines cross. */
  double recensoredAt(int group) {
    return lines.crossing(untreatedLine[group], recensoringLine[group]);
  }

  Gap gap(int[] order) {
    int[] places = Crossings.places(order);
    int[] lineOf = new int[untreatedLine.length];
    for (int group = 0; group < lineOf.length; group++) {
      int untreated = untreatedLine[group];
      int recensoring = recensoringLine[group];
      lineOf[group] = places[untreated] <= places[recensoring] ? untreated : recensoring;
    }
    return new Gap(order, places, lineOf);
  }

  /** Whether a group that stands on this line has an event there. */
  boolean hasEventOn(int group, int line) {
    return events[group] && line == untreatedLine[group];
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
    int[] standing = new int[events.length];
    boolean[] counted = new boolean[standing.length];
    int[] byPlace = new int[lines.count()];
    for (int group = 0; group < standing.length; group++) {
      int line = below.lineOf()[group];
      counted[group] = hasEventOn(group, line) || hasEventOn(group, above.lineOf()[group]);
      standing[group] = below.places[line];
      byPlace[standing[group]] += scorer.groups().people(group);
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
    for (int group = 0; group < standing.length; group++) {
      standing[group] = byPlace[standing[group]];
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
