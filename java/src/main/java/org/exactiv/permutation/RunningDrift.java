package org.exactiv.permutation;

import java.util.Arrays;

/**
 * The {@link Drift} from fixed scores to others that change a few strata at a time. Each change
 * costs only its stratum. For one thread.
 */
public final class RunningDrift {
  /** Covers the rounding in a total that is added to and taken from, as a share of its peak. */
  private static final double ROUNDING = 1e-9;

  private final SortedScores origin;
  private final Randomization randomization;
  private final double[] from;
  private final double[] to;

  /** For each stratum, Σ |Δq| and Σ Δq². */
  private final double[] sums;

  private final double[] squares;
  private double sum;
  private double square;

  /** The greatest that those totals have been, and that any one change has. */
  private double peakSum;

  private double peakSquare;
  private double largest;

  /** To the units' scores, sorted within strata, in an array that the caller goes on to change. */
  public RunningDrift(Randomization randomization, SortedScores origin, double[] to) {
    this.randomization = randomization;
    this.origin = origin;
    this.to = to;
    from = origin.scores().length == to.length ? origin.scores() : origin.ofUnits(randomization);
    sums = new double[randomization.strata()];
    squares = new double[sums.length];
    for (int s = 0; s < sums.length; s++) {
      int unit = randomization.start(s);
      int alike = Arrays.mismatch(from, unit, to.length, to, unit, to.length);
      if (alike < 0) {
        break;
      }
      while (randomization.start(s + 1) <= unit + alike) {
        s++;
      }
      update(s);
    }
  }

  /** The fixed scores. */
  public SortedScores origin() {
    return origin;
  }

  /** Takes in a change of one stratum's scores. */
  public void update(int stratum) {
    double ownSum = 0;
    double ownSquare = 0;
    for (int unit = randomization.start(stratum); unit < randomization.start(stratum + 1); unit++) {
      double change = Math.abs(to[unit] - from[unit]);
      ownSum += change;
      ownSquare += change * change;
      largest = change > largest ? change : largest;
    }
    sum += ownSum - sums[stratum];
    square += ownSquare - squares[stratum];
    sums[stratum] = ownSum;
    squares[stratum] = ownSquare;
    peakSum = Math.max(peakSum, sum);
    peakSquare = Math.max(peakSquare, square);
  }

  public Drift drift(double leverage) {
    double norm = Math.sqrt(square + ROUNDING * peakSquare);
    return new Drift((sum + ROUNDING * peakSum) * leverage, norm, Math.min(largest, norm));
  }
}
