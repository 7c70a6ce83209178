package org.exactiv.survival.logrank;

import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;

/**
 * Log-rank scores: the event indicator less the stratum's Nelson–Aalen hazard at the person's own
 * time, added up within each unit. They are worked out for {@link Groups} of the design's rows.
 */
final class LogRankScorer {
  /** Far above the rounding in a statistic of 16 people, and far below its least true step. */
  private static final double FUZZ = 1e-12;

  private final Design design;
  private final Randomization randomization;
  private final Groups groups;
  private final int largestUnit;

  LogRankScorer(Design design) {
    this(design, Groups.ofOne(design), largestUnit(design));
  }

  private LogRankScorer(Design design, Groups groups, int largestUnit) {
    this.design = design;
    this.groups = groups;
    this.largestUnit = largestUnit;
    randomization = design.randomization();
  }

  private static int largestUnit(Design design) {
    int[] sizes = new int[design.units()];
    int largest = 1;
    for (int unit : design.rowUnit()) {
      largest = Math.max(largest, ++sizes[unit]);
    }
    return largest;
  }

  /** The same people in other groups. */
  LogRankScorer with(Groups others) {
    return new LogRankScorer(design, others, largestUnit);
  }

  Design design() {
    return design;
  }

  /** Whether each unit is one person with a time, and the arms are shuffled within strata. */
  boolean shufflesPeople() {
    return randomization.isExchangeable() && largestUnit == 1 && design.units() == people();
  }

  /** The most people in one unit. */
  int largestUnit() {
    return largestUnit;
  }

  int people() {
    return design.rows().length;
  }

  int peopleIn(int stratum) {
    return design.blockStart()[stratum + 1] - design.blockStart()[stratum];
  }

  Groups groups() {
    return groups;
  }

  /** The {@link Tally} of one group. */
  long tally(int group) {
    return groups.tallies()[group];
  }

  /** How far rounding can move the statistic. */
  double fuzz() {
    return FUZZ * Math.max(1, people() / 16.0);
  }

  /** The scores of a stratum always add up to 0. */
  double leverage() {
    return randomization.leverage(true);
  }

  LogRankScores scores(RiskSets sets) {
    return scores(sets, sets, sets.atRisk());
  }

  /** The least score of each group, where the risk sets lie between the two given. */
  LogRankScores leastScores(RiskSets sure, RiskSets possible) {
    return scores(sure, possible, sure.atRisk());
  }

  /**
   * The greatest score of each group, where the risk sets lie between the two given.
   *
   * @param joined for each group, a size from which on every risk set holds it
   */
  LogRankScores greatestScores(RiskSets sure, RiskSets possible, int[] joined) {
    return scores(new RiskSets(joined, possible.counted()), sure, possible.atRisk());
  }

  private LogRankScores scores(RiskSets own, RiskSets charged, int[] divisor) {
    LogRankScores scores = new LogRankScores(this, own.counted());
    for (int stratum = 0; stratum < design.blocks(); stratum++) {
      scores.fill(stratum, own.atRisk(), charged, divisor);
    }
    return scores;
  }

  /**
   * Whether the statistic is the treated arm's observed less expected events, as it is unless a
   * scheme gives the units of a stratum unequal chances of treatment.
   */
  boolean isExcessOfEvents() {
    return randomization.hasEvenChances();
  }

  /** The sum of the scores of the treated, less its expectation, from those of the groups. */
  double statistic(double[] scores) {
    double statistic = 0;
    for (int stratum = 0; stratum < design.blocks(); stratum++) {
      int from = groups.start()[stratum];
      int shuffled = design.unitStratum()[groups.units()[from]];
      for (int group = from; group < groups.start()[stratum + 1]; group++) {
        double expected =
            randomization.chance(shuffled, groups.units()[group]) * groups.people(group);
        statistic += (Tally.treated(tally(group)) - expected) * scores[group];
      }
    }
    return statistic;
  }

  /**
   * Bounds on the statistic, from those on the excess of events and on the drift from the scores.
   */
  Range statistic(Range excess, LogRankScores scores, Drift radius) {
    if (isExcessOfEvents()) {
      return excess;
    }
    double expectation = scores.sorted().expectation(randomization);
    // The arms make up a half of the leverage, and the chances the rest.
    return new Range(excess.low() - expectation, excess.high() - expectation)
        .widen(radius.shift() * (1 - 0.5 / leverage()));
  }

  /** Bounds on a change in the scores, from its Σ |Δq|, half of which has each sign. */
  Drift drift(double travel) {
    return drift(travel, travel, travel);
  }

  /**
   * The same from Σ |Δq| in each stratum: their total, the root of their squares, and the largest.
   */
  Drift drift(double total, double norm, double largest) {
    return new Drift(total * leverage(), norm * Math.sqrt(0.5), largest / 2);
  }

  /**
   * Bounds on the change between any two sets of scores with at most this many events. Over people,
   * Σ |q| is at most twice the events, and Σ q² at most the events.
   */
  Drift widestDrift(int events) {
    double norm = normOfUnits(2 * Math.sqrt(events));
    return new Drift(4.0 * events * leverage(), norm, norm);
  }

  /** A bound on √Σ Δq² over units, from one over people. */
  double normOfUnits(double overPeople) {
    return overPeople * Math.sqrt(largestUnit);
  }
}
