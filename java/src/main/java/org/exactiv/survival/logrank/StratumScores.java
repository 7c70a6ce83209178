package org.exactiv.survival.logrank;

import java.util.Arrays;
import java.util.BitSet;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.SortedScores;

/**
 * The sorted scores along a sweep through many strata, of which only those with a crossing are
 * worked out again. For one thread.
 */
final class StratumScores {
  /** With fewer strata than this, most have changed by the time that scores are asked for. */
  private static final int FEWEST_STRATA = 16;

  /** Writes the risk sets of the groups from one until another. */
  interface Source {
    void fill(RiskSets sets, int from, int to);
  }

  private final LogRankScorer scorer;
  private final RiskSets sets;
  private final LogRankScores ofGroups;
  private final SortedScores sorted;
  private final BitSet changed = new BitSet();

  StratumScores(LogRankScorer scorer) {
    this.scorer = scorer;
    Randomization randomization = scorer.design().randomization();
    int groups = scorer.groups().count();
    sets = new RiskSets(new int[groups], new boolean[groups]);
    ofGroups = new LogRankScores(scorer, sets.counted());
    sorted = SortedScores.of(randomization, new double[randomization.units()]);
    changed.set(0, randomization.strata());
  }

  static boolean suit(LogRankScorer scorer) {
    Randomization randomization = scorer.design().randomization();
    return randomization.isExchangeable()
        && randomization.strata() >= FEWEST_STRATA
        && randomization.strata() == scorer.design().blocks();
  }

  /** Notes that a stratum's risk sets may no longer be those last asked for. */
  void change(int stratum) {
    changed.set(stratum);
  }

  SortedScores from(Source source) {
    int[] groups = scorer.groups().start();
    int[] units = sorted.start();
    for (int s = changed.nextSetBit(0); s >= 0; s = changed.nextSetBit(s + 1)) {
      source.fill(sets, groups[s], groups[s + 1]);
      ofGroups.fill(s, sets.atRisk(), sets, sets.atRisk());
      Arrays.fill(sorted.scores(), units[s], units[s + 1], 0);
      ofGroups.addTo(sorted.scores(), s);
      KeySort.sort(sorted.scores(), sorted.counts(), units[s], units[s + 1]);
    }
    changed.clear();
    return new SortedScores(units, sorted.scores().clone(), sorted.counts());
  }
}
