package org.exactiv.permutation.exact;

import static org.exactiv.permutation.exact.SimulatedUrns.each;
import static org.exactiv.permutation.exact.SimulatedUrns.single;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.permutation.counting.MeetingPlanner;
import org.exactiv.permutation.counting.ShiftRecursion;
import org.exactiv.permutation.counting.TailCount;
import org.exactiv.permutation.exact.SimulatedUrns.Kind;
import org.exactiv.permutation.fourier.Accuracy;
import org.exactiv.permutation.fourier.Accuracy.Reach;
import org.exactiv.permutation.fourier.FourierInversion;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/** Each kind of bounds, forced, holds the tail that a count gives. */
class EnclosedTailsTest {
  private static final Work WORK = Work.withThreads(1);

  private static void assertHolds(BoundedValue counted, BoundedValue bounds) {
    assertTrue(counted.isCertain());
    assertEquals(counted.value(), bounds.value(), counted.error() + bounds.error());
  }

  private static Strata randomStrata(Kind kind, Random random) {
    SimulatedUrns builder = new SimulatedUrns();
    int strata = 1 + random.nextInt(1 << random.nextInt(6));
    for (int s = 0; s < strata; s++) {
      int people = 2 + random.nextInt(160 / strata);
      builder.add(kind.scores(people, random), 1 + random.nextInt(people - 1));
    }
    return Strata.of(builder.build());
  }

  private static Tails recursion(Strata strata) {
    return ShiftRecursion.plan(strata, strata.span(), WORK).method().get();
  }

  private static long at(Strata strata, double z) {
    return Math.max(0, Math.min(strata.span() - 1, (long) (strata.mean() + z * strata.sd())));
  }

  @Property(tries = 60, seed = "31", shrinking = ShrinkingMode.OFF)
  void aBandLimitAndRoundingHoldTheRecursionsTails(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    Strata strata = randomStrata(kind, random);
    Assume.that(strata.span() > 20);
    Tails counted = recursion(strata);
    double resolution = 2.1 + strata.sd() * Math.pow(10, random.nextDouble(-3, -1));
    double allowance = Math.pow(10, random.nextDouble(-9, -3));
    Tails rounded =
        new RoundedTails(strata, resolution)
            .central(allowance, new Reach(-2, 2), 1e9, WORK)
            .method()
            .get();
    for (double z : new double[] {6, 1.5, 0, -1, -2, -3, -5, -8}) {
      long s = at(strata, z);
      assertHolds(counted.atMost(s), rounded.atMost(s));
      for (Tilt tilt :
          List.of(new Tilt(strata, 0), Tilt.towards(strata, at(strata, -Math.abs(z) - 1), WORK))) {
        CostedMethod plan =
            FourierInversion.plan(
                tilt, new Accuracy(resolution, allowance, new Reach(-2, 2)), 1e9, WORK);
        assertHolds(counted.atMost(s), plan.method().get().atMost(s));
      }
    }
  }

  /** Few are drawn from one to three strata, most of whose people lie in up to five ties. */
  private static Strata heavilyTied(Random random) {
    SimulatedUrns builder = new SimulatedUrns();
    for (int s = random.nextInt(3); s >= 0; s--) {
      long[] ties = random.longs(1 + random.nextInt(5), 0, 6000).toArray();
      long[] scores =
          each(200, i -> i < 160 ? ties[i % (1 + i % ties.length)] : random.nextLong(6000));
      int draws = 1 + random.nextInt(3);
      for (int copy = random.nextInt(2); copy >= 0; copy--) {
        builder.add(scores, random.nextBoolean() ? draws : 200 - draws);
      }
    }
    return Strata.of(builder.build());
  }

  @Property(tries = 40, seed = "39", shrinking = ShrinkingMode.OFF)
  void aScreenHoldsTheTailsAroundEachAtom(@ForAll Random random) {
    Strata strata = heavilyTied(random);
    Tails counted = recursion(strata);
    EnclosedTails enclosed = new EnclosedTails(strata, Budgets.of(strata, 1), WORK);
    double resolution = 3 + strata.sd() / random.nextDouble(50, 2000);
    for (long s = 1; s < strata.span() - 1; s++) {
      if (counted.atMost(s).value() - counted.atMost(s - 1).value() > 1e-3) {
        long other = Math.max(0, Math.min(strata.span() - 1, s + random.nextInt(-9, 9)));
        for (long near : new long[] {s - 1, s, other}) {
          assertHolds(counted.atMost(near), enclosed.screen(near, true, resolution, 1e9));
          BoundedValue above = enclosed.screen(near, false, resolution, 1e9);
          assertHolds(counted.atMost(near), above.complement());
        }
      }
    }
  }

