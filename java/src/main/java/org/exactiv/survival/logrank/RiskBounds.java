package org.exactiv.survival.logrank;

import java.util.Arrays;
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
   * With fewer people changing lines than one in this many, counting some of them twice widens the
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

  RiskBounds(Timelines timelines, Gap first, Gap last) {
    this.timelines = timelines;
    this.first = first;
    this.last = last;
    scorer = timelines.scorer();
    surelyCounted = new boolean[scorer.people()];
    possiblyCounted = new boolean[scorer.people()];
    long[] standing = new long[timelines.lines().count()];
    occupied = new boolean[standing.length];
    staying = new int[standing.length];
    for (int person = 0; person < scorer.people(); person++) {
      int from = first.lineOf()[person];
      int to = last.lineOf()[person];
      occupied[from] = true;
      occupied[to] = true;
      surelyCounted[person] = from == to && timelines.hasEventOn(person, from);
      possiblyCounted[person] =
          timelines.hasEventOn(person, from) || timelines.hasEventOn(person, to);
      if (from == to) {
        standing[from] += scorer.tally(person);
        staying[from]++;
      }
    }
    int[] moving = first.moversTo(last);
    surely = atRiskAtBothEnds(standing, moving);
    // Of a mover's two lines, D is the one that stays near as x goes to 0 or to infinity.
    for (int person : moving) {
      standing[timelines.recensoringLine(person)] += scorer.tally(person);
    }
    long[] atBoth =
        moving.length * FEW_MOVERS < scorer.people()
            ? surely
            : atRiskAtBothEnds(standing, new int[0]);
    long[] atLast = timelines.atRisk(standing, last);
    possibly = timelines.atRisk(standing, first);
    for (int line = 0; line < possibly.length; line++) {
      possibly[line] += atLast[line] - atBoth[line];
    }
  }

  /**
   * Bounds on the treated arm's observed less expected events. Each event adds its arm less the
   * treated share of its risk set.
   */
  Range excess() {
    double low = 0;
    double high = 0;
    for (int person = 0; person < scorer.people(); person++) {
      if (!possiblyCounted[person]) {
        continue;
      }
      int line = timelines.untreatedLine(person);
      long fewest = surely[line];
      long most = possibly[line];
      if (!surelyCounted[person]) {
        // While the event counts it is not above D, so all who reach D are at risk.
        fewest = Tally.greater(fewest, surely[timelines.recensoringLine(person)]);
      }
      boolean treated = Tally.treated(scorer.tally(person)) == 1;
      double greatest =
          treated
              ? share(Tally.controls(most), Tally.treated(fewest))
              : share(Tally.treated(most), Tally.controls(fewest));
      double least =
          !surelyCounted[person]
              ? 0
              : treated
                  ? share(Tally.controls(fewest), Tally.treated(most))
                  : share(Tally.treated(fewest), Tally.controls(most));
      low += treated ? least : -greatest;
      high += treated ? greatest : -least;
    }
    return new Range(low, high);
  }

  /** Bounds on the scores anywhere inside. */
  ScoreEnvelope envelope() {
    Extremes extremes = extremes();
    int[] ties = new int[scorer.design().units()];
    Arrays.fill(ties, ScoreEnvelope.UNTIED);
    for (int person = 0; scorer.shufflesPeople() && person < scorer.people(); person++) {
      int line = first.lineOf()[person];
      if (line == last.lineOf()[person]) {
        ties[scorer.design().rowUnit()[person]] = 2 * line + (surelyCounted[person] ? 1 : 0);
      }
    }
    return new ScoreEnvelope(extremes.least, extremes.greatest, true, ties);
  }

  /** Bounds on the change in the sorted scores between any two points inside. */
  Drift radius() {
    Extremes extremes = extremes();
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
    int[] fewest = new int[scorer.people()];
    int[] most = new int[scorer.people()];
    int[] joined = new int[scorer.people()];
    int events = 0;
    double travel = 0;
    int[] start = scorer.strataStart();
    int stratum = 0;
    for (int person = 0; person < fewest.length; person++) {
      stratum += person == start[stratum + 1] ? 1 : 0;
      int from = first.lineOf()[person];
      int to = last.lineOf()[person];
      // The lower of the person's two lines has the larger risk set.
      fewest[person] = Math.max(1, Math.max(Tally.people(surely[from]), Tally.people(surely[to])));
      most[person] =
          Math.min(
              start[stratum + 1] - start[stratum],
              Math.max(Tally.people(possibly[from]), Tally.people(possibly[to])));
      // A risk set that leaves out one person of a line leaves out all of them.
      joined[person] = most[person] - (from == to ? staying[from] - 1 : 0);
      if (possiblyCounted[person]) {
        events++;
        // An event spreads a weight of 1 evenly over its risk set.
        travel += surelyCounted[person] ? 2 - 2.0 * fewest[person] / most[person] : 2;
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

  /** The other arm's share of a risk set, in which the person's own arm has at least one. */
  private static double share(int otherArm, int ownArm) {
    return (double) otherArm / (otherArm + Math.max(1, ownArm));
  }

  /**
   * For each line, the tally of those on or above it in both gaps.
   *
   * @param standing the tally of those who stay on each line
   * @param moving those who change lines
   */
  private long[] atRiskAtBothEnds(long[] standing, int[] moving) {
    Lines lines = timelines.lines();
    Buckets movers =
        Buckets.of(moving, lines.count(), person -> first.places()[first.lineOf()[person]]);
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
        for (int i = movers.start()[place]; i < movers.start()[place + 1]; i++) {
          int person = movers.items()[i];
          int line = last.lineOf()[person];
          above.add(levels[line], scorer.tally(person));
          // A total leaves out its own level. The mover is at risk there if not below it at first.
          atRisk[line] += first.places()[line] <= place ? scorer.tally(person) : 0;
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
