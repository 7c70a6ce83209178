package org.exactiv.survival.logrank;

import org.exactiv.inversion.lines.Lines;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.PrefixSums;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.exactiv.survival.logrank.Timelines.Gap;

/**
 * Who is surely, and who possibly, at risk on each line between two gaps, and what follows for the
 * statistic and the scores.
 *
 * <p>A person's time min(U, D) is concave in x, so one who is on or above a line at both ends is so
 * throughout. And the time never exceeds U or D, so one who reaches a line anywhere has each of
 * these on or above it at one end at least.
 */
final class RiskBounds {
  /**
   * With fewer groups changing lines than one in this many, counting some of them twice widens the
   * bounds by about that share, which costs less than a second pass.
   */
  private static final int FEW_MOVERS = 16;

  private final Timelines timelines;
  private final LogRankScorer scorer;
  private final Gap first;
  private final Gap last;

  /** The lines on which somebody stands at either end. The tallies of the others are not kept. */
  private final boolean[] occupied;

  /** How many stand on each line throughout. */
  private final int[] staying;

  /** The {@link Tally} of those at risk on each line. */
  private final long[] surely;

  private final long[] possibly;

  /** Whose event counts throughout, and whose somewhere. An event comes or goes at most once. */
  private final boolean[] surelyCounted;

  private final boolean[] possiblyCounted;

  /** How many groups change lines. */
  private final int movers;

  private final Extremes extremes;

  RiskBounds(Timelines timelines, Gap first, Gap last) {
    this.timelines = timelines;
    this.first = first;
    this.last = last;
    scorer = timelines.scorer();
    surelyCounted = new boolean[scorer.groups().count()];
    possiblyCounted = new boolean[scorer.groups().count()];
    long[] standing = new long[timelines.lines().count()];
    occupied = new boolean[standing.length];
    staying = new int[standing.length];
    for (int group = 0; group < scorer.groups().count(); group++) {
      int from = first.lineOf()[group];
      int to = last.lineOf()[group];
      occupied[from] = true;
      occupied[to] = true;
      surelyCounted[group] = from == to && timelines.hasEventOn(group, from);
      possiblyCounted[group] = timelines.hasEventOn(group, from) || timelines.hasEventOn(group, to);
      if (from == to) {
        standing[from] += scorer.tally(group);
        staying[from] += scorer.groups().people(group);
      }
    }
    int[] moving = first.moversTo(last);
    movers = moving.length;
    surely = atRiskAtBothEnds(standing, moving);
    // Of a mover's two lines, D is the one that stays near as x goes to 0 or to infinity.
    for (int group : moving) {
      standing[timelines.recensoringLine(group)] += scorer.tally(group);
    }
    long[] atBoth =
        moving.length * FEW_MOVERS < scorer.groups().count()
            ? surely
            : atRiskAtBothEnds(standing, new int[0]);
    long[] atLast = timelines.atRisk(standing, last);
    possibly = timelines.atRisk(standing, first);
    for (int line = 0; line < possibly.length; line++) {
      possibly[line] += atLast[line] - atBoth[line];
    }
    extremes = extremes();
  }

  /**
   * Bounds on the treated arm's observed less expected events, from one x to the other. Each event
   * adds its arm less the treated share of its risk set.
   */
  Range excess(double from, double to) {
    double low = 0;
    double high = 0;
    EventEntries entries = new EventEntries(timelines, from, to, movers);
    for (int group = 0; group < possiblyCounted.length; group++) {
      if (!possiblyCounted[group]) {
        continue;
      }
      int line = timelines.untreatedLine(group);
      long fewest = surely[line];
      long most = possibly[line];
      if (!surelyCounted[group]) {
        // While the event counts it is not above D, so all who reach D are at risk.
        fewest = Tally.greater(fewest, surely[timelines.recensoringLine(group)]);
      }
      long events = scorer.tally(group);
      double least = excess(events, Tally.treated(most), Tally.controls(fewest));
      double greatest = excess(events, Tally.treated(fewest), Tally.controls(most));
      if (surelyCounted[group]) {
        low += least;
        high += greatest;
      } else {
        entries.add(group, least, greatest);
      }
    }
    Range entered = entries.total();
    return new Range(low + entered.low(), high + entered.high());
  }

