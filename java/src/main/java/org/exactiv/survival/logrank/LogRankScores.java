package org.exactiv.survival.logrank;

import java.util.Arrays;
import org.exactiv.numeric.DistinctCounts;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.SortedScores;

/**
 * Each group's event indicator less the stratum's hazard at its own time, or a bound on that.
 *
 * @param credited whose score includes an event
 * @param levels for each group, the rank of its risk set's size among those of the stratum
 * @param ofGroups the score of one person of each
 */
record LogRankScores(LogRankScorer scorer, boolean[] credited, int[] levels, double[] ofGroups) {
  /** Scores that have yet to be filled in. */
  LogRankScores(LogRankScorer scorer, boolean[] credited) {
    this(scorer, credited, new int[credited.length], new double[credited.length]);
  }

  /**
   * Works out one stratum. Each charged event adds 1 / divisor to the hazard of those whose own
   * risk set is no larger than the event's.
   */
  void fill(int stratum, int[] own, RiskSets charged, int[] divisor) {
    Groups groups = scorer.groups();
    int from = groups.start()[stratum];
    int to = groups.start()[stratum + 1];
    DistinctCounts sizes = new DistinctCounts(own, from, to, scorer.peopleIn(stratum));
    double[] hazard = new double[sizes.size() + 1];
    for (int group = from; group < to; group++) {
      if (charged.counted()[group]) {
        hazard[sizes.upTo(charged.atRisk()[group])] +=
            (double) groups.people(group) / divisor[group];
      }
    }
    for (int level = hazard.length - 2; level > 0; level--) {
      hazard[level] += hazard[level + 1];
    }
    for (int group = from; group < to; group++) {
      levels[group] = sizes.upTo(own[group]);
      ofGroups[group] = (credited[group] ? 1 : 0) - hazard[levels[group]];
    }
  }

  /** The scores added up within each unit. People who are shuffled alone may change places. */
  double[] ofUnits() {
    Design design = scorer.design();
    double[] scores = new double[design.units()];
    for (int stratum = 0; stratum < design.blocks(); stratum++) {
      addTo(scores, stratum);
    }
    return scores;
  }

  /** The same for one stratum, whose units are at 0 before. */
  void addTo(double[] ofUnits, int stratum) {
    Groups groups = scorer.groups();
    int from = groups.start()[stratum];
    int to = groups.start()[stratum + 1];
    if (scorer.shufflesPeople()) {
      int unit = scorer.design().blockStart()[stratum];
      for (int group = from; group < to; unit += groups.people(group++)) {
        Arrays.fill(ofUnits, unit, unit + groups.people(group), ofGroups[group]);
      }
    } else {
      for (int group = from; group < to; group++) {
        ofUnits[groups.units()[group]] += groups.people(group) * ofGroups[group];
      }
    }
  }

  /** Whether others are scores of the same groups, and equal these. */
  boolean areSameAs(LogRankScores others) {
    return scorer.equals(others.scorer) && Arrays.equals(ofGroups, others.ofGroups);
  }

  /** The sum of the scores of the treated, less its expectation. */
  double statistic() {
    return scorer.statistic(ofGroups);
  }

  /**
   * Where people are shuffled one by one, no sort is needed: the scores with an event and those
   * without each rise with the count at risk, and are merged.
   */
  SortedScores sorted() {
    if (!scorer.shufflesPeople()) {
      return SortedScores.of(scorer.design().randomization(), ofUnits());
    }
    Groups groups = scorer.groups();
    int[] start = new int[groups.start().length];
    int most = 0;
    for (int stratum = 0; stratum + 1 < start.length; stratum++) {
      most = Math.max(most, groups.start()[stratum + 1] - groups.start()[stratum]);
    }
    Runs without = new Runs(most);
    Runs with = new Runs(most);
    Runs merged = new Runs(groups.count());
    for (int stratum = 0; stratum + 1 < start.length; stratum++) {
      int from = groups.start()[stratum];
      int to = groups.start()[stratum + 1];
      Runs byCount = new Runs(2 * (to - from));
      for (int group = from; group < to; group++) {
        int slot = 2 * (levels[group] - 1) + (credited[group] ? 1 : 0);
        byCount.scores[slot] = ofGroups[group];
        byCount.counts[slot] += groups.people(group);
      }
      list(without, 0, byCount);
      list(with, 1, byCount);
      start[stratum + 1] = merge(without, with, scorer.peopleIn(stratum), merged, start[stratum]);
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
  private static void list(Runs runs, int events, Runs byCount) {
    int entry = 0;
    for (int slot = events; slot < byCount.counts.length; slot += 2) {
      int count = byCount.counts[slot];
      runs.scores[entry] = byCount.scores[slot];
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
