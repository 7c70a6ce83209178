package org.exactiv.binary.likelihood;

/**
 * For some {@link OutcomeGroup}s of one outcome, how far each one's log likelihood rises above its
 * null value when compliers leave and arrive, or a bound on that.
 *
 * <p>Values are whole {@link #units}. Each is less slope × the net number leaving, which cancels
 * between failures and successes and flattens both.
 *
 * @param groups their indices, in rising order
 */
record Gains(int[] groups, int[] values) {
  /** In units, more than the error of a sum of two values, each made of four rounded terms. */
  static final int ROUNDING = 8;

  /** The gain of what is impossible. A sum of three does not overflow. */
  static final int NONE = -(1 << 29);

  /** Fine enough that few verdicts need full precision, and holds logs of up to 32,000. */
  private static final double UNITS = 1 << 14;

  static int units(double log) {
    return (int) Math.rint(Math.max(NONE, log * UNITS));
  }

  /** No sum of two gains below this reaches the required one. */
  static int nearly(double required) {
    return units(required) - ROUNDING;
  }

  static int greatest(int[] values, int from, int to) {
    int greatest = NONE;
    for (int i = from; i < to; i++) {
      greatest = Math.max(greatest, values[i]);
    }
    return greatest;
  }

  int greatest() {
    return greatest(values, 0, values.length);
  }
}
