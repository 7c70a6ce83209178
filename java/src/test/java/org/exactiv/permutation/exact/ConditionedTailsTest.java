package org.exactiv.permutation.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class ConditionedTailsTest {
  private static final Work WORK = Work.withThreads(2);
  private static final long EVENT = 1L << 40;

  @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
  void theTailsAreThoseOfCountingEveryDraw(@ForAll Random random) {
    int others = 1 + random.nextInt(6);
    long tie = random.nextLong(-300, 300);
    long[] scores =
        SimulatedUrns.each(
            2 * others + 1 + random.nextInt(9), i -> i < others ? random.nextLong(100, 130) : tie);
    scores[0] = 1000;
    Urns urns = SimulatedUrns.single(scores, 1 + random.nextInt(scores.length - 1));
    Strata strata = Strata.of(urns);
    ConditionedTails tails =
        ConditionedTails.of(strata, clump -> new TieredDistribution(clump, 1, WORK)).orElseThrow();
    CountedDraws counted = CountedDraws.byRecursion(urns);
    for (long sum : counted.ways().tailMap(counted.ways().firstKey(), false).keySet()) {
      long s = strata.position(sum - 1);
      BoundedValue below = tails.tail(s, true, Purpose.P_VALUE, BoundedValue::isCertain);
      BoundedValue above = tails.tail(s, false, Purpose.P_VALUE, BoundedValue::isCertain);
      assertTrue(below.isCertain() && above.isCertain());
      assertEquals(counted.atMost(sum - 1), below.value(), below.error());
      assertEquals(counted.atLeast(sum), above.value(), above.error());
    }
  }

  /** Scores of rank i that stray by under 4·10⁻⁶ of a step keep the order of sums of ranks. */
  @Test
  void eightyEventsAmongTwentyThousandHaveWilcoxonsTailWithinTheirClump() {
    long step = 50_000_017;
    long[] scores = SimulatedUrns.each(20_000, i -> i < 80 ? EVENT + i * step + i * i % 199 : 0);
    Hypergeometric law = new Hypergeometric(20_000, 80, 10_000);
    CountedDraws ranks =
        CountedDraws.byRecursion(SimulatedUrns.single(SimulatedUrns.each(80, i -> i), 31));
    double expected = law.atMost(30) + Math.exp(law.logProbability(31)) * ranks.atMost(1250);
    assertEncloses(
        expected,
        new TieredDistribution(SimulatedUrns.single(scores, 10_000), 1, WORK)
            .tail(31 * EVENT + 1250 * step + step / 2, true));
  }

  @Test
  void anObservedAtomWithOneOfFiveOutsideTheTieIsCounted() {
    int others = 6000;
    long[] outside = new Random(1).longs(others, EVENT, 3 * EVENT).sorted().toArray();
    long atom = outside[others - 1];
    long pairs = 0;
    for (int i = 0; i < others; i++) {
      for (int j = 0; j < i; j++) {
        pairs += outside[i] + outside[j] <= atom ? 1 : 0;
      }
    }
    Hypergeometric law = new Hypergeometric(30_000, others, 5);
    double atMost =
        law.atMost(1) + Math.exp(law.logProbability(2)) * pairs / (others * (others - 1) / 2.0);
    Urns urns = SimulatedUrns.single(Arrays.copyOf(outside, 30_000), 5);
    TieredDistribution sums = new TieredDistribution(urns, 1, WORK);
    assertEncloses(atMost, sums.tail(atom, true));
    double below = atMost - Math.exp(law.logProbability(1)) / others;
    assertEncloses(1 - below, sums.tail(atom - 1, false));
  }

  private static void assertEncloses(double expected, BoundedValue tail) {
    assertEquals(expected, tail.value(), tail.error());
    assertTrue(2 * tail.error() <= TieredDistribution.WIDEST * expected, tail::toString);
  }
}
