package org.exactiv.survival.logrank;

import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;

/**
 * Log-rank scores: the event indicator less the stratum's Nelson–Aalen hazard at the person's own
 * time, added up within each unit. People are the rows of the design.
 */
final class LogRankScorer {
  /** Far above the rounding in a statistic of 16 people, and far below its least true step. */
  private static final double FUZZ = 1e-12;

  private final Design design;
  private final Randomization randomization;
  private final long[] tallies;
  private final int largestUnit;

  LogRankScorer(Design design) {
    this.design = design;
    randomization = design.randomization();
    tallies = new long[design.rows().length];
    int[] sizes = new int[design.units()];
    int largest = 1;
    for (int person = 0; person < tallies.length; person++) {
      int unit = design.rowUnit()[person];
      tallies[person] = Tally.ofOne(randomization.assigned(unit) == 1);
      largest = Math.max(largest, ++sizes[unit]);
    }
    largestUnit = largest;
  }

  Design design() {
    return design;
  }

  /** Whether each unit is one person with a time, and the arms are shuffled within strata. */
  boolean shufflesPeople() {
    return randomization.isExchangeable() && largestUnit == 1 && design.units() == people();
  }

  int people() {
    return tallies.length;
  }

  /** Stratum s holds the people start[s] until start[s + 1]. */
  int[] strataStart() {
    return design.blockStart();
  }

  /** The {@link Tally} of one person. */
  long tally(int person) {
    return tallies[person];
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
    return scores(sets.counted(), sets.atRisk(), sets.counted(), sets.atRisk(), sets.atRisk());
  }

  /** The least score of each person, where the risk sets lie between the two given. */
  LogRankScores leastScores(RiskSets sure, RiskSets possible) {
    return scores(
        sure.counted(), sure.atRisk(), possible.counted(), possible.atRisk(), sure.atRisk());
  }

  /**
   * The greatest score of each person, where the risk sets lie between the two given.
   *
   * @param joined for each person, a size from which on every risk set holds him or her
   */
  LogRankScores greatestScores(RiskSets sure, RiskSets possible, int[] joined) {
    return scores(possible.counted(), joined, sure.counted(), sure.atRisk(), possible.atRisk());
  }

  /**
   * Each event adds 1 / divisor to the hazard of those whose own count is at most its reach.
   *
   * @param credited whose score includes an event
   * @param charged whose event adds to the hazard
   */
  private LogRankScores scores(
      boolean[] credited, int[] own, boolean[] charged, int[] reach, int[] divisor) {
    double[] hazard = new double[people()];
    for (int stratum = 0; stratum < design.blocks(); stratum++) {
      accumulate(hazard, stratum, charged, reach, divisor);
    }
    return new LogRankScores(this, credited, own, hazard);
  }

  /** Fills in one stratum's part of the hazard, which is 0 before. */
  void accumulate(double[] hazard, int stratum, boolean[] charged, int[] reach, int[] divisor) {
    int from = strataStart()[stratum];
    int to = strataStart()[stratum + 1];
    for (int person = from; person < to; person++) {
      if (charged[person]) {
        hazard[from + reach[person] - 1] += 1.0 / divisor[person];
      }
    }
    for (int count = to - 2; count >= from; count--) {
      hazard[count] += hazard[count + 1];
    }
  }

  /**
   * Whether the statistic is the treated arm's observed less expected events, as it is unless a
   * scheme gives the units of a stratum unequal chances of treatment.
   */
  boolean isExcessOfEvents() {
    return randomization.hasEvenChances();
  }

  /** The sum of the scores of the treated, less its expectation. */
  double statistic(double[] scores) {
    double statistic = 0;
    for (int unit = 0; unit < scores.length; unit++) {
      double chance = randomization.chance(design.unitStratum()[unit], unit);
      statistic += (randomization.assigned(unit) - chance) * scores[unit];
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
    double norm = 2 * Math.sqrt((double) events * largestUnit);
    return new Drift(4.0 * events * leverage(), norm, norm);
  }
}
