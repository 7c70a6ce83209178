package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.work.Work;

/** What stands in for the null distributions where an arm is rare. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class EnvelopeBoundsTest {
  private static final Work WORK = Work.withThreads(1);

  @Property(tries = 600, seed = "1")
  void anEnvelopesVerdictsAreThoseOfAnyScoresInside(@ForAll Random random) {
    Randomization randomization = rare(random);
    int units = randomization.units();
    boolean balanced = random.nextBoolean();
    int levels = new int[] {2, 4, 200}[random.nextInt(3)];
    int[] ties = random.ints(units, 0, levels).toArray();
    double[] scores = centred(randomization, ties, balanced);
    int slack = random.nextInt(units);
    double[] least = Arrays.stream(scores).map(q -> q - random.nextInt(1 + slack)).toArray();
    double[] greatest = Arrays.stream(scores).map(q -> q + random.nextInt(1 + slack)).toArray();
    Assignments draws = Assignments.random(randomization, 200, 1, WORK);
    boolean exact = random.nextInt(4) > 0;
    Function<SortedScores, NullDistribution> source =
        sorted ->
            exact
                ? NullDistribution.exact(randomization, sorted, WORK)
                : NullDistribution.monteCarlo(draws, sorted, WORK);
    SortedScores sorted = SortedScores.of(randomization, scores);
    double statistic = -sorted.expectation(randomization);
    for (int unit = 0; unit < units; unit++) {
      statistic += randomization.assigned(unit) * scores[unit];
    }
    ScoreEnvelope envelope =
        new ScoreEnvelope(
            SortedScores.of(randomization, least),
            SortedScores.of(randomization, greatest),
            balanced,
            ScoreEnvelope.logShuffles(randomization, ties));

    EnvelopeBounds bounds =
        random.nextBoolean()
            ? new EnvelopeBounds(randomization, envelope, source, exact)
            : EnvelopeBounds.fromOneEdge(
                randomization, envelope, source, exact, Side.values()[random.nextInt(2)]);

    for (Side side : Side.values()) {
      double observed = side.orient(statistic) - (balanced ? 0 : 1e-6);
      double tail = source.apply(sorted).tail(side, observed);
      for (double probability : new double[] {0.025, 0.3, 0.999 * tail, 1.001 * tail}) {
        if (probability < 1) {
          Range critical = bounds.critical(side, probability, Drift.NONE, Range.of(observed));
          assertTrue(
              tail >= probability ? observed <= critical.high() : observed > critical.low(),
              () -> observed + " with tail " + tail + " and " + critical + " at " + probability);
        }
      }
    }
  }

  @Example
  void onlyTheEdgesThatAVerdictNeedsAreMade() {
    double[] assigned = new double[41];
    Arrays.fill(assigned, 0, 4, 1);
    Randomization randomization = new Randomization(new int[] {0, 41}, assigned);
    IntFunction<SortedScores> shifted =
        by ->
            SortedScores.of(
                randomization, IntStream.rangeClosed(by - 20, by + 20).asDoubleStream().toArray());
    List<SortedScores> made = new ArrayList<>();
    EnvelopeBounds bounds =
        new EnvelopeBounds(
            randomization,
            new ScoreEnvelope(shifted.apply(-1), shifted.apply(1), true, 0),
            sorted -> {
              made.add(sorted);
              return NullDistribution.exact(randomization, sorted, WORK);
            },
            true);

    assertTrue(bounds.critical(Side.UPPER, 0.025, Drift.NONE, Range.of(-50)).low() > -50);
    assertEquals(0, made.size());
    assertTrue(bounds.critical(Side.UPPER, 0.025, Drift.NONE, Range.of(10)).low() > 10);
    assertEquals(1, made.size());
    assertTrue(bounds.critical(Side.UPPER, 0.025, Drift.NONE, Range.of(70)).high() < 70);
    assertEquals(2, made.size());
  }

  @Example
  void anEnvelopeGrowsAroundSortedScoresUntilItsGapIsReached() {
    Randomization oneOfFour = new Randomization(new int[] {0, 4}, new double[] {1, 0, 0, 0});
    Function<double[], SortedScores> sorted = scores -> SortedScores.of(oneOfFour, scores);
    GrowingEnvelope growing =
        new GrowingEnvelope(oneOfFour, sorted.apply(new double[] {3, -1, 1, -3}));

    assertTrue(growing.grow(sorted.apply(new double[] {4, -2, 1, -3}), 0.5));
    assertFalse(growing.grow(sorted.apply(new double[] {3, -1, 2, -4}), 0.9));
    assertArrayEquals(new double[] {-3, -2, 1, 3}, growing.envelope().least().scores());
    assertArrayEquals(new double[] {-3, -1, 1, 4}, growing.envelope().greatest().scores());
    assertTrue(growing.envelope().balanced());
    assertTrue(growing.grow(sorted.apply(new double[] {4, -1, 1, -3}), 0.5));
    assertFalse(growing.envelope().balanced());
  }

  /** Both treated are among 15 of 20 who tie, as 105 of the 190 pairs are. */
  @Example
  void tiesAloneCanKeepAHypothesis() {
    double[] assigned = new double[20];
    Arrays.fill(assigned, 0, 2, 1);
    Randomization randomization = new Randomization(new int[] {0, 20}, assigned);
    int[] ties = new int[20];
    Arrays.fill(ties, 15, 20, ScoreEnvelope.UNTIED);
    double[] wide = new double[20];
    Arrays.fill(wide, 100);
    SortedScores greatest = SortedScores.of(randomization, wide);
    Arrays.fill(wide, -100);
    ScoreEnvelope envelope =
        new ScoreEnvelope(
            SortedScores.of(randomization, wide),
            greatest,
            true,
            ScoreEnvelope.logShuffles(randomization, ties));
    EnvelopeBounds bounds =
        new EnvelopeBounds(
            randomization,
            envelope,
            sorted -> NullDistribution.exact(randomization, sorted, WORK),
            true);

    assertEquals(105.0 / 190, envelope.chanceOfTie(randomization), 1e-12);
    assertTrue(bounds.critical(Side.LOWER, 0.55, Drift.NONE, Range.of(0)).low() > 0);
  }

  @Property(tries = 60, seed = "2")
  void listsOfTheRareArmGiveTheSumsOfTheCodes(@ForAll Random random) {
    double[] assigned = new double[200 + random.nextInt(200)];
    boolean fewTreated = random.nextBoolean();
    Arrays.setAll(assigned, unit -> unit % 97 == 0 == fewTreated ? 1 : 0);
    Randomization randomization = new Randomization(new int[] {0, 90, assigned.length}, assigned);
    Assignments draws = Assignments.random(randomization, 300, random.nextLong(), WORK);
    double[] values = random.ints(assigned.length, -999, 999).asDoubleStream().toArray();

    assertTrue(RareArmLists.suit(randomization, draws.count()));
    assertArrayEquals(draws.sums(values, 0, values.length, WORK), draws.sums(values, WORK));
    Arrays.setAll(values, unit -> unit < 90 ? 1000 : 1);
    for (double sum : draws.sums(values, WORK)) {
      assertEquals(1000 * randomization.treated(0) + randomization.treated(1), sum);
    }
  }

  /** Up to three strata, each with a few treated or a few controls. */
  private static Randomization rare(Random random) {
    int[] start = new int[2 + random.nextInt(3)];
    double[] assigned = {};
    for (int s = 1; s < start.length; s++) {
      int few = 1 + random.nextInt(3);
      int arm = random.nextInt(2);
      start[s] = start[s - 1] + 8 * few + random.nextInt(20);
      assigned = Arrays.copyOf(assigned, start[s]);
      Arrays.fill(assigned, start[s - 1], start[s], 1 - arm);
      Arrays.fill(assigned, start[s - 1], start[s - 1] + few, arm);
    }
    return new Randomization(start, assigned);
  }

  /** Whole numbers that rise with the levels, and add up to 0 in each stratum or over all. */
  private static double[] centred(Randomization randomization, int[] levels, boolean balanced) {
    double[] scores = new double[levels.length];
    for (int s = 0; s < randomization.strata(); s++) {
      int from = balanced ? randomization.start(s) : 0;
      int to = balanced ? randomization.start(s + 1) : levels.length;
      int total = Arrays.stream(levels, from, to).sum();
      for (int unit = from; unit < to; unit++) {
        scores[unit] = (double) levels[unit] * (to - from) - total;
      }
    }
    return scores;
  }
}
