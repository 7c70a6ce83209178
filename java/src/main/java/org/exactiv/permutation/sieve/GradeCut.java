package org.exactiv.permutation.sieve;

import java.util.function.IntToDoubleFunction;

/**
 * Where to cut frequencies that are graded by the −log of their bound, in quarters of a nat.
 *
 * @param least the lowest grade that is left out
 * @param error the most that it and those above could add to a tail
 */
record GradeCut(int least, double error) {
  private static final int GRADES_PER_NAT = 4;

  /** One of so many grades, for a bound of exp(−depth). */
  static int grade(double depth, int grades) {
    return Math.max(0, Math.min(grades - 1, (int) (depth * GRADES_PER_NAT)));
  }

  /**
   * Leaves out the highest grades that together stay within the allowance.
   *
   * @param masses what each grade's bound is multiplied by
   * @param lowest the grades below this are kept in any case
   */
  static GradeCut within(double allowance, IntToDoubleFunction masses, int lowest, int grades) {
    double error = 0;
    int least = grades;
    for (; least > lowest; least--) {
      double mass = masses.applyAsDouble(least - 1);
      double part = mass == 0 ? 0 : mass * Math.exp((1.0 - least) / GRADES_PER_NAT);
      if (error + part > allowance) {
        break;
      }
      error += part;
    }
    return new GradeCut(least, error);
  }
}
