package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class RealScoresTest {
  private static final Work WORK = Work.withThreads(1);
  private static final double FUZZ = 1e-12;

  /** Strata of one size, each with its first so many units treated. */
  private static Randomization randomization(int strata, int size, int treated) {
    int[] start = IntStream.rangeClosed(0, strata).map(s -> s * size).toArray();
    double[] assigned = new double[strata * size];
    Arrays.setAll(assigned, unit -> unit % size < treated ? 1 : 0);
    return new Randomization(start, assigned);
  }

  private static SortedScores sorted(Randomization design, double[] scores) {
    double[] ascending = scores.clone();
    int[] start = IntStream.rangeClosed(0, design.strata()).map(design::start).toArray();
    for (int s = 0; s < design.strata(); s++) {
      Arrays.sort(ascending, start[s], start[s + 1]);
    }
    return new SortedScores(
        start, ascending, IntStream.range(0, scores.length).map(i -> 1).toArray());
  }

  private static double[] logRank(int strata, int size, double events, Random random) {
    double[] scores = new double[strata * size];
    double hazard = 0;
    for (int unit = 0; unit < scores.length; unit++) {
      int event = random.nextDouble() < events ? 1 : 0;
      hazard = (unit % size == 0 ? 0 : hazard) + (double) event / (size - unit % size);
      scores[unit] = event - hazard;
    }
    return scores;
  }

  @Property(tries = 60, seed = "41", shrinking = ShrinkingMode.OFF)
  void smallTrialsMatchEveryAssignmentWithTheirTies(@ForAll long seed) {
    Random random = new Random(seed);
    int strata = 1 + random.nextInt(3);
    int size = 2 + random.nextInt(12 / strata - 1);
    int treated = 1 + random.nextInt(size - 1);
    Randomization design = randomization(strata, size, treated);
    double[] scores =
        random.nextBoolean()
            ? logRank(strata, size, random.nextDouble(), random)
            : random.doubles(design.units()).map(u -> Math.sqrt(Math.floor(20 * u))).toArray();
    int mask = (1 << size) - 1;
    double[] values =
        IntStream.range(0, 1 << scores.length)
            .filter(
                set ->
                    IntStream.range(0, strata)
                        .allMatch(s -> Integer.bitCount(set >> s * size & mask) == treated))
            .mapToDouble(
                set ->
                    IntStream.range(0, scores.length)
                        .mapToDouble(i -> ((set >> i & 1) - design.mean(0)) * scores[i])
                        .sum())
            .toArray();
    NullDistribution exact = NullDistribution.exact(design, sorted(design, scores), WORK);
    for (Side side : Side.values()) {
      for (double value : values) {
        double from = side.orient(value) - FUZZ;
        double share =
            (double) Arrays.stream(values).filter(v -> side.orient(v) >= from).count()
                / values.length;
        assertEquals(share, exact.tail(side, from), 1e-9 * share);
        assertEquals(share >= 0.051, isKept(exact, side, 0.051, from));
      }
    }
  }

  private static boolean isKept(
      NullDistribution exact, Side side, double probability, double value) {
    Range critical = exact.critical(side, probability, Drift.NONE, Range.of(value));
    assertTrue(value <= critical.low() || value > critical.high());
    return value <= critical.low();
  }

  @Test
  void fractionsKeepTheirTiesAtAnySize() {
    Randomization design = randomization(300, 4, 2);
    double[] twelfths = new Random(42).ints(1200, 0, 13).asDoubleStream().toArray();
    double[] fractions = Arrays.stream(twelfths).map(q -> q / 12 + 0.1).toArray();
    NullDistribution whole = NullDistribution.exact(design, sorted(design, twelfths), WORK);
    NullDistribution real = NullDistribution.exact(design, sorted(design, fractions), WORK);
    for (double value = -400; value <= 400; value += 99.5) {
      TailProbability tail = real.boundedTail(Side.UPPER, value / 12 - FUZZ);
      assertEquals(TailProbability.FULL_PRECISION, tail.relativeError());
      assertEquals(whole.tail(Side.UPPER, value), tail.value(), 1e-9 * tail.value());
    }
  }

  @Test
  void verdictsAgreeWithReportedTailsInAnyOrderOnAnyThreads() {
    for (int people : new int[] {32, 90, 2000}) {
      Randomization design = randomization(1, people, people / 2);
      SortedScores scores = sorted(design, logRank(1, people, 0.7, new Random(people)));
      double sd = Math.sqrt(scores.variance(design));
      NullDistribution exact = NullDistribution.exact(design, scores, WORK);
      TailProbability tail = exact.boundedTail(Side.LOWER, 2 * sd);
      assertTrue(tail.relativeError() <= (people <= 40 ? 1e-9 : 1e-4));
      double[] values = new double[20];
      Arrays.setAll(values, i -> sd * (2 + Math.pow(-0.4, i)));
      boolean[] expected = new boolean[values.length];
      for (int i = 0; i < values.length; i++) {
        expected[i] = exact.tail(Side.LOWER, values[i]) >= tail.value();
      }
      Work threads = Work.withThreads(3);
      NullDistribution shared = NullDistribution.exact(design, scores, threads);
      boolean[] kept = new boolean[values.length];
      threads.forEach(
          values.length, i -> kept[i] = isKept(shared, Side.LOWER, tail.value(), values[i]));
      assertArrayEquals(expected, kept);
    }
  }

  @Test
  void verdictsAtATinyLevelAgreeWithReportedTails() {
    Randomization design = randomization(1, 90, 45);
    SortedScores scores = sorted(design, logRank(1, 90, 0.7, new Random(90)));
    double value = 4.5 * Math.sqrt(scores.variance(design));
    NullDistribution exact = NullDistribution.exact(design, scores, WORK);
    double level = exact.tail(Side.LOWER, value);

    assertTrue(level < 1e-5);
    assertTrue(isKept(exact, Side.LOWER, level, value * 0.9999));
    assertFalse(isKept(exact, Side.LOWER, level, value * 1.0001));
  }

  @Test
  void aReportedTailIsTheUpperEndOfItsBounds() {
    // An irrational multiple of whole numbers, blurred by less than one of their steps.
    Random random = new Random(43);
    Randomization design = randomization(1, 80, 40);
    double[] whole = random.doubles(80).map(u -> Math.rint(30_000 * u)).toArray();
    double[] real =
        Arrays.stream(whole).map(q -> Math.E * (q + random.nextDouble() / 1000)).toArray();
    NullDistribution lattice = NullDistribution.exact(design, sorted(design, whole), WORK);
    NullDistribution exact = NullDistribution.exact(design, sorted(design, real), WORK);
    for (double value : new double[] {10_000.25, 80_000.25, 200_000.25}) {
      TailProbability truth = lattice.boundedTail(Side.UPPER, value);
      TailProbability tail = exact.boundedTail(Side.UPPER, Math.E * value);
      assertTrue(tail.relativeError() > 1e-9 && tail.relativeError() <= 1e-4);
      assertTrue(tail.value() >= truth.value());
      assertTrue(tail.value() * (1 - tail.relativeError()) <= truth.value());
    }
  }
}
