package org.exactiv.permutation.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/** A few drawn from thousands of distinct scores on a fine lattice, beside a large tie. */
class TieredDistributionTest {
  private static final long TOP = 1L << 40;

  private static final double ALL_TIED =
      7000.0 / 10_000 * 6999 / 9999 * 6998 / 9998 * 6997 / 9997 * 6996 / 9996;

  @Test
  void theRoughestScreenKnowsTheChanceOfTheLeastSum() {
    assertHolds(tiedAt(0).screened(0, 0, true));
  }

  @Test
  void theRoughestScreenKnowsTheChanceOfTheGreatestSum() {
    assertHolds(tiedAt(3000).screened(0, 5 * TOP - 1, false));
  }

  /** In each of four strata, 3,500 tie, 1,500 lie far below, and one lies above. */
  @Test
  void aVerdictJustPastAHeavyAtomNeedsNoNarrowBounds() {
    SimulatedUrns urns = new SimulatedUrns();
    Random random = new Random(2);
    for (int s = 0; s < 4; s++) {
      urns.add(
          SimulatedUrns.each(
              5001, i -> i == 0 ? TOP : i > 1500 ? 0 : -random.nextLong(TOP, 2 * TOP)),
          s == 0 ? 3 : 1);
    }
    TieredDistribution sums = new TieredDistribution(urns.build(), 0, Work.withThreads(1));

    BoundedValue past = sums.pivotTail(TOP / 200, false, 0.025).orElseThrow();

    // The sum is above 0 only if one of those above is drawn, and the others tie.
    assertEquals(6 * Math.pow(0.7, 5) / 5001, past.value(), past.error() + 1e-6);
    assertTrue(past.high() < 0.025);
  }

  private static void assertHolds(BoundedValue tail) {
    assertTrue(tail.low() <= ALL_TIED && ALL_TIED <= tail.high(), tail::toString);
    assertEquals(ALL_TIED, tail.low(), 1e-6);
  }

  private static TieredDistribution tiedAt(int entry) {
    long[] scores = new Random(1).longs(3001, 1, TOP).sorted().toArray();
    scores[0] = 0;
    scores[3000] = TOP;
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    counts[entry] = 7000;
    Urns urns = new Urns(new int[] {0, scores.length}, new int[] {5}, scores, counts);
    return new TieredDistribution(urns, 0, Work.withThreads(1));
  }
}
