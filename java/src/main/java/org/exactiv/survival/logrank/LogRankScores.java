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
    Runs without = new Runs(own.length);
    Runs with = new Runs(own.length);
    Runs merged = new Runs(own.length);
    for (int stratum = 0; stratum + 1 < strata.length; stratum++) {
      int from = strata[stratum];
      int to = strata[stratum + 1];
      for (int person = from; person < to; person++) {
        byCount[2 * (from + own[person] - 1) + (credited[person] ? 1 : 0)]++;
      }
      list(without, 0, byCount, from, to);
      list(with, 1, byCount, from, to);
      start[stratum + 1] = merge(without, with, to - from, merged, start[stratum]);
    }
    int entries = start[start.length - 1];
    return new SortedScores(
        start, Arrays.copyOf(merged.scores, entries), Arrays.copyOf(merged.counts, entries));
  }

  /** Rising scores, and how many people have each. */
  private record Runs(double[] scores, int[] counts) {
    Runs(int most) {
      this(new double[most + 1], new int[most + 1]);
    }
  }

  // This and the merge move on by arithmetic, since no processor could foretell their branches.
  private void list(Runs runs, int events, int[] byCount, int from, int to) {
    int entry = 0;
    for (int place = from; place < to; place++) {
      int count = byCount[2 * place + events];
      runs.scores[entry] = events - hazard[place];
      runs.counts[entry] = count;
      entry += -count >>> (Integer.SIZE - 1);
    }
    runs.scores[entry] = Double.MAX_VALUE;
  }

  /** Writes the distinct scores from the first entry on, and returns the entry after them. */
  private static int merge(Runs one, Runs other, int people, Runs merged, int first) {
    int entry = first - 1;
    double latest = Double.NaN;
    for (int i = 0, j = 0, left = people; left > 0; ) {
      int isOther = (int) (Double.doubleToRawLongBits(other.scores[j] - one.scores[i]) >>> 63);
      double score = Math.min(one.scores[i], other.scores[j]);
      int count = one.counts[i] + isOther * (other.counts[j] - one.counts[i]);
      entry += score == latest ? 0 : 1;
      merged.scores[entry] = score;
      merged.counts[entry] += count;
      latest = score;
      left -= count;
      i += 1 - isOther;
      j += isOther;
    }
    return entry + 1;
  }
}
