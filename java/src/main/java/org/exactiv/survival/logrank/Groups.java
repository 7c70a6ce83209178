package org.exactiv.survival.logrank;

import org.exactiv.permutation.Design;

/**
 * The people of a trial, in groups that are sure to share a time and an event. Where units are more
 * than people shuffled one by one, a group also lies in one unit.
 *
 * @param start stratum s holds the groups start[s] until start[s + 1]
 * @param tallies the {@link Tally} of each group
 * @param units that of each group's first person
 */
record Groups(int[] start, long[] tallies, int[] units) {
  /** Each row of the design alone. */
  static Groups ofOne(Design design) {
    long[] tallies = new long[design.rows().length];
    for (int row = 0; row < tallies.length; row++) {
      tallies[row] = Tally.ofOne(design.randomization().assigned(design.rowUnit()[row]) == 1);
    }
    return new Groups(design.blockStart(), tallies, design.rowUnit());
  }

  int count() {
    return tallies.length;
  }

  int people(int group) {
    return Tally.people(tallies[group]);
  }
}
