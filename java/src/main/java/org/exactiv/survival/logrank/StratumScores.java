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

  /** Writes the risk sets of the people from one until another. */
  interface Source {
    void fill(RiskSets sets, int from, int to);
  }

  private final LogRankScorer scorer;
  private final RiskSets sets;
  private final LogRankScores ofPeople;
  private final SortedScores sorted;
  private final BitSet changed = new BitSet();

  StratumScores(LogRankScorer scorer) {
    this.scorer = scorer;
    Randomization randomization = scorer.design().randomization();
    sets = new RiskSets(new int[scorer.people()], new boolean[scorer.people()]);
    ofPeople =
        new LogRankScores(scorer, sets.counted(), sets.atRisk(), new double[scorer.people()]);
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
    int[] people = scorer.strataStart();
    int[] units = sorted.start();
    for (int s = changed.nextSetBit(0); s >= 0; s = changed.nextSetBit(s + 1)) {
      source.fill(sets, people[s], people[s + 1]);
      Arrays.fill(ofPeople.hazard(), people[s], people[s + 1], 0);
      scorer.accumulate(ofPeople.hazard(), s, sets.counted(), sets.atRisk(), sets.atRisk());
      Arrays.fill(sorted.scores(), units[s], units[s + 1], 0);
      ofPeople.addTo(sorted.scores(), s);
      KeySort.sort(sorted.scores(), sorted.counts(), units[s], units[s + 1]);
    }
    changed.clear();
    return new SortedScores(units, sorted.scores().clone(), sorted.counts());
  }
}