  /** What some events add, if their risk set has so many of each arm and at least themselves. */
  private static double excess(long events, int treated, int controls) {
    int treatedAtRisk = Math.max(treated, Tally.treated(events));
    double atRisk = treatedAtRisk + Math.max(controls, Tally.controls(events));
    return Tally.treated(events) - Tally.people(events) * (treatedAtRisk / atRisk);
  }

  /** Bounds on the scores anywhere inside. */
  ScoreEnvelope envelope() {
    double logShuffles = SureTies.logShuffles(timelines, first, last);
    return new ScoreEnvelope(extremes.least, extremes.greatest, true, logShuffles);
  }

  /** Bounds on the change in the sorted scores between any two points inside. */
  Drift radius() {
    Drift between = extremes.least.driftTo(extremes.greatest, scorer.leverage());
    Drift byTravel = scorer.drift(Math.min(extremes.travel, between.shift() / scorer.leverage()));
    double widest = scorer.widestDrift(extremes.events).norm();
    double norm = Math.min(between.norm(), Math.min(byTravel.norm(), widest));
    return new Drift(byTravel.shift(), norm, Math.min(between.largest(), norm));
  }

  /**
   * The scores where the risk sets are at their least and greatest.
   *
   * @param events how many may count
   * @param travel a bound on Σ |Δq|
   */
  private record Extremes(SortedScores least, SortedScores greatest, int events, double travel) {}

  private Extremes extremes() {
    int[] fewest = new int[scorer.groups().count()];
    int[] most = new int[scorer.groups().count()];
    int[] joined = new int[scorer.groups().count()];
    int events = 0;
    double travel = 0;
    int[] start = scorer.groups().start();
    int stratum = 0;
    for (int group = 0; group < fewest.length; group++) {
      stratum += group == start[stratum + 1] ? 1 : 0;
      int from = first.lineOf()[group];
      int to = last.lineOf()[group];
      // The lower of the group's two lines has the larger risk set.
      fewest[group] = Math.max(1, Math.max(Tally.people(surely[from]), Tally.people(surely[to])));
      most[group] =
          Math.min(
              scorer.peopleIn(stratum),
              Math.max(Tally.people(possibly[from]), Tally.people(possibly[to])));
      // A risk set that leaves out one person of a line leaves out all of them.
      joined[group] = most[group] - (from == to ? staying[from] - 1 : 0);
      if (possiblyCounted[group]) {
        int people = scorer.groups().people(group);
        events += people;
        // An event spreads a weight of 1 evenly over its risk set.
        travel += people * (surelyCounted[group] ? 2 - 2.0 * fewest[group] / most[group] : 2);
      }
    }
    RiskSets sure = new RiskSets(fewest, surelyCounted);
    RiskSets possible = new RiskSets(most, possiblyCounted);
    return new Extremes(
        scorer.leastScores(sure, possible).sorted(),
        scorer.greatestScores(sure, possible, joined).sorted(),
        events,
        travel);
  }

  /**
   * For each line, the tally of those on or above it in both gaps.
   *
   * @param standing the tally of those who stay on each line
   * @param moving those who change lines
   */
  private long[] atRiskAtBothEnds(long[] standing, int[] moving) {
    Lines lines = timelines.lines();
    Buckets byPlace =
        Buckets.of(moving, lines.count(), group -> first.places()[first.lineOf()[group]]);
    long[] atRisk = new long[lines.count()];
    int[] levels = new int[lines.count()];
    PrefixSums above = new PrefixSums(lines.count());
    for (int cell = 0; cell < lines.cells(); cell++) {
      int top = lines.cellStart(cell + 1) - 1;
      // Levels count the occupied lines from the top of the last gap.
      int level = 0;
      for (int place = top; place >= lines.cellStart(cell); place--) {
        levels[last.order()[place]] = level;
        level += occupied[last.order()[place]] ? 1 : 0;
      }
      above.clear(level);
      for (int place = top; place >= lines.cellStart(cell); place--) {
        for (int i = byPlace.start()[place]; i < byPlace.start()[place + 1]; i++) {
          int group = byPlace.items()[i];
          int line = last.lineOf()[group];
          above.add(levels[line], scorer.tally(group));
          // A total leaves out its own level. The mover is at risk there if not below it at first.
          atRisk[line] += first.places()[line] <= place ? scorer.tally(group) : 0;
        }
        int line = first.order()[place];
        if (occupied[line]) {
          atRisk[line] += standing[line] + above.add(levels[line], standing[line]);
        }
      }
    }
    return atRisk;
  }
}
