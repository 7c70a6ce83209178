package org.exactiv.permutation;

import java.util.Arrays;
import org.apache.commons.numbers.combinatorics.LogBinomialCoefficient;

/**
 * Bounds on each of some scores that add up to 0. Scores that each lie between two bounds still do
 * when all three are sorted.
 *
 * @param balanced whether the scores add up to 0 in every stratum, and not just over all of them
 * @param ties a label for each unit, or {@link #UNTIED}: the units of a stratum that share one
 *     surely have equal scores
 */
public record ScoreEnvelope(
    SortedScores least, SortedScores greatest, boolean balanced, int[] ties) {
  /** The label of a unit that may be unlike every other. */
  public static final int UNTIED = -1;

  /** The chance that a shuffle treats as many of each label as were treated. */
  double chanceOfTie(Randomization randomization) {
    int labels = 1 + Arrays.stream(ties).max().orElse(UNTIED);
    int[] size = new int[labels];
    int[] treated = new int[labels];
    double log = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      log -= LogBinomialCoefficient.value(randomization.size(s), randomization.treated(s));
      for (int unit = randomization.start(s); unit < randomization.start(s + 1); unit++) {
        if (ties[unit] != UNTIED) {
          size[ties[unit]]++;
          treated[ties[unit]] += (int) randomization.assigned(unit);
        }
      }
      for (int unit = randomization.start(s); unit < randomization.start(s + 1); unit++) {
        int label = ties[unit];
        if (label != UNTIED) {
          log +=
              treated[label] == 0 ? 0 : LogBinomialCoefficient.value(size[label], treated[label]);
          size[label] = 0;
          treated[label] = 0;
        }
      }
    }
    return Math.exp(log);
  }
}
