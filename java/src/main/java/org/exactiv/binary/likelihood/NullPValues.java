package org.exactiv.binary.likelihood;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.exactiv.binary.fisher.TwoByFour;
import org.exactiv.binary.likelihood.PValueSums.Term;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;

/**
 * The likelihood-ratio test's greatest p-value for each pair of never-taker totals.
 *
 * <p>The law of k, the successes in the treated arm, is the same in all null populations, and given
 * k the failures and the successes are drawn independently. So the p-values are Σₖ P(k) H₀ R H₁ᵀ,
 * where H holds a {@link GroupDistribution} and R the {@link ExtremeTables}. Only positive terms
 * are added, so a tiny p-value keeps its digits.
 *
 * <p>With always-takers, a rough sum comes first. A population that it leaves behind another with
 * the same never-takers, by more than all that was neglected, is dropped from the precise sum,
 * which drops more in the same way as it goes.
 */
public final class NullPValues {
  /** A population, by its indices among the {@link NuisanceTotals}, and its p-value. */
  public record Greatest(int failures, int successes, double pValue) {}

  /** All that the precise sum leaves out comes to less than this share of the greatest p-value. */
  private static final double PRECISE = 1e-11;

  /** The same for the rough sum. A finer one costs more than the populations that it drops. */
  private static final double ROUGH = 5e-2;

  /** Populations are dropped again whenever the doubt has fallen this many times. */
  private static final double THINNING = 30;

  /** About the rough sum's share of the time. */
  private static final double ROUGH_SHARE = 0.4;

  /** Each thread takes a term of a round: two that share one gain little over one alone. */
  private static final int TERMS_PER_ROUND = 4;

  private static final double LOG_UNDERFLOW = Math.log(Double.MIN_NORMAL);

  private final TwoByFour table;
  private final LogBinomials logs;
  private final NuisanceTotals failures;
  private final NuisanceTotals successes;
  private final boolean alwaysTakers;
  private final CriticalRegion region;
  private final Hypergeometric law;

  /** How many terms may be held at once, which changes no result. */
  private final int termsInHeap;

  /** A table is extreme if its log likelihood can rise by the required gain over its null value. */
  public NullPValues(
      TwoByFour table,
      LogBinomials logs,
      NuisanceTotals failures,
      NuisanceTotals successes,
      double required) {
    this.table = table;
    this.logs = logs;
    this.failures = failures;
    this.successes = successes;
    alwaysTakers = failures.alwaysTakers().last() + successes.alwaysTakers().last() > 0;
    region = new CriticalRegion(table, logs, alwaysTakers, required);
    law = new Hypergeometric(table.size(), table.successes(), table.treated().size());
    double room = Work.memoryBudget() / NullPValuesCost.of(table, alwaysTakers).bytes();
    termsInHeap = (int) Math.max(1, Math.min(TERMS_PER_ROUND, room));
  }

  /** The values of k that can matter if the greatest p-value has at least this log. */
  static IntRange reach(Hypergeometric law, double logLeast) {
    return reach(law, logLeast, PRECISE);
  }

  private static IntRange reach(Hypergeometric law, double logLeast, double tolerance) {
    return law.support().atLeast(logShare(law, logLeast, tolerance), law::logProbability);
  }

  /** What may be left out at each k. */
  private static double logShare(Hypergeometric law, double logLeast, double tolerance) {
    return Math.max(LOG_UNDERFLOW, logLeast + Math.log(tolerance / law.support().size()));
  }

  /**
   * Takes a lower bound on the log of the greatest p-value. The never-takers who fail vary fastest.
   */
  public List<Greatest> profile(double logLeast, Work work) {
    PValueSums sums =
        new PValueSums(Buckets.sequence(failures.count()), Buckets.sequence(successes.count()));
    IntRange quiet = withoutExtremeTables(work);
    if (alwaysTakers) {
      sums = sum(sums, quiet, logLeast, ROUGH, work.part(ROUGH_SHARE));
      double raised = Math.max(logLeast, Math.log(sums.greatest()));
      PValueSums left = contenders(sums, sums.neglected(), work);
      sums = new PValueSums(left.failures, left.successes);
      sums = sum(sums, quiet, raised, PRECISE, work.part(1 - ROUGH_SHARE));
    } else {
      sums = sum(sums, quiet, logLeast, PRECISE, work);
    }
    List<Greatest> profile = new ArrayList<>();
    List<IntRange> rows = failures.byNeverTakers(sums.failures);
    for (IntRange columns : successes.byNeverTakers(sums.successes)) {
      for (IntRange each : rows) {
        profile.add(greatest(sums, each, columns));
      }
    }
    return profile;
  }

  /** The profile when every table is extreme. */
  public static List<Greatest> allOne(NuisanceTotals failures, NuisanceTotals successes) {
    List<Greatest> profile = new ArrayList<>();
    for (int column = 0; column < successes.count(); column += successes.alwaysTakers().size()) {
      for (int row = 0; row < failures.count(); row += failures.alwaysTakers().size()) {
        profile.add(new Greatest(row, column, 1));
      }
    }
    return profile;
  }