  /** Two of the first tie and one of the second have a chance of 3 × 0.5² × 0.2, or nearly. */
  @Test
  void aScreenTellsTheTwoSidesOfAnAtomApart() {
    Random random = new Random(1);
    long[] scores = each(2000, i -> i < 1000 ? 0 : i < 1400 ? 7000 : random.nextLong(30_000));
    Strata strata = Strata.of(single(scores, 3));
    EnclosedTails enclosed = new EnclosedTails(strata, Budgets.of(strata, 1), WORK);

    BoundedValue before = enclosed.screen(6999, true, 20, 1e9);
    BoundedValue after = enclosed.screen(7000, true, 20, 1e9);

    assertEquals(0.15, after.low() - before.high(), 2e-3);
  }

  /** The scores are skewed, so that a period for one side would not serve the other. */
  @Property(tries = 30, seed = "40", shrinking = ShrinkingMode.OFF)
  void aFineScreenIsCloseAtEveryValueThatItIsAskedAbout(@ForAll Random random) {
    long[] scores = each(600, i -> (long) (-6000 * Math.log(1 - random.nextDouble())));
    Strata strata = Strata.of(single(scores, random.nextBoolean() ? 4 : 596));
    Tails counted = recursion(strata);
    EnclosedTails enclosed = new EnclosedTails(strata, Budgets.of(strata, 1), WORK);
    double deviations = 1 / random.nextDouble(300, 3000);
    for (double z = -3.9; z < 3.9; z += 0.13) {
      BoundedValue tail = enclosed.screen(at(strata, z), true, deviations * strata.sd(), 1e9);
      assertHolds(counted.atMost(at(strata, z)), tail);
      assertEquals(0, tail.error(), deviations / 2);
    }
  }

  // Here the moments of most strata stand in for their transforms.
  @Property(tries = 30, seed = "38", shrinking = ShrinkingMode.OFF)
  void boundsForHundredsOfStrataAreCloseAndHoldTheRecursionsTails(@ForAll long seed) {
    Random random = new Random(seed);
    SimulatedUrns builder = new SimulatedUrns();
    for (int s = 100 + random.nextInt(200); s > 0; s--) {
      int people = 2 + random.nextInt(12);
      double scale = s == 1 && random.nextBoolean() ? 100 : 8;
      long[] scores = each(people, i -> (long) (scale * Math.exp(random.nextGaussian() / 2)));
      builder.add(scores, 1 + random.nextInt(people - 1));
    }
    Strata strata = Strata.of(builder.build());
    Tails counted = recursion(strata);
    double allowance = Math.pow(10, random.nextDouble(-10, -5));
    Accuracy accuracy = new Accuracy(0, allowance, Reach.CENTRAL);
    Tails tails = FourierInversion.plan(new Tilt(strata, 0), accuracy, 1e9, WORK).method().get();
    for (double z : new double[] {-3, -2, -0.5, 1, 2}) {
      BoundedValue tail = tails.atMost(at(strata, z));
      assertHolds(counted.atMost(at(strata, z)), tail);
      assertTrue(tail.error() < 1.1 * allowance);
    }
  }

  @Property(tries = 40, seed = "32", shrinking = ShrinkingMode.OFF)
  void aCountOfOneTailMatchesTheRecursion(@ForAll Kind kind, @ForAll long seed) {
    Strata strata = randomStrata(kind, new Random(seed));
    Assume.that(strata.span() > 0);
    Tails counted = recursion(strata);
    for (long s : new long[] {0, at(strata, -3) / 8, at(strata, -3) / 2}) {
      BoundedValue tail = TailCount.atMost(strata, s, 1e10, WORK);
      assertTrue(tail.isCertain());
      assertHolds(counted.atMost(s), tail);
    }
  }

  @Property(tries = 100, seed = "36")
  void aCountServesEveryTailBelowItsCeilingOnEitherSide(@ForAll Kind kind, @ForAll long seed) {
    Strata strata = randomStrata(kind, new Random(seed));
    Assume.that(strata.span() > 0);
    Tails whole = recursion(strata);
    CountedTails counted = new CountedTails(strata, 1e10, WORK);
    for (double z : new double[] {-2, -1.98, 1.98, 2}) {
      long s = at(strata, z);
      assertTrue(counted.tail(s, z < 0).isCertain());
      assertHolds(whole.atMost(s), counted.tail(s, true));
    }
  }

