package org.exactiv.binary.likelihood;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.binary.fisher.Row;
import org.exactiv.binary.fisher.TwoByFour;
import org.exactiv.binary.likelihood.NullPValues.Greatest;
import org.exactiv.binary.likelihood.PValueSums.Term;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;

class NullPValuesTest {
  private static final Work WORK = Work.withThreads(2);
  private static final LogBinomials LOGS = new LogBinomials(200);

  @Property(tries = 40, seed = "1")
  void droppingPopulationsChangesNoGreatestPValue(@ForAll Random random) {
    TwoByFour table = new TwoByFour(row(random), row(random));
    NuisanceTotals failures = NuisanceTotals.of(OutcomeGroup.of(table, 0), true);
    NuisanceTotals successes = NuisanceTotals.of(OutcomeGroup.of(table, 1), true);
    double required = 0.5 + 3 * random.nextDouble();
    PValueSums all = everyPValue(table, failures, successes, required);

    List<Greatest> profile =
        new NullPValues(table, LOGS, failures, successes, required)
            .profile(Math.log(all.greatest() / 1000), WORK);
    int cell = 0;
    for (IntRange columns : successes.byNeverTakers(all.successes)) {
      for (IntRange rows : failures.byNeverTakers(all.failures)) {
        double expected = 0;
        for (int row = rows.first(); row <= rows.last(); row++) {
          for (int column = columns.first(); column <= columns.last(); column++) {
            expected = Math.max(expected, all.get(row, column));
          }
        }
        assertEquals(expected, profile.get(cell++).pValue(), 1e-11 * all.greatest());
      }
    }
    assertEquals(cell, profile.size());
  }

  private static Row row(Random random) {
    int[] cells = random.ints(4, 3, 18).toArray();
    return new Row(cells[0], cells[1], cells[2], cells[3]);
  }

  /** The whole sum for every population, with nothing left out. */
  private static PValueSums everyPValue(
      TwoByFour table, NuisanceTotals failures, NuisanceTotals successes, double required) {
    PValueSums sums =
        new PValueSums(Buckets.sequence(failures.count()), Buckets.sequence(successes.count()));
    CriticalRegion region = new CriticalRegion(table, LOGS, true, required);
    int treated = table.treated().size();
    Hypergeometric law = new Hypergeometric(table.size(), table.successes(), treated);
    for (int k = law.support().first(); k <= law.support().last(); k++) {
      GroupDistribution rows =
          GroupDistribution.of(failures, sums.failures, treated - k, 0, LOGS, WORK);
      GroupDistribution columns = GroupDistribution.of(successes, sums.successes, k, 0, LOGS, WORK);
      ExtremeTables extreme = region.among(rows.groups(), columns.groups(), WORK);
      double weight = Math.exp(law.logProbability(k));
      sums.add(List.of(new Term(weight, rows.chances(), extreme, columns.chances())), WORK);
    }
    return sums;
  }
}