  /** Values of k about the mode at which no table at all is extreme. */
  private IntRange withoutExtremeTables(Work work) {
    int last = law.mode() - 1;
    while (last < law.support().last() && excludesAll(last + 1, work)) {
      last++;
    }
    int first = law.mode();
    while (first > law.support().first() && excludesAll(first - 1, work)) {
      first--;
    }
    return new IntRange(first, last);
  }

  private boolean excludesAll(int k, Work work) {
    return region.excludesAll(
        failures.possibleGroups(table.treated().size() - k), successes.possibleGroups(k), work);
  }

  /** Sums over k by falling probability, until what is left is within the tolerance. */
  private PValueSums sum(
      PValueSums start, IntRange quiet, double logLeast, double tolerance, Work work) {
    PValueSums sums = start;
    double doubt = ROUGH * Math.exp(logLeast);
    int terms = Math.max(1, reach(law, logLeast, tolerance).size() - quiet.size());
    IntRange done = quiet;
    while (true) {
      double logShare = logShare(law, Math.max(logLeast, Math.log(sums.greatest())), tolerance);
      double rest = law.atLeast(done.last() + 1) + law.atMost(done.first() - 1);
      List<Integer> round = new ArrayList<>();
      for (int k = next(done);
          round.size() < TERMS_PER_ROUND && law.logProbability(k) >= logShare;
          k = next(done)) {
        round.add(k);
        done = new IntRange(Math.min(done.first(), k), Math.max(done.last(), k));
      }
      if (round.isEmpty()) {
        sums.neglect(rest);
        return sums;
      }
      if (alwaysTakers && sums.neglected() + rest < doubt / THINNING) {
        doubt = sums.neglected() + rest;
        sums = contenders(sums, doubt, work);
      }
      add(sums, round, logShare, work);
      work.advance((double) round.size() / terms);
    }
  }

  /** The likelier of the two values of k next to a range. */
  private int next(IntRange done) {
    int above = done.last() + 1;
    int below = done.first() - 1;
    return law.logProbability(above) >= law.logProbability(below) ? above : below;
  }

  /** Adds the terms for some values of k, each less at most the share. */
  private void add(PValueSums sums, List<Integer> round, double logShare, Work work) {
    for (int from = 0; from < round.size(); from += termsInHeap) {
      List<Integer> some = round.subList(from, Math.min(round.size(), from + termsInHeap));
      sums.add(work.map(some.size(), i -> term(sums, some.get(i), logShare, work)), work);
    }
    sums.neglect(round.size() * Math.exp(logShare));
  }

  private Term term(PValueSums sums, int k, double logShare, Work work) {
    double loss = Math.exp(logShare - law.logProbability(k));
    int treatedFailures = table.treated().size() - k;
    List<GroupDistribution> both =
        work.map(
            2,
            i ->
                i == 0
                    ? GroupDistribution.of(
                        failures, sums.failures, treatedFailures, loss / 2, logs, work)
                    : GroupDistribution.of(successes, sums.successes, k, loss / 2, logs, work));
    GroupDistribution rows = both.get(0);
    GroupDistribution columns = both.get(1);
    return new Term(
        Math.exp(law.logProbability(k)),
        rows.chances(),
        region.among(rows.groups(), columns.groups(), work),
        columns.chances());
  }

  /** The populations that could have the greatest p-value of their kind, if each gained so much. */
  private PValueSums contenders(PValueSums sums, double doubt, Work work) {
    BitSet keptRows = new BitSet();
    BitSet keptColumns = new BitSet();
    List<IntRange> allColumns = successes.byNeverTakers(sums.successes);
    for (IntRange rows : failures.byNeverTakers(sums.failures)) {
      work.checkCancelled();
      for (IntRange columns : allColumns) {
        double floor = greatest(sums, rows, columns).pValue() - doubt;
        for (int row = rows.first(); row <= rows.last(); row++) {
          for (int column = columns.first(); column <= columns.last(); column++) {
            if (Math.min(1, sums.get(row, column)) >= floor) {
              keptRows.set(row);
              keptColumns.set(column);
            }
          }
        }
      }
    }
    return sums.restrictedTo(keptRows.stream().toArray(), keptColumns.stream().toArray());
  }

  private static Greatest greatest(PValueSums sums, IntRange rows, IntRange columns) {
    int bestRow = rows.first();
    int bestColumn = columns.first();
    double best = 0;
    for (int row = rows.first(); row <= rows.last(); row++) {
      for (int column = columns.first(); column <= columns.last(); column++) {
        if (sums.get(row, column) > best) {
          best = sums.get(row, column);
          bestRow = row;
          bestColumn = column;
        }
      }
    }
    return new Greatest(sums.failures[bestRow], sums.successes[bestColumn], Math.min(1, best));
  }
}
