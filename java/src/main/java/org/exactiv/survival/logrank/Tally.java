package org.exactiv.survival.logrank;

/** A number of people and how many of them are treated, in one long, so that one sum adds both. */
final class Tally {
  private Tally() {}

  static long ofOne(boolean treated) {
    return treated ? (1L << Integer.SIZE) + 1 : 1;
  }

  static int people(long tally) {
    return (int) tally;
  }

  static int treated(long tally) {
    return (int) (tally >>> Integer.SIZE);
  }

  static int controls(long tally) {
    return people(tally) - treated(tally);
  }

  /** The greater number in each arm. */
  static long greater(long one, long other) {
    long treated = Math.max(treated(one), treated(other));
    return treated * ofOne(true) + Math.max(controls(one), controls(other));
  }

  /** What the events at one time add to the statistic: observed less expected among the treated. */
  static double excess(long events, long atRisk) {
    return events == 0
        ? 0
        : treated(events) - (double) people(events) * treated(atRisk) / people(atRisk);
  }
}
