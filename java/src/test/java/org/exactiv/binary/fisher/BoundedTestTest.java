package org.exactiv.binary.fisher;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class BoundedTestTest {
  @Property(tries = 2000, seed = "1")
  void theEnvelopeNeverRulesOutATableThatReachesTheCutoff(@ForAll Random random) {
    TwoByFour table = nearlyBalanced(random);
    int[] row = table.treated().cells();
    double p = new FreemanHalton(table).pValue(row, 0);
    // The threshold only tunes the envelope, so a wrong one must do no harm.
    double threshold = Math.max(1e-7, Math.min(0.9, p * Math.exp(random.nextGaussian())));
    assertTrue(new PairEnvelope(table, row, threshold).reaches(row, level(table), p));
  }

  @Test
  void theEnvelopeIsWithinAFiftiethOfALargeTablesPValue() {
    TwoByFour table = new TwoByFour(new Row(1750, 1750, 750, 750), new Row(3650, 3350, 1500, 1500));
    int[] row = table.treated().cells();
    double p = new FreemanHalton(table).pValue(row, 0);
    assertFalse(new PairEnvelope(table, row, p).reaches(row, level(table), 1.02 * p));
  }

  @Property(tries = 60, seed = "2")
  void verdictsAreThoseOfTheTestAlone(@ForAll Random random, @ForAll boolean nearOne) {
    TwoByFour table = nearlyBalanced(random);
    double threshold = nearOne ? 1 - 1e-9 : 0.05;
    BoundedTest bounded =
        new BoundedTest(table, new LogBinomials(table.size()), threshold, Work.withThreads(1));
    FreemanHalton plain = new FreemanHalton(table);
    int abstainers = table.treated().size() - table.treated().takers();
    int takers = table.treated().takers();
    for (int trial = 0; trial < 100; trial++) {
      int i = near(table.control().d0y0(), table.control().d0y1(), abstainers, nearOne, random);
      int j = near(table.control().d1y0(), table.control().d1y1(), takers, nearOne, random);
      int[] row = {i, abstainers - i, j, takers - j};
      assertEquals(
          plain.pValue(row, threshold) >= threshold,
          bounded.mayAcceptTakers(j, takers - j) && bounded.accepts(row));
    }
  }

  @Property(tries = 2000, seed = "3")
  void theFloorOfARangeOfRowsIsBelowEachThatReachesTheThreshold(@ForAll Random random) {
    TwoByFour table = nearlyBalanced(random);
    int[] row = table.treated().cells();
    int[] least = Arrays.stream(row).map(n -> n - random.nextInt(1 + n / 8)).toArray();
    int[] most = Arrays.stream(row).map(n -> n + random.nextInt(1 + n / 8)).toArray();
    double p = new FreemanHalton(table).pValue(row, 0);
    PValueBound bound = new PValueBound(table, new LogBinomials(table.size()), p);
    assertTrue(bound.logFloor(least, most) <= Math.log(bound.level(row)));
  }

  /** A share of the total that is about as the two counts are. */
  private static int near(int one, int other, int total, boolean close, Random random) {
    double spread = close ? 1 : Math.sqrt(total);
    double count = total * (one + 0.5) / (one + other + 1) + spread * random.nextGaussian();
    return (int) Math.max(0, Math.min(total, count));
  }

  /** Cells of 0 to 1,000 controls, in arms of up to 7 to 1. */
  private static TwoByFour nearlyBalanced(Random random) {
    double ratio = Math.exp(4 * random.nextDouble() - 2);
    double noise = 2 * random.nextDouble();
    int[] c = new int[4];
    int[] t = new int[4];
    for (int j = 0; j < 4; j++) {
      double mean = Math.exp(8 * random.nextDouble() - 1);
      c[j] = (int) Math.max(0, mean + noise * Math.sqrt(mean) * random.nextGaussian());
      t[j] = (int) (mean * ratio);
    }
    return new TwoByFour(new Row(c[0] + 1, c[1], c[2], c[3]), new Row(t[0] + 1, t[1], t[2], t[3]));
  }

  private static double level(TwoByFour table) {
    return new PValueBound(table, new LogBinomials(table.size()), 0.05)
        .level(table.treated().cells());
  }
}
