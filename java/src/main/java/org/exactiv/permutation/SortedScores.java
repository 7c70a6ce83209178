package org.exactiv.permutation;

/**
 * The scores of the units, without saying whose they are: all that a null distribution depends on.
 * Stratum s holds the entries start[s] until start[s + 1] in ascending order, and entry e stands
 * for counts[e] units.
 */
public record SortedScores(int[] start, double[] scores, int[] counts) {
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
    for (int s = 0; s < randomization.strata(); s++) {
      double total = 0;
      for (int e = start[s]; e < start[s + 1]; e++) {
        total += counts[e] * scores[e];
      }
      expectation += randomization.mean(s) * total;
    }
    return expectation;
  }

  /** The null variance of S. */
  public double variance(Randomization randomization) {
    return randomization.variance(start, scores, counts);
  }

  /** The change to other scores of the same units, matching the two in sorted order. */
  public Drift driftTo(SortedScores other, double leverage) {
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
