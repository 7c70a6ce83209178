package org.exactiv.permutation.dense;

import static org.exactiv.permutation.dense.BlockTransform.BLOCK;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.transform.SmallStratum;
import org.exactiv.permutation.transform.Spectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Urns;
import org.junit.jupiter.api.Test;

/** The vector kernels agree with the recursion over people, to within the bounds they report. */
class BlockTransformTest {
  private static final long PERIOD = 1 << 16;

  // Each pair of numbers is a stratum's size and draws. Scores this close have some ties.
  private static Tilt simulated(int... design) {
    return simulatedUpTo(3000, design);
  }

  private static Tilt simulatedUpTo(long highest, int... design) {
    Random random = new Random(Arrays.hashCode(design));
    int[] start = new int[design.length / 2 + 1];
    int[] draws = new int[design.length / 2];
    for (int s = 0; s < draws.length; s++) {
      start[s + 1] = start[s] + design[2 * s];
      draws[s] = design[2 * s + 1];
    }
    long[] scores = random.longs(start[draws.length], 0, highest).toArray();
    for (int s = 0; s < draws.length; s++) {
      Arrays.sort(scores, start[s], start[s + 1]);
    }
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    return new Tilt(Strata.of(new Urns(start, draws, scores, counts)), 0);
  }

  /** Returns the median bound. */
  private static double assertMatchesRecursion(
      Tilt tilt, BlockTransform transform, long period, long first) {
    long[] indices = LongStream.range(first, first + BLOCK).toArray();
    FrequencyBatch batch = new FrequencyBatch(period, indices, new double[BLOCK]);
    Spectrum expected = new Spectrum(BLOCK);
    for (TiltedStratum factor : tilt.factors) {
      Spectrum one = new Spectrum(BLOCK);
      new SmallStratum(factor.stratum(), 0).transform(new Frequencies(period)).evaluate(batch, one);
      one.raise(factor.stratum().copies);
      expected.multiply(one);
    }
    double[] re = new double[BLOCK];
    double[] im = new double[BLOCK];
    double[] errors = new double[BLOCK];
    transform.evaluate(first, re, im, errors);
    Spectrum actual = new Spectrum(BLOCK);
    for (int f = 0; f < BLOCK; f++) {
      actual.set(f, re[f], im[f], transform.turns(first + f), errors[f]);
      double distance = Math.hypot(actual.re[f] - expected.re[f], actual.im[f] - expected.im[f]);
      assertEquals(0, distance, actual.errors[f] + expected.errors[f], "frequency " + (first + f));
    }
    Arrays.sort(errors);
    return errors[BLOCK / 2];
  }

  @Test
  void productsOfCosinesMatchAtPeaksAndBetweenThem() {
    int[] pairs = new int[80];
    Arrays.setAll(pairs, i -> 2 - i % 2);
    int[][] designs = {{44, 22}, {45, 22}, {61, 41}, {11, 4, 12, 6, 3, 1, 20, 13}, pairs};
    for (int[] design : designs) {
      Tilt tilt = simulated(design);
      BlockTransform products = new CosineProducts(tilt, PERIOD, 1e-9);
      assertMatchesRecursion(tilt, products, PERIOD, 0);
      assertTrue(assertMatchesRecursion(tilt, products, PERIOD, 40 * BLOCK) < 1e-8);
    }
  }

  @Test
  void newtonsIdentitiesOnALatticeMatchToTwelveDigits() {
    int[][] designs = {{300, 5}, {120, 12}, {90, 88}, {50, 1, 80, 2, 200, 7}};
    for (int[] design : designs) {
      Tilt tilt = simulated(design);
      assertTrue(NewtonPlan.suitsLattice(tilt));
      BlockTransform newton = newton(tilt, PERIOD, 1e-15);
      assertMatchesRecursion(tilt, newton, PERIOD, 0);
      assertTrue(assertMatchesRecursion(tilt, newton, PERIOD, PERIOD / 2) < 1e-12);
    }
  }

  // The looser the tolerance, the more power sums are left out.
  @Test
  void newtonsIdentitiesOnAnyLatticeMatchWithinTheTolerance() {
    long period = 30_000_000_001L;
    int[][] designs = {{300, 5}, {100, 12}, {80, 16}, {90, 88}, {50, 1, 80, 2, 200, 7}};
    for (int[] design : designs) {
      Tilt tilt = simulatedUpTo(period / 7, design);
      for (double tolerance : new double[] {1e-4, 1e-6, 5e-9}) {
        BlockTransform newton = newton(tilt, period, tolerance);
        assertMatchesRecursion(tilt, newton, period, 0);
        assertTrue(assertMatchesRecursion(tilt, newton, period, 44 * BLOCK) < 4 * tolerance);
      }
    }
  }

  @Test
  void newtonsIdentitiesHoldForDozensOfDrawsFromALargeUrn() {
    long period = 30_000_000_001L;
    for (int[] design : new int[][] {{1500, 60}, {4000, 80}}) {
      Tilt tilt = simulatedUpTo(period / 70, design);
      BlockTransform newton = newton(tilt, period, 1e-6);
      assertMatchesRecursion(tilt, newton, period, 0);
      assertTrue(assertMatchesRecursion(tilt, newton, period, 44 * BLOCK) < 4e-6);
    }
  }

  @Test
  void newtonsIdentitiesAreNotOfferedForMoreSubsetsThanADoubleHolds() {
    Frequencies frequencies = new Frequencies(30_000_000_001L);
    frequencies.add(1, PERIOD / 2);
    Tilt tilt = simulatedUpTo(frequencies.period / 70, 400_000, 80);

    assertEquals(Double.POSITIVE_INFINITY, NewtonPlan.of(tilt, frequencies, 1e-6).cost());
  }

  @Test
  void strataThatAreAlikeCountOnceForEachCopy() {
    long[] scores = LongStream.range(0, 90).map(i -> (i % 30) * (i % 30) * 1001 + i % 30).toArray();
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    Urns urns = new Urns(new int[] {0, 30, 60, 90}, new int[] {3, 3, 3}, scores, counts);
    Tilt tilt = new Tilt(Strata.of(urns), 0);

    assertEquals(1, tilt.factors.size());
    assertMatchesRecursion(tilt, newton(tilt, 9_000_001, 1e-4), 9_000_001, 0);
  }

  private static BlockTransform newton(Tilt tilt, long period, double tolerance) {
    Frequencies frequencies = new Frequencies(period);
    frequencies.add(1, PERIOD / 2);
    return NewtonPlan.of(tilt, frequencies, tolerance).transform().get();
  }
}
