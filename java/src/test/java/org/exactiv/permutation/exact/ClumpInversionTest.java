package org.exactiv.permutation.exact;

import static org.exactiv.permutation.exact.SimulatedUrns.each;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;
import org.exactiv.permutation.fourier.Accuracy;
import org.exactiv.permutation.fourier.Accuracy.Reach;
import org.exactiv.permutation.fourier.ClumpInversion;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.sieve.ModulusBound;
import org.exactiv.permutation.sieve.ScanSieve;
import org.exactiv.permutation.sieve.Sieve;
import org.exactiv.permutation.transform.ClumpTransform;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Clumps;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class ClumpInversionTest {
  private static final Work WORK = Work.withThreads(1);
  private static final long EVENT = 1L << 40;

  /**
   * Far people on either side of a large or small tie and at times several gaps from it, some near
   * it, any share drawn, and urns that are alike.
   */
  private static Urns smallUrns(Random random) {
    int mostGaps = random.nextBoolean() ? 1 : 3;
    SimulatedUrns builder = new SimulatedUrns();
    long gap = 1L << (8 + random.nextInt(6));
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      int far = 1 + random.nextInt(4);
      int outside = far + random.nextInt(3);
      int sign = random.nextBoolean() ? 1 : -1;
      long[] gaps =
          each(outside, i -> i >= far ? 0 : i % 2 == 0 ? 1 : 1 + random.nextInt(mostGaps));
      long[] scores =
          each(
              outside + 1 + random.nextInt(random.nextBoolean() ? 3 : 18),
              i -> i >= outside ? 0 : sign * (gaps[i] * gap + random.nextLong(-20, 50)));
      int draws = 1 + random.nextInt(scores.length - 1);
      for (int copies = random.nextInt(5) == 0 ? 2 : 1; copies > 0; copies--) {
        builder.add(scores, draws);
      }
    }
    return builder.build();
  }

  @Property(tries = 160, seed = "1", shrinking = ShrinkingMode.OFF)
  void theBoundsHoldTheTailsOfCountingEveryDraw(@ForAll long seed) {
    Random random = new Random(seed);
    Urns urns = smallUrns(random);
    Strata strata = Strata.of(urns);
    Optional<Clumps> clumps = Clumps.of(strata);
    Assume.that(clumps.isPresent());
    double allowance = Math.pow(10, random.nextDouble(-9, -2));
    Accuracy accuracy =
        new Accuracy(2.1 * Math.pow(2, random.nextInt(5)), allowance, Reach.CENTRAL);
    Tails tails = ClumpInversion.plan(clumps.get(), accuracy, 1e9, WORK).method().get();
    CountedDraws counted = CountedDraws.byRecursion(urns);
    List<Long> sums = List.copyOf(counted.ways().keySet());
    for (int i = 0; i < 40; i++) {
      int place = random.nextInt(sums.size() - 1);
      long sum =
          i % 4 == 0 ? random.nextLong(sums.get(place), sums.get(place + 1)) : sums.get(place);
      BoundedValue tail = tails.atMost(strata.position(sum));
      assertEquals(counted.atMost(sum), tail.value(), tail.error());
      long reach = (long) (8 * accuracy.resolution()) * strata.step();
      double nearby = counted.atMost(sum + reach) - counted.atMost(sum - reach);
      assertTrue(tail.error() < allowance + nearby + 0.02);
    }
  }

  @Property(tries = 6, seed = "2", shrinking = ShrinkingMode.OFF)
  void theSieveAllowsForAllThatItLeavesOut(@ForAll long seed) {
    Random random = new Random(seed);
    SimulatedUrns builder = new SimulatedUrns();
    int strata = 1 + random.nextInt(12);
    for (int s = 0; s < strata; s++) {
      // Nearly on a lattice, so that the transform has peaks away from 0. The bound is sharpest
      // with a rare arm.
      long[] scores =
          each(4000, i -> i < 500 / strata ? EVENT + 1000L * i + random.nextLong(40) : 0);
      int rare = 200 + random.nextInt(80);
      builder.add(scores, random.nextBoolean() ? rare : 4000 - rare);
    }
    Clumps clumps = Clumps.of(Strata.of(builder.build())).orElseThrow();
    Frequencies all = new Frequencies(400_003);
    all.add(1, 2000);
    InversionWeights weights = InversionWeights.ofBand(all.period, 0, 2000);
    Sieve.Result sifted =
        new ScanSieve(List.of(ModulusBound.ofClumps(clumps)), 6, WORK).sift(all, weights, 1e-8);
    assertTrue(sifted.kept().count() < 1000 && sifted.kept().runs() > 1);

    ClumpTransform transform = new ClumpTransform(clumps, 1e-15);
    int likeliest =
        (int) clumps.strata().stream().mapToDouble(s -> s.far().length * s.draws() / 4000.0).sum();
    double left = 0;
    long[] kept = sifted.kept().toArray();
    for (long j : all.toArray()) {
      if (Arrays.binarySearch(kept, j) < 0) {
        FrequencyBatch one = new FrequencyBatch(all.period, new long[] {j}, new double[0]);
        double[][] parts = transform.evaluate(new IntRange(likeliest, likeliest), one);
        left += weights.at(j) * Math.hypot(parts[0][0], parts[1][0]);
      }
    }
    assertTrue(left > 0 && left <= sifted.settled().error());
  }

  @Property(tries = 40, seed = "3", shrinking = ShrinkingMode.OFF)
  void theCountsLeftOutOfATransformAreInItsError(@ForAll long seed) {
    Optional<Clumps> clumps = Clumps.of(Strata.of(smallUrns(new Random(seed))));
    Assume.that(clumps.isPresent());
    ClumpTransform rough = new ClumpTransform(clumps.get(), 0.3);
    FrequencyBatch zero = new FrequencyBatch(1000, new long[] {0}, new double[0]);
    assertEquals(1, rough.evaluate(rough.counts(), zero)[0][0], rough.error(1));
  }

  /** Scores of rank i that stray by under 4·10⁻⁶ of a step keep the order of sums of ranks. */
  @Test
  void twoStrataWithRareEventsHaveWilcoxonsTailsWithinTheirClumps() {
    long step = 50_000_017;
    long[] scores = each(5000, i -> i < 40 ? EVENT + i * step + i * i % 199 : 0);
    Urns urns = new SimulatedUrns().add(scores, 2400).add(scores, 2700).build();
    Hypergeometric one = new Hypergeometric(5000, 40, 2400);
    Hypergeometric other = new Hypergeometric(5000, 40, 2700);
    long[] ranks = each(40, i -> i);
    for (int[] end : new int[][] {{32, 630}, {14, 260}}) {
      double expected = 0;
      for (int k = 0; k <= end[0]; k++) {
        Urns drawn = new SimulatedUrns().add(ranks, k).add(ranks, end[0] - k).build();
        double within =
            Math.exp(other.logProbability(end[0] - k))
                * ExactDistribution.of(drawn, WORK).atMost(end[1]);
        expected += Math.exp(one.logProbability(k)) * (other.atMost(end[0] - k - 1) + within);
      }
      BoundedValue tail =
          new TieredDistribution(urns, 1, WORK)
              .tail(end[0] * EVENT + end[1] * step + step / 2, true);
      assertEquals(expected, tail.value(), tail.error() + 1e-9 * expected);
      assertTrue(2 * tail.error() <= TieredDistribution.WIDEST * expected, tail::toString);
    }
  }

  @Test
  void sumsLieInClumpsThoughMostUnitsAreOutsideTheTie() {
    long step = 50_000_017;
    long[] scores = each(120, i -> i < 80 ? EVENT + i * step + i * i % 199 : 0);
    Urns urns = SimulatedUrns.single(scores, 60);
    Hypergeometric law = new Hypergeometric(120, 80, 60);
    double within =
        ExactDistribution.of(SimulatedUrns.single(each(80, i -> i), 35), WORK).atMost(1400);
    double expected = law.atMost(34) + Math.exp(law.logProbability(35)) * within;

    BoundedValue tail =
        new TieredDistribution(urns, 1, WORK).tail(35 * EVENT + 1400 * step + step / 2, true);

    assertTrue(Clumps.of(Strata.of(urns)).isPresent());
    assertEquals(expected, tail.value(), tail.error() + 1e-9 * expected);
    assertTrue(2 * tail.error() <= TieredDistribution.WIDEST * expected, tail::toString);
  }

  /** Of 400 clusters, 60 have one event as above, and six have two. */
  @Test
  void clustersWithTwoEventsHaveWilcoxonsTailsWithinTheirClumps() {
    long step = 50_000_017;
    long[] scores =
        each(400, i -> i < 60 ? EVENT + i * step + i * i % 199 : i < 66 ? 2 * EVENT : 0);
    Urns urns = SimulatedUrns.single(scores, 190);
    int events = 27;
    int ranks = 640;
    double expected = 0;
    for (int doubles = 0; doubles <= 6; doubles++) {
      int k = events - 2 * doubles;
      Hypergeometric singles = new Hypergeometric(394, 60, 190 - doubles);
      double within =
          Math.exp(singles.logProbability(k))
              * ExactDistribution.of(SimulatedUrns.single(each(60, i -> i), k), WORK).atMost(ranks);
      expected +=
          Math.exp(new Hypergeometric(400, 6, 190).logProbability(doubles))
              * (singles.atMost(k - 1) + within);
    }

    BoundedValue tail =
        new TieredDistribution(urns, 1, WORK).tail(events * EVENT + ranks * step + step / 2, true);

    assertEquals(6, Clumps.of(Strata.of(urns)).orElseThrow().strata().get(0).totalExtra());
    assertEquals(expected, tail.value(), tail.error() + 1e-9 * expected);
    assertTrue(2 * tail.error() <= TieredDistribution.WIDEST * expected, tail::toString);
  }
}
