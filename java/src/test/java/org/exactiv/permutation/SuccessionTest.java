package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/** Simulated scores move, and each distribution's bounds are set beside its tails in full. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class SuccessionTest {
  private static final Work WORK = Work.withThreads(1);

  /** Strata, their size, and how many of each are treated. */
  private static final int[][] SHAPES = {
    {1, 300, 36}, {1, 180, 120}, {1, 900, 400}, {3, 70, 30}, {30, 16, 8}, {40, 20, 15}
  };

  @Property(tries = 24, seed = "1")
  void itsCriticalValuesAreTrueAndClose(@ForAll Random random) {
    Randomization randomization = design(SHAPES[random.nextInt(SHAPES.length)]);
    // Whole scores have ties, and real ones lie on no lattice.
    boolean whole = random.nextBoolean();
    double[] scores = skewed(random, randomization, 500);
    Succession succession = succession(randomization);
    for (int round = 0; round < 6; round++) {
      double stretch = round == 4 ? 1.3 : 1;
      Arrays.setAll(scores, unit -> stretch * scores[unit]);
      for (int move = 0; move < 1 << 2 * round; move++) {
        scores[random.nextInt(scores.length)] += 5 * random.nextGaussian();
      }
      Arrays.setAll(scores, unit -> whole ? Math.rint(scores[unit]) : scores[unit]);
      SortedScores sorted = SortedScores.of(randomization, scores);
      NullDistribution moving = succession.next(sorted).orElseThrow();
      Side side = Side.values()[round % 2];
      double probability = round < 4 ? 0.025 : 1.0 / 6;
      Range critical = moving.critical(side, probability, Drift.NONE, new Range(0, 1));
      assertEncloses(critical, randomization, sorted, side, probability);
      assertTrue(critical.width() < 0.01 * Math.sqrt(sorted.variance(randomization)));
    }
  }

  // No score moves by more than a few units, but together they make atoms of a lattice.
  @Property(tries = 12, seed = "2")
  void boundsWidenAsTheScoresCreepOntoALattice(@ForAll Random random) {
    Randomization randomization = design(SHAPES[random.nextInt(SHAPES.length)]);
    double[] scores = skewed(random, randomization, 500);
    Succession succession = succession(randomization);
    closeIn(succession.next(SortedScores.of(randomization, scores)).orElseThrow());
    for (int spacing : new int[] {2, 6, 24}) {
      Arrays.setAll(scores, unit -> spacing * Math.rint(scores[unit] / spacing));
      SortedScores sorted = SortedScores.of(randomization, scores);
      NullDistribution moving = succession.next(sorted).orElseThrow();
      for (double probability : new double[] {0.01, 0.025, 0.05, 0.1}) {
        Range critical = moving.critical(Side.UPPER, probability, Drift.NONE, new Range(0, 1));
        assertEncloses(critical, randomization, sorted, Side.UPPER, probability);
      }
    }
  }

  @Property(tries = 12, seed = "3")
  void itsBoundsHoldForScoresWithinADrift(@ForAll Random random) {
    Randomization randomization = design(SHAPES[random.nextInt(SHAPES.length)]);
    double[] scores = skewed(random, randomization, 500);
    SortedScores first = SortedScores.of(randomization, scores);
    double stretch = 1 + random.nextDouble() / 100;
    SortedScores second =
        SortedScores.of(randomization, Arrays.stream(scores).map(q -> q * stretch).toArray());
    Drift drift = first.driftTo(second, randomization.leverage(false));
    NullDistribution moving = succession(randomization).next(first).orElseThrow();
    for (Side side : Side.values()) {
      Range critical = moving.critical(side, 0.025, drift, Range.of(0));
      assertEncloses(critical, randomization, second, side, 0.025);
    }
  }

  @Property(tries = 6, seed = "4")
  void whereTailsAreBoundsItTellsEveryValueAndErrsOnlyWithinTheirWidth(@ForAll Random random) {
    Randomization randomization = design(SHAPES[random.nextInt(SHAPES.length)]);
    SortedScores sorted = SortedScores.of(randomization, skewed(random, randomization, 1));
    NullDistribution moving = succession(randomization).next(sorted).orElseThrow();
    Range critical = closeIn(moving);
    NullDistribution full = NullDistribution.exact(randomization, sorted, WORK);
    TailProbability tail = full.boundedTail(Side.UPPER, critical.low());
    assertTrue(critical.width() < 1e-7 * critical.low());
    assertTrue(tail.value() * (1 - tail.relativeError()) < 0.025);
    assertTrue(tail.value() >= 0.025 * (1 - 1e-4));
  }

  @Test
  void whereTailsHaveNineDigitsItKeepsNoValueWhoseTailIsTooSmall() {
    Randomization randomization = design(new int[] {1, 200, 100});
    double[] scores = skewed(new Random(5), randomization, 9000);
    SortedScores sorted =
        SortedScores.of(randomization, Arrays.stream(scores).map(Math::rint).toArray());
    NullDistribution full = NullDistribution.exact(randomization, sorted, WORK);
    Succession succession = succession(randomization);
    Range critical = closeIn(succession.next(sorted).orElseThrow());
    assertEquals(1e-9, full.boundedTail(Side.UPPER, critical.low()).relativeError());
    assertTrue(critical.width() < 5e-5 * critical.low());
    assertFalse(succession.isLenient());
    assertTrue(full.tail(Side.UPPER, critical.low()) >= 0.025);
  }

  @Test
  void aCriticalValueBeyondItsReachStillHasALowerBound() {
    Randomization randomization = design(SHAPES[1]);
    SortedScores sorted = SortedScores.of(randomization, skewed(new Random(7), randomization, 1));
    NullDistribution moving = succession(randomization).next(sorted).orElseThrow();
    Range critical = moving.critical(Side.LOWER, 1e-6, Drift.NONE, new Range(0, 1));
    assertTrue(critical.low() > 3 * Math.sqrt(sorted.variance(randomization)));
    assertEncloses(critical, randomization, sorted, Side.LOWER, 1e-6);
  }

  @Test
  void itMostlyRestsWhereItsBoundsDoNotTell() {
    Randomization randomization = design(SHAPES[2]);
    double[] scores = new Random(6).ints(randomization.units(), 0, 5).asDoubleStream().toArray();
    SortedScores sorted = SortedScores.of(randomization, scores);
    Succession succession = Succession.of(randomization, 5, WORK).orElseThrow();
    long made =
        IntStream.range(0, 400)
            .filter(i -> succession.next(sorted).map(SuccessionTest::closeIn).isPresent())
            .count();
    assertTrue(made > 1 && made < 40, made + " distributions");
  }

  @Test
  void fewDrawsAndTinyOrHugeStrataHaveNone() {
    assertTrue(Succession.of(design(new int[] {1, 1001, 500}), 0, WORK).isEmpty());
    assertTrue(Succession.of(design(new int[] {1, 900, 10}), 0, WORK).isEmpty());
    assertTrue(Succession.of(design(new int[] {500, 2, 1}), 0, WORK).isEmpty());
  }

  /** One for which a distribution in full is so dear that it does not rest. */
  private static Succession succession(Randomization randomization) {
    return Succession.of(randomization, 1_000_000, WORK).orElseThrow();
  }

  /** Asks about the middle of the bounds, again and again. */
  private static Range closeIn(NullDistribution moving) {
    Range critical = moving.critical(Side.UPPER, 0.025, Drift.NONE, new Range(0, 1));
    for (int round = 0; round < 4; round++) {
      critical = moving.critical(Side.UPPER, 0.025, Drift.NONE, Range.of(critical.middle()));
    }
    return critical;
  }

  private static void assertEncloses(
      Range critical, Randomization design, SortedScores scores, Side side, double probability) {
    NullDistribution full = NullDistribution.exact(design, scores, WORK);
    TailProbability beyond = full.boundedTail(side, critical.high() + 1e-9);
    assertTrue(full.tail(side, critical.low()) >= probability * (1 - 1e-4));
    assertTrue(beyond.value() * (1 - beyond.relativeError()) < probability);
  }

  private static double[] skewed(Random random, Randomization randomization, double scale) {
    return random.doubles(randomization.units()).map(u -> -scale * Math.log(u)).toArray();
  }

  private static Randomization design(int[] shape) {
    int size = shape[1];
    return new Randomization(
        IntStream.rangeClosed(0, shape[0]).map(s -> s * size).toArray(),
        IntStream.range(0, shape[0] * size)
            .mapToDouble(u -> u % size < shape[2] ? 1 : 0)
            .toArray());
  }
}
