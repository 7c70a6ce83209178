package org.exactiv.permutation;

import java.util.Arrays;
import org.exactiv.numeric.KeySort;

/**
 * The scores of the units, without saying whose they are: all that a null distribution depends on.
 * Stratum s holds the entries start[s] until start[s + 1] in ascending order, and entry e stands
 * for counts[e] units. Where the units are not {@link Randomization#isExchangeable exchangeable},
 * the order is that of the units instead.
 */
public record SortedScores(int[] start, double[] scores, int[] counts) {
  /** After a difference, so many entries are compared one by one. */
  private static final int STRETCH = 64;

  /** From a score for each unit, in the order that the randomization needs. */
  public static SortedScores of(Randomization randomization, double[] unitScores) {
    int[] start = new int[randomization.strata() + 1];
    Arrays.setAll(start, randomization::start);
    double[] scores = unitScores.clone();
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    for (int s = 0; randomization.isExchangeable() && s < randomization.strata(); s++) {
      KeySort.sort(scores, counts, start[s], start[s + 1]);
    }
    return new SortedScores(start, scores, counts);
  }

  /** Every unit scores 0. */
  public static SortedScores zeros(Randomization randomization) {
    int strata = randomization.strata();
    int[] start = new int[strata + 1];
    int[] counts = new int[strata];
    for (int s = 0; s < strata; s++) {
      start[s + 1] = s + 1;
      counts[s] = randomization.size(s);
    }
    return new SortedScores(start, new double[strata], counts);
  }

  /** The expectation of Σ h·q, which S leaves out. */
  public double expectation(Randomization randomization) {
    double expectation = 0;
    if (!randomization.hasEvenChances()) {
      double[] values = ofUnits(randomization);
      for (int s = 0; s < randomization.strata(); s++) {
        for (int unit = randomization.start(s); unit < randomization.start(s + 1); unit++) {
          expectation += randomization.chance(s, unit) * values[unit];
        }
      }
      return expectation;
    }
    for (int s = 0; s < randomization.strata(); s++) {
      expectation += randomization.mean(s) * total(s);
    }
    return expectation;
  }

  /** The sum of the scores of a stratum's units. */
  double total(int stratum) {
    double total = 0;
    for (int e = start[stratum]; e < start[stratum + 1]; e++) {
      total += counts[e] * scores[e];
    }
    return total;
  }

  /** Σ (q − mean q)² over a stratum of so many units. */
  double squares(int stratum, int size) {
    double centre = total(stratum) / size;
    double squares = 0;
    for (int e = start[stratum]; e < start[stratum + 1]; e++) {
      squares += counts[e] * (scores[e] - centre) * (scores[e] - centre);
    }
    return squares;
  }

  /** The entries in their order, each as often as its count. */
  double[] ofUnits(Randomization randomization) {
    double[] values = new double[randomization.units()];
    for (int s = 0; s < randomization.strata(); s++) {
      spread(s, values, randomization.start(s));
    }
    return values;
  }

  /** Writes the same for one stratum, from a place on. */
  void spread(int stratum, double[] values, int from) {
    int unit = from;
    for (int e = start[stratum]; e < start[stratum + 1]; e++) {
      for (int copy = 0; copy < counts[e]; copy++) {
        values[unit++] = scores[e];
      }
    }
  }

  /** A stratum's greatest score less its least. */
  double range(int stratum) {
    return scores[start[stratum + 1] - 1] - scores[start[stratum]];
  }

  /** Whether other scores have the same entries in a stratum. */
  boolean isAlikeIn(int stratum, SortedScores other) {
    int from = start[stratum];
    int to = start[stratum + 1];
    int otherFrom = other.start[stratum];
    int otherTo = other.start[stratum + 1];
    return Arrays.equals(scores, from, to, other.scores, otherFrom, otherTo)
        && ((counts == other.counts && from == otherFrom)
            || Arrays.equals(counts, from, to, other.counts, otherFrom, otherTo));
  }

  /** The variance of S when the arms are shuffled within strata. */
  public double variance(Randomization randomization) {
    double variance = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      variance += randomization.varianceFactor(s) * squares(s, randomization.size(s));
    }
    return variance;
  }

  /** The change to other scores of the same units, matching the two in their order. */
  public Drift driftTo(SortedScores other, double leverage) {
    return Arrays.equals(counts, other.counts)
        ? driftInStep(other.scores, leverage)
        : driftAcross(other, leverage);
  }

  /**
   * For entries of the same counts. Of many strata most are often as they were, and are skipped.
   */
  private Drift driftInStep(double[] others, double leverage) {
    double sum = 0;
    double squares = 0;
    double largest = 0;
    for (int e = 0; e < scores.length; ) {
      int alike = Arrays.mismatch(scores, e, scores.length, others, e, scores.length);
      e = alike < 0 ? scores.length : e + alike;
      for (int end = Math.min(scores.length, e + STRETCH); e < end; e++) {
        double change = Math.abs(scores[e] - others[e]);
        sum += counts[e] * change;
        squares += counts[e] * change * change;
        largest = change > largest ? change : largest;
      }
    }
    return new Drift(sum * leverage, Math.sqrt(squares), largest);
  }

  private Drift driftAcross(SortedScores other, double leverage) {
    double sum = 0;
    double squares = 0;
    double largest = 0;
    int theirs = -1;
    int theirsLeft = 0;
    for (int mine = 0; mine < scores.length; mine++) {
      int mineLeft = counts[mine];
      while (mineLeft > 0) {
        if (theirsLeft == 0) {
          theirsLeft = other.counts[++theirs];
        }
        int matched = Math.min(mineLeft, theirsLeft);
        double change = Math.abs(scores[mine] - other.scores[theirs]);
        sum += matched * change;
        squares += matched * change * change;
        largest = change > largest ? change : largest;
        mineLeft -= matched;
        theirsLeft -= matched;
      }
    }
    return new Drift(sum * leverage, Math.sqrt(squares), largest);
  }
}
