package org.exactiv.binary.likelihood;

import org.exactiv.numeric.LogBinomials;
import org.jspecify.annotations.Nullable;

/**
 * Rows of {@link OutcomeGroup#apportion}, in {@link Gains#units} above a base. With always-takers a
 * great many groups have few controls each, and the rows come from shared tables of the best shares
 * between two types. Without them each group is large and alone, and nothing is kept.
 */
final class Apportionments {
  /** Enough for 600 people in equal arms. A larger trial has a rare outcome, and few repeats. */
  static final double MOST_BYTES = 1.2e8;

  private record Values(int[] values) {}

  private final LogBinomials logs;
  private final int treated;
  private final @Nullable Values[][] byTotal;
  private final @Nullable Values[][] byNeverTakers;

  Apportionments(LogBinomials logs, int controls, int treated, boolean alwaysTakers) {
    this.logs = logs;
    this.treated = treated;
    boolean keeps = alwaysTakers && bytes(controls, treated) <= MOST_BYTES;
    byTotal = new Values[keeps ? controls + 1 : 0][treated + 1];
    byNeverTakers = new Values[byTotal.length][treated + 1];
  }

  /** The size of the tables if they were filled. */
  static double bytes(int controls, int treated) {
    return 4.0 * controls * treated * treated;
  }

  /** With no leavers, and each number of unaffected compliers from first to last. */
  int[] merged(OutcomeGroup group, int first, int last, double base) {
    int[] row = new int[Math.max(0, last - first + 1)];
    if (byTotal.length == 0) {
      for (int i = 0; i < row.length; i++) {
        row[i] = Gains.units(group.apportion(logs, first + i, 0) - base);
      }
      return row;
    }
    Values kept = byNeverTakers[group.abstainers()][group.neverTakers()];
    if (kept == null) {
      kept = new Values(new int[treated - group.neverTakers() + 1]);
      for (int i = 0; i < kept.values.length; i++) {
        kept.values[i] = Gains.units(group.apportion(logs, i, 0));
      }
      byNeverTakers[group.abstainers()][group.neverTakers()] = kept;
    }
    int shift = Gains.units(-base);
    for (int i = 0; i < row.length; i++) {
      row[i] = kept.values[first + i] + shift;
    }
    return row;
  }

  /**
   * Raises each gain to the factor plus the row with this many unaffected compliers and leavers
   * together, from the fewest leavers on. Whole rows are not kept: fetching one from memory takes
   * longer than making it from tables that stay in the cache.
   */
  void raise(int[] gains, OutcomeGroup group, int together, int fewestLeft, double factor) {
    int length = Math.min(gains.length, together - fewestLeft + 1);
    if (byTotal.length == 0) {
      for (int i = 0, left = fewestLeft; i < length; i++, left++) {
        int gain = Gains.units(group.apportion(logs, together - left, left) + factor);
        gains[i] = Math.max(gains[i], gain);
      }
      return;
    }
    // The never-takers get their quota rounded down, and at most the two abstainers then spare.
    int never = group.neverTakers();
    int abstainers = group.abstainers();
    int share = abstainers * never / Math.max(1, never + together);
    int next = Math.min(abstainers, share + 1);
    int most = Math.min(abstainers, share + 2);
    int[] a = between(abstainers - share, together);
    int[] b = between(abstainers - next, together);
    int[] c = between(abstainers - most, together);
    int toA = Gains.units(logs.split(never, share) + factor);
    int toB = Gains.units(logs.split(never, next) + factor);
    int toC = Gains.units(logs.split(never, most) + factor);
    for (int i = 0, left = fewestLeft; i < length; i++, left++) {
      int gain = Math.max(a[left] + toA, Math.max(b[left] + toB, c[left] + toC));
      gains[i] = Math.max(gains[i], gain);
    }
  }

  private int[] between(int abstainers, int together) {
    Values kept = byTotal[abstainers][together];
    return kept == null ? keep(abstainers, together) : kept.values;
  }

  private int[] keep(int abstainers, int together) {
    OutcomeGroup compliers = new OutcomeGroup(0, together, abstainers, 0);
    int[] values = new int[together + 1];
    for (int left = 0; left <= together; left++) {
      values[left] = Gains.units(compliers.apportion(logs, together - left, left));
    }
    byTotal[abstainers][together] = new Values(values);
    return values;
  }
}
