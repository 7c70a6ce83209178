package org.exactiv.binary.likelihood;

import java.util.List;
import org.exactiv.binary.likelihood.OpenTables.Selection;

/**
 * Closes the tables that are extreme for some latent table with one net number of helped less hurt.
 * The smaller of those two numbers is a step along a diagonal. A span of steps is searched only for
 * the groups whose greatest gains in it could close a table that is still open.
 */
final class DiagonalSearch {
  /** A span is cut into this many parts, since bounding one costs as much as judging a step. */
  private static final int PARTS = 4;

  private final OpenTables tables;
  private final int net;
  private final Diagonals failures;
  private final Diagonals successes;

  /** The groups of one outcome, and for each a bound on its gains with each net. */
  record Outcome(List<GroupGains> groups, List<int[]> bounds, int firstNet) {
    Gains boundsAt(int[] chosen, int net) {
      int[] values = new int[chosen.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = bounds.get(chosen[i])[net - firstNet];
      }
      return new Gains(chosen, values);
    }

    int steps(int[] chosen, int net) {
      int steps = 0;
      for (int group : chosen) {
        steps = Math.max(steps, groups.get(group).steps(net));
      }
      return steps;
    }

    Diagonals diagonals(int[] chosen, int net, int steps, int[] floors) {
      int[][] values = new int[groups.size()][];
      for (int i = 0; i < chosen.length; i++) {
        values[chosen[i]] = groups.get(chosen[i]).diagonal(net, steps, floors[i]);
      }
      return new Diagonals(groups, values);
    }
  }

  /** The gains at each step, for some of the groups. */
  private record Diagonals(List<GroupGains> groups, int[][] values) {
    Gains greatest(int[] chosen, int from, int to) {
      int[] greatest = new int[chosen.length];
      for (int i = 0; i < greatest.length; i++) {
        int[] own = values[chosen[i]];
        greatest[i] = Gains.greatest(own, from, Math.min(to, own.length));
      }
      return new Gains(chosen, greatest);
    }
  }

  private final double required;

  private DiagonalSearch(
      OpenTables tables, int net, Diagonals failures, Diagonals successes, double required) {
    this.tables = tables;
    this.net = net;
    this.failures = failures;
    this.successes = successes;
    this.required = required;
  }

  static void run(
      OpenTables tables, Selection all, Outcome rows, Outcome columns, int net, double required) {
    Selection some =
        tables.within(rows.boundsAt(all.rows(), net), columns.boundsAt(all.columns(), -net));
    if (some.isEmpty()) {
      return;
    }
    int steps = Math.min(rows.steps(some.rows(), net), columns.steps(some.columns(), -net));
    Gains columnBounds = columns.boundsAt(some.columns(), -net);
    Diagonals failures =
        rows.diagonals(some.rows(), net, steps, tables.rowFloors(some.rows(), columnBounds));
    // The failures' own gains are closer than their bounds, and spare more of the successes.
    Gains rowBounds = failures.greatest(some.rows(), 0, steps);
    some = tables.within(rowBounds, columnBounds);
    if (some.isEmpty()) {
      return;
    }
    Diagonals successes =
        columns.diagonals(
            some.columns(), -net, steps, tables.columnFloors(rowBounds, some.columns()));
    DiagonalSearch search = new DiagonalSearch(tables, net, failures, successes, required);
    // With nobody helped, or nobody hurt, the gain is often at its greatest.
    search.search(some, 0, 1);
    search.search(some, 1, steps);
  }

  private void search(Selection groups, int from, int to) {
    if (from >= to) {
      return;
    }
    Gains rows = failures.greatest(groups.rows(), from, to);
    Gains columns = successes.greatest(groups.columns(), from, to);
    if (to - from == 1) {
      tables.close(rows, columns, (row, column) -> suffices(row, column, from));
      return;
    }
    Selection left = tables.within(rows, columns);
    for (int part = 0; part < PARTS && !left.isEmpty(); part++) {
      search(left, from + (to - from) * part / PARTS, from + (to - from) * (part + 1) / PARTS);
    }
  }

  private boolean suffices(int row, int column, int step) {
    int helped = step + Math.max(0, net);
    int hurt = helped - net;
    return failures.groups.get(row).exact(helped, hurt)
            + successes.groups.get(column).exact(hurt, helped)
        >= required;
  }
}
