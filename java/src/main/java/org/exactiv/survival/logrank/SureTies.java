package org.exactiv.survival.logrank;

import java.util.HashMap;
import java.util.Map;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.survival.logrank.Timelines.Gap;

/**
 * The blocks of units whose scores are equal everywhere between two gaps. People tie if they stay
 * on one line, all with an event or all without, and clusters if they hold equally many such people
 * and nobody else.
 */
final class SureTies {
  /** The place of those who change lines, and of a cluster whose people differ. */
  private static final int MIXED = -1;

  private SureTies() {}

  /** The log of the number of shuffles within the blocks. */
  static double logShuffles(Timelines timelines, Gap first, Gap last) {
    LogRankScorer scorer = timelines.scorer();
    int[] places = new int[scorer.groups().count()];
    for (int group = 0; group < places.length; group++) {
      int line = first.lineOf()[group];
      places[group] =
          line == last.lineOf()[group]
              ? 2 * line + (timelines.hasEventOn(group, line) ? 1 : 0)
              : MIXED;
    }
    if (scorer.shufflesPeople()) {
      return ofPeople(scorer, places, 2 * timelines.lines().count());
    }
    return scorer.design().randomization().isExchangeable() ? ofClusters(scorer, places) : 0;
  }

  private static double ofPeople(LogRankScorer scorer, int[] places, int count) {
    long[] blocks = new long[count];
    for (int group = 0; group < places.length; group++) {
      if (places[group] != MIXED) {
        blocks[places[group]] += scorer.tally(group);
      }
    }
    double log = 0;
    for (long block : blocks) {
      log += ScoreEnvelope.logShuffles(Tally.people(block), Tally.treated(block));
    }
    return log;
  }

  private static double ofClusters(LogRankScorer scorer, int[] places) {
    Randomization randomization = scorer.design().randomization();
    int[] sizes = new int[randomization.units()];
    int[] shared = new int[sizes.length];
    for (int group = 0; group < places.length; group++) {
      int unit = scorer.groups().units()[group];
      shared[unit] = sizes[unit] == 0 || shared[unit] == places[group] ? places[group] : MIXED;
      sizes[unit] += scorer.groups().people(group);
    }
    Map<Long, Integer> blocks = new HashMap<>();
    int[] labels = new int[sizes.length];
    for (int unit = 0; unit < labels.length; unit++) {
      long block = (long) sizes[unit] << Integer.SIZE | shared[unit];
      labels[unit] =
          shared[unit] == MIXED
              ? ScoreEnvelope.UNTIED
              : blocks.computeIfAbsent(block, unseen -> blocks.size());
    }
    return ScoreEnvelope.logShuffles(randomization, labels);
  }
}
