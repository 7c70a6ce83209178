package org.exactiv.binary.likelihood;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.exactiv.binary.fisher.TwoByFour;
import org.exactiv.binary.likelihood.DiagonalSearch.Outcome;
import org.exactiv.binary.likelihood.GroupGains.Side;
import org.exactiv.binary.likelihood.OpenTables.Selection;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;

/** The tables whose log likelihood can rise by a required gain over its null value. */
final class CriticalRegion {
  /** Covers rounding in the table of factorials. */
  private static final double LOG_SLACK = 1e-6;

  private final LogBinomials logs;
  private final Apportionments shares;
  private final double required;
  private final int nearly;

  /** The rise in a balanced group's log likelihood for each further treated person. */
  private final double slope;

  CriticalRegion(TwoByFour table, LogBinomials logs, boolean alwaysTakers, double required) {
    this.logs = logs;
    this.required = required;
    nearly = Gains.nearly(required);
    shares = new Apportionments(logs, table.control().size(), table.treated().size(), alwaysTakers);
    slope = Math.log((double) table.size() / table.treated().size());
  }

  /** The groups of one outcome, all with the same numbers in the arms, and a bound on any gain. */
  private record Groups(IntRange nets, List<GroupGains> gains, int bound) {
    Outcome bounded(int floor, Work work) {
      return new Outcome(
          gains, work.map(gains.size(), i -> gains.get(i).bounds(floor)), nets.first());
    }
  }

  private record Candidates(Groups rows, Groups columns) {}

  /** True only if no pair of these groups makes an extreme table; quick, but not sharp. */
  boolean excludesAll(List<OutcomeGroup> failures, List<OutcomeGroup> successes, Work work) {
    return candidates(failures, successes, work).isEmpty();
  }

  /** Judges each pair of groups. */
  ExtremeTables among(List<OutcomeGroup> failures, List<OutcomeGroup> successes, Work work) {
    return new ExtremeTables(
        candidates(failures, successes, work)
            .map(each -> changes(each.rows, each.columns, work))
            .orElseGet(() -> Collections.nCopies(failures.size(), new int[0])),
        successes.size());
  }

  private Optional<Candidates> candidates(
      List<OutcomeGroup> failures, List<OutcomeGroup> successes, Work work) {
    double[] rowNulls = logNulls(failures, work);
    double[] columnNulls = logNulls(successes, work);
    IntRange nets = nets(failures.get(0), successes.get(0), least(rowNulls) + least(columnNulls));
    if (nets.size() == 0) {
      return Optional.empty();
    }
    IntRange mirrored = new IntRange(-nets.last(), -nets.first());
    Groups rows = groups(failures, rowNulls, nets, successes.get(0).treated(), work);
    Groups columns = groups(successes, columnNulls, mirrored, failures.get(0).treated(), work);
    return rows.bound + columns.bound < nearly
        ? Optional.empty()
        : Optional.of(new Candidates(rows, columns));
  }

  private Groups groups(
      List<OutcomeGroup> groups, double[] logNulls, IntRange nets, int mostLeaving, Work work) {
    Side side = new Side(logs, shares, nets, mostLeaving, slope);
    List<GroupGains> gains =
        work.map(groups.size(), i -> GroupGains.of(groups.get(i), logNulls[i], side));
    return new Groups(nets, gains, gains.stream().mapToInt(GroupGains::bound).max().orElseThrow());
  }

  private List<int[]> changes(Groups rows, Groups columns, Work work) {
    Outcome failures = rows.bounded(nearly - columns.bound, work);
    Outcome successes = columns.bounded(nearly - rows.bound, work);
    Selection all =
        new Selection(Buckets.sequence(rows.gains.size()), Buckets.sequence(columns.gains.size()));
    OpenTables tables = new OpenTables(all.rows().length, all.columns().length, required);
    // A few nets spread over the range close most of the tables that can be closed.
    int[] nets = rows.nets.scattered();
    work.forEach(
        nets.length, i -> DiagonalSearch.run(tables, all, failures, successes, nets[i], required));
    return tables.changes();
  }

  private double[] logNulls(List<OutcomeGroup> groups, Work work) {
    double[] logNulls = new double[groups.size()];
    work.forEach(logNulls.length, i -> logNulls[i] = groups.get(i).logLikelihood(logs, 0, 0));
    return logNulls;
  }

  private static double least(double[] values) {
    return Arrays.stream(values).min().orElseThrow();
  }

  /** The values of helped less hurt that can suffice, by merging all the types of each group. */
  private IntRange nets(OutcomeGroup failures, OutcomeGroup successes, double leastLogNull) {
    return new IntRange(-failures.treated(), successes.treated())
        .atLeast(
            leastLogNull + required - LOG_SLACK,
            net ->
                logs.split(failures.controls(), failures.treated() + net)
                    + logs.split(successes.controls(), successes.treated() - net));
  }
}
