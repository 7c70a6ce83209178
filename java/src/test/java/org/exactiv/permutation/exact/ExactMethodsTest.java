package org.exactiv.permutation.exact;

import static org.exactiv.permutation.exact.SimulatedUrns.each;
import static org.exactiv.permutation.exact.SimulatedUrns.midranks;
import static org.exactiv.permutation.exact.SimulatedUrns.single;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.counting.MeetingPlanner;
import org.exactiv.permutation.counting.ShiftRecursion;
import org.exactiv.permutation.counting.ThreeClasses;
import org.exactiv.permutation.exact.SimulatedUrns.Kind;
import org.exactiv.permutation.fourier.Accuracy;
import org.exactiv.permutation.fourier.FourierInversion;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/** Each method, forced, agrees with another to 1e-9 and to within the bounds that they report. */
class ExactMethodsTest {
  private static final Work WORK = Work.withThreads(1);
  private static final double AFFORDABLE = 2e8;

  private static CostedMethod fourier(Tilt tilt) {
    return FourierInversion.plan(tilt, Accuracy.full(1e-13), CostedMethod.MAX_COST, WORK);
  }

  private static CostedMethod enumeration(Tilt tilt) {
    return MeetingPlanner.plan(tilt, new MeetingPlanner.Limits(1e-40, 1e9, 1), WORK);
  }

  private static CostedMethod recursion(Strata strata) {
    return ShiftRecursion.plan(strata, strata.span(), WORK);
  }

  private static void assertAgree(BoundedValue expected, BoundedValue actual) {
    assertEquals(expected.value(), actual.value(), expected.error() + actual.error());
    assertEquals(expected.value(), actual.value(), 1e-9 * expected.value());
  }

  private static void assertAgreeAt(
      Strata strata,
      Function<Tilt, CostedMethod> first,
      Function<Tilt, CostedMethod> second,
      double... zs) {
    for (double z : zs) {
      long s = Math.max(0, (long) (strata.mean() + z * strata.sd()));
      Tilt tilt = z > -2 ? new Tilt(strata, 0) : Tilt.towards(strata, s, WORK);
      s = Math.min(s, strata.span() - 1);
      assertAgree(
          first.apply(tilt).method().get().atMost(s), second.apply(tilt).method().get().atMost(s));
    }
  }

  private static void assertMatchesRecursion(
      Urns urns, Function<Tilt, CostedMethod> method, double... zs) {
    Strata strata = Strata.of(urns);
    Tails table = recursion(strata).method().get();
    assertAgreeAt(strata, tilt -> new CostedMethod(0, () -> table), method, zs);
  }

  private static void assumeAffordable(Urns urns) {
    Strata strata = Strata.of(urns);
    Assume.that(strata.span() > 0 && recursion(strata).cost() < AFFORDABLE);
  }

  @Property(tries = 40, seed = "21")
  void fourierMatchesTheRecursionInOneStratum(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int people = 20 + random.nextInt(280);
    Urns urns = single(kind.scores(people, random), 1 + random.nextInt(people - 1));
    assumeAffordable(urns);
    assertMatchesRecursion(urns, ExactMethodsTest::fourier, 1.5, -1, -4, -9);
  }

  @Property(tries = 40, seed = "22")
  void fourierMatchesTheRecursionInManyStrata(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int size = 2 + random.nextInt(1 << (1 + random.nextInt(6)));
    SimulatedUrns builder = new SimulatedUrns();
    if (random.nextBoolean()) {
      builder.add(kind.scores(130, random), 60);
    }
    for (int s = random.nextInt(900 / size); s >= 0; s--) {
      builder.add(kind.scores(size, random), 1 + random.nextInt(size - 1));
    }
    assumeAffordable(builder.build());
    assertMatchesRecursion(builder.build(), ExactMethodsTest::fourier, 1.5, -1, -4, -15);
  }

  @Property(tries = 20, seed = "23")
  void fourierMatchesTheRecursionWhenFewAreDrawn(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int draws = 1 + random.nextInt(1 << (1 + random.nextInt(5)));
    Urns urns = single(kind.scores(300 + random.nextInt(6000 / (draws + 1)), random), draws);
    assumeAffordable(urns);
    assertMatchesRecursion(urns, ExactMethodsTest::fourier, 1, -1, -2.2, -3.5);
  }

  @Property(tries = 40, seed = "24")
  void enumerationMatchesTheRecursion(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    SimulatedUrns builder = new SimulatedUrns();
    int strata = 1 + random.nextInt(4);
    for (int s = 0; s < strata; s++) {
      int people = 2 + random.nextInt((kind == Kind.FEW_CLASSES ? 200 : 60) / strata);
      builder.add(kind.scores(people, random), 1 + random.nextInt(people - 1));
    }
    assumeAffordable(builder.build());
    assertMatchesRecursion(builder.build(), ExactMethodsTest::enumeration, 1.5, -1, -4, -9);
  }

