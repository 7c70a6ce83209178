package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.SortedScores;

/**
 * Each person's event indicator less the stratum's hazard at his or her own time, or a bound on it.
 *
 * @param credited whose score includes an event
 * @param own for each person, how many of the stratum are at risk at that person's time
 * @param hazard at a stratum's start plus k − 1, the hazard of a person whose own count is k
 */
record LogRankScores(LogRankScorer scorer, boolean[] credited, int[] own, double[] hazard) {
  /** The scores added up within each unit. */
  double[] ofUnits() {
    Design design = scorer.design();
    double[] scores = new double[design.units()];
    for (int stratum = 0; stratum < design.blocks(); stratum++) {
      addTo(scores, stratum);
    }
    return scores;
  }

  /** Adds the scores of a stratum's people to those of their units. */
  void addTo(double[] ofUnits, int stratum) {
    int[] unit = scorer.design().rowUnit();
    int from = scorer.strataStart()[stratum];
    for (int person = from; person < scorer.strataStart()[stratum + 1]; person++) {
      ofUnits[unit[person]] += (credited[person] ? 1 : 0) - hazard[from + own[person] - 1];
    }
  }

  /** The sum of the scores of the treated, less its expectation. */
  double statistic() {
    return scorer.statistic(ofUnits());
  }

  /**
   * Where people are shuffled one by one, no sort is needed: the scores with an event and those
   * without each rise with the count at risk, and are merged.
   */
  SortedScores sorted() {
    if (!scorer.shufflesPeople()) {
      return SortedScores.of(scorer.design().randomization(), ofUnits());
    }
    int[] strata = scorer.strataStart();
    int[] start = new int[strata.length];
    int[] byCount = new int[2 * own.length];
    double[] scores = new double[own.length];
    int[] counts = new int[own.length];
    for (int stratum = 0; stratum + 1 < strata.length; stratum++) {
      int from = strata[stratum];
      int to = strata[stratum + 1];
      for (int person = from; person < to; person++) {
        byCount[2 * (from + own[person] - 1) + (credited[person] ? 1 : 0)]++;
      }
      start[stratum + 1] = merge(byCount, from, to, scores, counts, start[stratum]);
    }
    int entries = start[start.length - 1];
    return new SortedScores(start, Arrays.copyOf(scores, entries), Arrays.copyOf(counts, entries));
  }

  /**
   * Writes a stratum's distinct scores from the first entry on, and returns the entry after them.
   */
  private int merge(int[] byCount, int from, int to, double[] scores, int[] counts, int first) {
    int entry = first;
    int without = from;
    int with = from;
    // The highest score with an event is above all those without.
    while (with < to) {
      boolean event = without == to || 1 - hazard[with] < 0 - hazard[without];
      int place = event ? with++ : without++;
      int count = byCount[2 * place + (event ? 1 : 0)];
      if (count > 0) {
        double score = (event ? 1 : 0) - hazard[place];
        if (entry == first || scores[entry - 1] != score) {
          scores[entry++] = score;
        }
        counts[entry - 1] += count;
      }
    }
    return entry;
  }
}