  // Too small a tail for the untilted bounds, and not small enough to have been tilted at once.
  @Test
  void noModerateTailOfAFewDozenClustersIsRefused() {
    Random random = new Random(37);
    for (int[] design : new int[][] {{44, 14}, {48, 12}, {48, 16}, {54, 13}, {60, 15}}) {
      Urns urns = single(each(design[0], i -> (long) (1e5 * random.nextGaussian())), design[1]);
      Strata strata = Strata.of(urns);
      TieredDistribution distribution = new TieredDistribution(urns, 1, WORK);
      for (double z : new double[] {-2.6, -3.1, -3.3}) {
        long s = at(strata, z);
        BoundedValue tail = distribution.tail(strata.origin() + strata.step() * s, true);
        assertTrue(EnclosedTails.isNarrow(tail));
        assertHolds(TailCount.atMost(strata, s, 1e10, WORK), tail);
      }
    }
  }

  @Test
  void boundsOnAFineLatticeAreNarrowAndHoldTheTailsOfACoarseOne() {
    Random random = new Random(33);
    for (int[] design :
        new int[][] {{70, 35}, {150, 50}, {400, 6}, {100, 12}, {80, 14}, {100, 16}}) {
      long[] scores = each(design[0], i -> Math.round(4000 * random.nextGaussian()));
      ExactDistribution coarse = ExactDistribution.of(single(scores, design[1]), WORK);
      // The jitter is less than one step of the coarse lattice in any sum.
      Strata fine =
          Strata.of(
              single(each(design[0], i -> (scores[i] << 30) + random.nextInt(1000)), design[1]));
      EnclosedTails enclosed = new EnclosedTails(fine, Budgets.of(fine, fine.sd()), WORK);
      for (double z : new double[] {-0.2, -2, -4.5}) {
        long t = (fine.origin() + at(fine, z)) >> 30;
        BoundedValue tail =
            enclosed.tail(
                fine.position((t << 30) + (1 << 29)),
                true,
                8e-5,
                Purpose.P_VALUE,
                EnclosedTails::isNarrow);
        assertTrue(EnclosedTails.isNarrow(tail), design[1] + " of " + design[0] + " at " + z);
        assertEquals(coarse.atMost(t), tail.value(), tail.error() + 1e-9 * tail.value());
      }
    }
  }

  // Scores this fine are as good as real numbers.
  @Test
  void boundsHoldTheTailsOfAFullEnumeration() {
    Random random = new Random(34);
    for (int drawn : new int[] {11, 7, 4}) {
      long[] scores = each(22, i -> Math.round(1e12 * Math.exp(random.nextGaussian() / 2)));
      long[] sums =
          IntStream.range(0, 1 << scores.length)
              .filter(set -> Integer.bitCount(set) == drawn)
              .mapToLong(set -> sum(scores, set))
              .toArray();
      Strata strata = Strata.of(single(scores, drawn));
      Accuracy accuracy = new Accuracy(strata.sd() / 2000, 1e-6, new Reach(-3, 3));
      Tails tails = FourierInversion.plan(new Tilt(strata, 0), accuracy, 1e9, WORK).method().get();
      for (double z : new double[] {-2, -0.5, 1, 2.5}) {
        long s = at(strata, z);
        long count = Arrays.stream(sums).filter(sum -> strata.position(sum) <= s).count();
        BoundedValue bounds = tails.atMost(s);
        assertEquals((double) count / sums.length, bounds.value(), bounds.error());
        assertTrue(bounds.error() < 5e-4);
      }
    }
  }

  private static long sum(long[] scores, int set) {
    long sum = 0;
    for (int rest = set; rest != 0; rest &= rest - 1) {
      sum += scores[Integer.numberOfTrailingZeros(rest)];
    }
    return sum;
  }

  // Too many draws to list, so the count meets in the middle.
  @Test
  void boundsForThirtyEightClustersAreNarrowAndHoldTheCount() {
    Random random = new Random(35);
    for (int drawn : new int[] {19, 13}) {
      Strata strata = Strata.of(single(each(38, i -> (long) (1e7 * random.nextGaussian())), drawn));
      MeetingPlanner.Limits limits = new MeetingPlanner.Limits(1e-40, 1e9, 1);
      Tails counted = MeetingPlanner.plan(new Tilt(strata, 0), limits, WORK).method().get();
      long s = at(strata, -1.96);
      BoundedValue tail =
          new EnclosedTails(strata, Budgets.of(strata, 1), WORK)
              .tail(s, true, 9e-5, Purpose.P_VALUE, EnclosedTails::isNarrow);
      assertTrue(EnclosedTails.isNarrow(tail));
      assertHolds(counted.atMost(s), tail);
    }
  }
}