  @Test
  void theSeriesInPowerSumsMatchesTheRecursionNearALattice() {
    for (int modulus : new int[] {1, 2, 3}) {
      long[] scores = each(900, i -> modulus * (i / 4L) + (i == 300 ? 1 : 0));
      assertMatchesRecursion(single(scores, 170), ExactMethodsTest::fourier, 0.5, -1.9, -5, -16);
    }
  }

  @Test
  void fourierMatchesTheRecursionDownToTheSmallestDoubles() {
    SimulatedUrns builder = new SimulatedUrns();
    Random random = new Random(6);
    for (int s = 0; s < 700; s++) {
      builder.add(each(4, i -> random.nextInt(7)), 2);
    }
    Strata strata = Strata.of(builder.build());
    Tails table = recursion(strata).method().get();
    long s = 0;
    while (table.atMost(s).value() < 1e-300) {
      s++;
    }
    assertTrue(s > 0);
    assertAgree(table.atMost(s), fourier(Tilt.towards(strata, s, WORK)).method().get().atMost(s));
  }

  @Test
  void sparseFrequenciesMatchEnumerationOnFewScores() {
    Random random = new Random(7);
    Urns four = single(midranks(each(6000, i -> random.nextInt(4))), 2500);
    Urns rare = single(midranks(each(30_000, i -> i < 9 ? i / 5 : 2 + random.nextInt(2))), 9000);
    SimulatedUrns binary = new SimulatedUrns();
    for (int people : new int[] {1501, 2003, 2777}) {
      binary.add(midranks(each(people, i -> random.nextInt(2))), people / 2);
    }
    for (Urns urns : new Urns[] {four, rare, binary.build()}) {
      assertAgreeAt(
          Strata.of(urns), ExactMethodsTest::enumeration, ExactMethodsTest::fourier, 1, -6, -30);
    }
  }

  @Property(tries = 40, seed = "25")
  void theWalkOverThreeScoresMatchesEnumeration(@ForAll long seed) {
    Random random = new Random(seed);
    int[] counts = random.ints(3, 1, 12).map(bits -> 1 + random.nextInt(1 << bits)).toArray();
    long[] scores = {0, 1 + random.nextInt(1 << random.nextInt(12)), 2049 + random.nextInt(999)};
    int[] draws = {1 + random.nextInt(counts[0] + counts[1] + counts[2] - 1)};
    Strata strata = Strata.of(new Urns(new int[] {0, 3}, draws, scores, counts));
    Function<Tilt, CostedMethod> walk = tilt -> ThreeClasses.plan(strata);
    assertAgreeAt(strata, ExactMethodsTest::enumeration, walk, 3, 0, -1.5, -5, -12);
  }

  @Property(tries = 40, seed = "26")
  void aCeilingLeavesTheRecursionsLowerTailUnchanged(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    Strata strata =
        Strata.of(
            new SimulatedUrns()
                .add(kind.scores(40, random), 1 + random.nextInt(39))
                .add(each(9, i -> i), 4)
                .build());
    long ceiling = random.nextLong(strata.span());
    assertAgree(
        recursion(strata).method().get().atMost(ceiling),
        ShiftRecursion.plan(strata, ceiling, WORK).method().get().atMost(ceiling));
  }

  @Test
  void aCeilingMayFallInAGapOfTheSupport() {
    Strata strata = Strata.of(single(new long[] {0, 1, 2, 1000}, 2));
    assertAgree(
        new BoundedValue(0.5, 0),
        ShiftRecursion.plan(strata, 500, WORK).method().get().atMost(500));
  }

  @Test
  void theFftMatchesItsDefinition() {
    for (int size = 8; size <= 1024; size *= 2) {
      double share = size < 512 ? 1 : 0.02;
      double[] x = new Random(size).doubles(size).map(u -> u < share ? u / share : 0).toArray();
      double[] transformed = new double[size];
      RealFft fft = new RealFft(size);
      for (int t = 0; t < size; t++) {
        fft.add(transformed, t + (t % 3 - 1) * ((1L << 40) + size), x[t]);
      }
      fft.transform(transformed);
      for (int k = 0; k < size; k++) {
        double re = 0;
        double im = 0;
        for (int t = 0; t < size; t++) {
          re += x[t] * Math.cos(Phasor.RADIANS * (k * t % size) / size);
          im += x[t] * Math.sin(Phasor.RADIANS * (k * t % size) / size);
        }
        assertEquals(re, RealFft.real(transformed, k), size * RealFft.error(size));
        assertEquals(im, RealFft.imaginary(transformed, k), size * RealFft.error(size));
      }
    }
  }
}
