package org.exactiv.permutation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The null model: within each stratum, the assignments h are dealt to the units in random order.
 * For scores q, the statistic is S = Σ (h − the stratum's mean h)·q, whose expectation is 0.
 *
 * <p>Under a {@link org.exactiv.permutation.scheme.Scheme} the units are not {@link #isExchangeable
 * exchangeable}, and the assignments are the scheme's. Then S = Σ (h − {@link #chance})·q, the
 * bounds on its movement hold for every assignment of 0 and 1, and the arms' sizes and the variance
 * describe only a shuffle of the observed assignment.
 */
public final class Randomization {
  private final int[] start;
  private final double[] assigned;
  private final double[] mean;
  private final double[] varianceFactor;
  private final boolean binary;
  private final double range;
  private final double reach;
  private final double totalDeviation;
  private final double largestVarianceFactor;
  private final double smallerShare;
  private final double evenestShare;
  private final @Nullable SchemeUnits scheme;
  private final boolean evenChances;

  // Threads may race to fill this; they would compute the same.
  private volatile @Nullable ShiftBound shifts;

  /** Stratum s holds the units start[s] until start[s + 1], at least two of them. */
  public Randomization(int[] start, double[] assigned) {
    this(start, assigned, null);
  }

  Randomization(int[] start, double[] assigned, @Nullable SchemeUnits scheme) {
    this.scheme = scheme;
    evenChances = scheme == null || scheme.hasEvenChances(start);
    this.start = start;
    this.assigned = assigned;
    mean = new double[strata()];
    varianceFactor = new double[strata()];
    boolean zeroOrOne = true;
    double widest = 0;
    double farthest = 0;
    double total = 0;
    for (int s = 0; s < strata(); s++) {
      double sum = 0;
      double least = assigned[start[s]];
      double greatest = least;
      for (int unit = start[s]; unit < start[s + 1]; unit++) {
        double value = assigned[unit];
        sum += value;
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
        zeroOrOne &= value * (1 - value) == 0;
      }
      mean[s] = sum / size(s);
      double squares = 0;
      for (int unit = start[s]; unit < start[s + 1]; unit++) {
        double deviation = assigned[unit] - mean[s];
        squares += deviation * deviation;
        total += Math.abs(deviation);
      }
      varianceFactor[s] = squares / (size(s) - 1);
      widest = Math.max(widest, greatest - least);
      farthest = Math.max(farthest, Math.max(greatest - mean[s], mean[s] - least));
    }
    if (scheme != null) {
      total = 0;
      for (int s = 0; s < strata(); s++) {
        widest = Math.max(widest, 1 + (evenChances ? 0 : scheme.spread(start[s], start[s + 1])));
        for (int unit = start[s]; unit < start[s + 1]; unit++) {
          double deviation = Math.max(chance(s, unit), 1 - chance(s, unit));
          farthest = Math.max(farthest, deviation);
          total += deviation;
        }
      }
    }
    binary = zeroOrOne;
    range = widest;
    reach = farthest;
    totalDeviation = total;
    largestVarianceFactor = Arrays.stream(varianceFactor).max().orElse(0);
    double smaller = 0;
    double evenest = 0;
    for (int s = 0; s < strata(); s++) {
      double share = Math.min(mean[s], 1 - mean[s]);
      smaller += size(s) * share;
      evenest = Math.max(evenest, share);
    }
    evenestShare = evenest;
    smallerShare = smaller / units();
  }

  public int strata() {
    return start.length - 1;
  }

  public int units() {
    return assigned.length;
  }

  /** The first unit of a stratum; for s = strata(), the number of units. */
  public int start(int stratum) {
    return start[stratum];
  }

  public int size(int stratum) {
    return start[stratum + 1] - start[stratum];
  }

  /** The observed h of a unit. */
  public double assigned(int unit) {
    return assigned[unit];
  }

  /** Whether every h is 0 or 1. */
  public boolean isBinary() {
    return binary;
  }

  /** The mean h of a stratum. */
  public double mean(int stratum) {
    return mean[stratum];
  }

  /**
   * Whether the null distribution stays the same when units of a stratum trade scores. If not, a
   * family of scores must keep each with its unit, and take every distribution from the listed
   * {@link Assignments}, in which the arms' sizes may vary and an arm may be empty.
   */
  public boolean isExchangeable() {
    return scheme == null;
  }

  /** Whether the units of a stratum are equally likely to be treated. */
  public boolean hasEvenChances() {
    return evenChances;
  }

  /** What S takes from a unit's h: its stratum's mean h, or its own chance if those are uneven. */
  public double chance(int stratum, int unit) {
    return scheme == null || evenChances ? mean[stratum] : scheme.chances()[unit];
  }

  @Nullable SchemeUnits scheme() {
    return scheme;
  }

  /** The number of treated units in a stratum, where h is binary. */
  public int treated(int stratum) {
    return (int) Math.rint(mean[stratum] * size(stratum));
  }

  /** The share of all units that are in the smaller arm of their stratum, where h is binary. */
  public double smallerShare() {
    return smallerShare;
  }

  /** The greatest share that a stratum has in its smaller arm, where h is binary. */
  double evenestShare() {
    return evenestShare;
  }

  /** Var S is the sum over strata of this factor times Σ (q − mean q)². */
  public double varianceFactor(int stratum) {
    return varianceFactor[stratum];
  }

  /**
   * The most that S can move, under any assignment, for each unit of Σ |Δq|.
   *
   * @param balanced whether Δq sums to 0 in every stratum
   */
  public double leverage(boolean balanced) {
    return balanced ? range / 2 : reach;
  }

  double largestVarianceFactor() {
    return largestVarianceFactor;
  }

  /** How far S is likely to move, where h is binary. */
  ShiftBound shifts() {
    ShiftBound known = shifts;
    if (known == null) {
      known = ShiftBound.of(this);
      shifts = known;
    }
    return known;
  }

  /** The most that S can move under any assignment. */
  public double largestShift(Drift drift) {
    // Rounding in the total must not make the bound too small.
    return Math.min(drift.shift(), totalDeviation * drift.largest() * (1 + 1e-9));
  }
}
