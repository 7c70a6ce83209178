package org.exactiv.survival.logrank;

import java.util.Arrays;
import java.util.BitSet;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.RunningDrift;
import org.exactiv.permutation.SortedScores;
import org.jspecify.annotations.Nullable;

/**
 * The sorted scores along a sweep through many strata, of which only those with a crossing are
 * worked out again. For one thread.
 */
final class StratumScores {
  /** With fewer strata than this, most have changed by the time that scores are asked for. */
  private static final int FEWEST_STRATA = 16;

  private static final long FAR_MORE = 256;

  /** Writes the risk sets of the groups from one until another. */
  interface Source {
    void fill(RiskSets sets, int from, int to);
  }

  private final LogRankScorer scorer;
  private final RiskSets sets;
  private final LogRankScores ofGroups;
  private final double[] ofUnits;
  private final SortedScores sorted;

  /** The unit of each sorted score. Few change places from one time to the next. */
  private final int[] order;

  /** The strata whose groups need scoring, and those whose units do. */
  private final BitSet changed = new BitSet();

  private final BitSet traded = new BitSet();
  private @Nullable RunningDrift running;

  StratumScores(LogRankScorer scorer) {
    this.scorer = scorer;
    Randomization randomization = scorer.design().randomization();
    int groups = scorer.groups().count();
    sets = new RiskSets(new int[groups], new boolean[groups]);
    ofGroups = new LogRankScores(scorer, sets.counted());
    ofUnits = new double[randomization.units()];
    sorted = SortedScores.of(randomization, ofUnits);
    order = Buckets.sequence(ofUnits.length);
    changed.set(0, randomization.strata());
  }

  static boolean suit(LogRankScorer scorer) {
    Randomization randomization = scorer.design().randomization();
    return randomization.isExchangeable()
        && randomization.strata() >= FEWEST_STRATA
        && randomization.strata() == scorer.design().blocks();
  }

  /** Whether, besides, handing out all the scores costs far more than working out one stratum. */
  static boolean suitDrifts(LogRankScorer scorer) {
    Randomization randomization = scorer.design().randomization();
    return suit(scorer)
        && (long) randomization.units() * randomization.strata() >= FAR_MORE * scorer.people();
  }

  /** Notes that a stratum's risk sets may no longer be those last asked for. */
  void change(int stratum) {
    changed.set(stratum);
  }

  /** Notes that two lines change places, with nobody changing lines. Most such cost little. */
  void swap(LineState one, LineState other) {
    if (one.standing == 0 || other.standing == 0 || (one.events == 0 && other.events == 0)) {
      return;
    }
    if (!one.isOneEvent() || !other.isOneEvent()) {
      change(one.stratum);
      return;
    }
    double[] scores = ofGroups.ofGroups();
    double score = scores[one.groups];
    scores[one.groups] = scores[other.groups];
    scores[other.groups] = score;
    traded.set(one.stratum);
  }

  SortedScores from(Source source) {
    update(source);
    return new SortedScores(sorted.start(), sorted.scores().clone(), sorted.counts());
  }

  /** The change to those scores from others, which are usually the same as last time. */
  Drift driftFrom(SortedScores other, Source source) {
    update(source);
    if (running == null || running.origin().scores() != other.scores()) {
      running = new RunningDrift(scorer.design().randomization(), other, sorted.scores());
    }
    return running.drift(scorer.leverage());
  }

  private void update(Source source) {
    int[] groups = scorer.groups().start();
    int[] units = sorted.start();
    for (int s = changed.nextSetBit(0); s >= 0; s = changed.nextSetBit(s + 1)) {
      source.fill(sets, groups[s], groups[s + 1]);
      ofGroups.fill(s, sets.atRisk(), sets, sets.atRisk());
    }
    traded.or(changed);
    for (int s = traded.nextSetBit(0); s >= 0; s = traded.nextSetBit(s + 1)) {
      Arrays.fill(ofUnits, units[s], units[s + 1], 0);
      ofGroups.addTo(ofUnits, s);
      for (int place = units[s]; place < units[s + 1]; place++) {
        sorted.scores()[place] = ofUnits[order[place]];
      }
      KeySort.sortNearlySorted(sorted.scores(), order, units[s], units[s + 1]);
      if (running != null) {
        running.update(s);
      }
    }
    changed.clear();
    traded.clear();
  }
}
