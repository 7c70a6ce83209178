package org.exactiv.permutation;

/** The closest envelope around some sorted scores, which come one by one. For one thread. */
public final class GrowingEnvelope {
  private final Randomization randomization;
  private final double[] least;
  private final double[] greatest;
  private boolean balanced;

  /** For scores that add up to 0, of units that are shuffled within strata. */
  public GrowingEnvelope(Randomization randomization, SortedScores first) {
    this.randomization = randomization;
    least = first.ofUnits(randomization);
    greatest = least.clone();
    balanced = isBalanced(first);
  }

  /**
   * Takes in more scores, unless the critical values of the edges would then be likely to lie
   * further apart than the gap. Tells whether it did.
   */
  public boolean grow(SortedScores scores, double gap) {
    double[] values = scores.ofUnits(randomization);
    double apart = 0;
    for (int unit = 0; unit < values.length; unit++) {
      apart += Math.max(greatest[unit], values[unit]) - Math.min(least[unit], values[unit]);
    }
    if (randomization.smallerShare() * apart > gap) {
      return false;
    }
    for (int unit = 0; unit < values.length; unit++) {
      least[unit] = Math.min(least[unit], values[unit]);
      greatest[unit] = Math.max(greatest[unit], values[unit]);
    }
    balanced = balanced && isBalanced(scores);
    return true;
  }

  public ScoreEnvelope envelope() {
    return new ScoreEnvelope(sorted(least), sorted(greatest), balanced, 0);
  }

  private SortedScores sorted(double[] edge) {
    return SortedScores.of(randomization, edge);
  }

  private boolean isBalanced(SortedScores scores) {
    for (int s = 0; s < randomization.strata(); s++) {
      if (scores.total(s) != 0) {
        return false;
      }
    }
    return true;
  }
}
