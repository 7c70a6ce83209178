package org.exactiv.binary.attributable;

import java.util.Arrays;
import org.exactiv.binary.fisher.PValueBound;
import org.exactiv.binary.fisher.Row;
import org.exactiv.binary.fisher.TwoByFour;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;

/**
 * The hypotheses with one number of compliers. The log probability of the adjusted table is a
 * concave function of their successes plus one of their untreated successes, so those above any
 * floor are found by bisection.
 */
public final class HypothesisPlane {
  private final Row control;
  private final Row treated;
  private final LogBinomials logs;
  private final boolean harm;
  private final int compliers;
  private final double logAssignments;
  private final int likeliestUntreated;

  public HypothesisPlane(TwoByFour table, LogBinomials logs, boolean harm, int compliers) {
    control = table.control();
    treated = table.treated();
    this.logs = logs;
    this.harm = harm;
    this.compliers = compliers;
    logAssignments = logs.split(control.size(), treated.size());
    likeliestUntreated = new IntRange(0, compliers).peak(this::untreatedColumns);
  }

  int compliers() {
    return compliers;
  }

  /** No hypothesis of this plane with a lower log probability passes the bound. */
  double logFloor(PValueBound bound) {
    double floor = bound.logFloor();
    double likeliestTreated = treatedColumns(possibleSuccesses().peak(this::treatedColumns));
    // Each floor confines the margins, and narrower margins give a higher floor.
    for (int round = 0; round < 2; round++) {
      IntRange successes = successes(floor);
      IntRange untreated =
          new IntRange(0, compliers).atLeast(floor - likeliestTreated, this::untreatedColumns);
      if (successes.size() == 0 || untreated.size() == 0) {
        break;
      }
      int[] one = new Hypothesis(compliers, successes.first(), untreated.first()).adjust(treated);
      int[] other = new Hypothesis(compliers, successes.last(), untreated.last()).adjust(treated);
      int[] least = new int[one.length];
      int[] most = new int[one.length];
      Arrays.setAll(least, j -> Math.min(one[j], other[j]));
      Arrays.setAll(most, j -> Math.max(one[j], other[j]));
      floor = Math.max(floor, bound.logFloor(least, most));
    }
    return floor;
  }

  /** The numbers of successes for which some hypothesis reaches the floor. */
  IntRange successes(double logFloor) {
    return possibleSuccesses().atLeast(logFloor, this::greatestLogProbability);
  }

  /** The numbers of untreated successes that reach the floor. */
  IntRange untreatedSuccesses(int successes, double logFloor) {
    return new IntRange(0, harm ? compliers : successes)
        .atLeast(logFloor - treatedColumns(successes), this::untreatedColumns);
  }

  Hypothesis likeliest() {
    int successes = possibleSuccesses().peak(this::greatestLogProbability);
    return new Hypothesis(compliers, successes, likeliestUntreated(successes));
  }

  public double greatestLogProbability() {
    return greatestLogProbability(likeliest().successes());
  }

  private double greatestLogProbability(int successes) {
    return treatedColumns(successes) + untreatedColumns(likeliestUntreated(successes));
  }

  private IntRange possibleSuccesses() {
    return new IntRange(
        Math.max(0, compliers - treated.d1y0()), Math.min(compliers, treated.d1y1()));
  }

  private int likeliestUntreated(int successes) {
    return harm ? likeliestUntreated : Math.min(successes, likeliestUntreated);
  }

  private double untreatedColumns(int untreatedSuccesses) {
    return logs.split(control.d0y0(), treated.d0y0() + compliers - untreatedSuccesses)
        + logs.split(control.d0y1(), treated.d0y1() + untreatedSuccesses);
  }

  private double treatedColumns(int successes) {
    return logs.split(control.d1y0(), treated.d1y0() - (compliers - successes))
        + logs.split(control.d1y1(), treated.d1y1() - successes)
        - logAssignments;
  }
}
