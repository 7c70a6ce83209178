package org.exactiv.permutation;

import java.util.Arrays;
import org.apache.commons.numbers.combinatorics.LogBinomialCoefficient;

/**
 * Bounds on each of some scores that add up to 0. Scores that each lie between two bounds still do
 * when all three are sorted.
 *
 * @param balanced whether the scores add up to 0 in every stratum, and not just over all of them
 * @param logTiedShuffles the log of the number of shuffles within blocks of units that surely have
 *     equal scores
 */
public record ScoreEnvelope(
    SortedScores least, SortedScores greatest, boolean balanced, double logTiedShuffles) {
  /** The label of a unit that may be unlike every other. */
  public static final int UNTIED = -1;

  /** The log of the number of shuffles among the units of each stratum that share a label. */
  public static double logShuffles(Randomization randomization, int[] labels) {
    int[] size = new int[1 + Arrays.stream(labels).max().orElse(UNTIED)];
    int[] treated = new int[size.length];
    double log = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      for (int unit = randomization.start(s); unit < randomization.start(s + 1); unit++) {
        if (labels[unit] != UNTIED) {
          size[labels[unit]]++;
          treated[labels[unit]] += (int) randomization.assigned(unit);
        }
      }
      for (int unit = randomization.start(s); unit < randomization.start(s + 1); unit++) {
        int label = labels[unit];
        if (label != UNTIED) {
          log += logShuffles(size[label], treated[label]);
          size[label] = 0;
          treated[label] = 0;
        }
      }
    }
    return log;
  }

  /** The log of the number of ways to treat so many of a block. */
  public static double logShuffles(int size, int treated) {
    return treated == 0 || treated == size ? 0 : LogBinomialCoefficient.value(size, treated);
  }

  /** The chance that a shuffle treats as many of each block as were treated. */
  double chanceOfTie(Randomization randomization) {
    double log = logTiedShuffles;
    for (int s = 0; s < randomization.strata(); s++) {
      log -= logShuffles(randomization.size(s), randomization.treated(s));
    }
    return Math.exp(log);
  }
}
