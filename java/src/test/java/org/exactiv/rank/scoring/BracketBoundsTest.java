package org.exactiv.rank.scoring;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.lines.Responses;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Envelopes;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** Each bound on a bracket against its slow twin: a walk through every breakpoint inside. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class BracketBoundsTest {
  @Property(tries = 150, seed = "31")
  void profileHoldsTheStatisticAtEveryBreakpointAndGap(@ForAll Random random) {
    RankBracket bracket = bracket(random, 20 + random.nextInt(200), 3);
    StatisticProfile profile = new StatisticProfile(bracket);
    walk(bracket, (beta, statistic) -> assertHolds(profile.between(beta, beta), statistic));
  }

  @Property(tries = 100, seed = "36")
  void screenHoldsTheStatisticAtEveryBreakpointAndGap(@ForAll Random random) {
    RankBracket bracket = bracket(random, 20 + random.nextInt(400), random.nextDouble());
    Range known = bracket.statistic();
    Range screened = StatisticScreen.of(bracket, known.widen(-known.width() / 4));
    walk(bracket, (beta, statistic) -> assertHolds(screened.widen(1e-6), statistic));
  }

  @Property(tries = 200, seed = "37")
  void histogramsBoundEachCell(@ForAll Random random) {
    RankBracket bracket =
        bracket(random, 8 + random.nextInt(300), Math.pow(10, random.nextInt(7) - 4));
    RankScorer scorer = bracket.scorer();
    double least = 0;
    double greatest = 0;
    for (int cell = 0; cell < scorer.lines().cells(); cell++) {
      HeightHistogram histogram = new HeightHistogram(scorer.lifts(), cell);
      least -= histogram.greatest(-1, bracket.low(), bracket.high());
      greatest += histogram.greatest(1, bracket.low(), bracket.high());
    }
    Range bounds = new Range(least, greatest);
    walk(bracket, (beta, statistic) -> assertHolds(bounds, statistic / scorer.weight(0)));
  }

  @Property(tries = 30, seed = "32")
  void bandsOfDosesStillBoundTheStatistic(@ForAll Random random) {
    RankBracket bracket = bracket(random, 2500, 0.03);
    assertTrue(variation(bracket) <= bracket.statistic().width() * (1 + 1e-9) + 1e-6);
  }

  @Property(tries = 30, seed = "39")
  void withARareArmTheBoundIsTheVariationItself(@ForAll Random random) {
    int few = 1 + random.nextInt(300);
    int rare = random.nextInt(2);
    double[] assigned = new double[4000];
    Arrays.setAll(assigned, row -> row < few ? rare : 1 - rare);
    // Some doses are shared by both arms.
    double[] dose = random.doubles(assigned.length).map(each -> rounded(each, 2e-4)).toArray();
    Trial trial = Trial.of(assigned, dose, random.doubles(assigned.length).toArray()).build();
    RankBracket bracket = bracket(trial, false, 1, -0.1, 0.1);
    assertEquals(variation(bracket), bracket.statistic().width());
  }

  @Property(tries = 30, seed = "40")
  void aGuessedMedianHalvesTheCrossingsOfAFewLines(@ForAll Random random) {
    double[] assigned = new double[30_000];
    Arrays.fill(assigned, 0, 1 + random.nextInt(5), 1);
    double[] outcome = random.doubles(assigned.length).toArray();
    RankBracket bracket = bracket(Trial.of(assigned, assigned, outcome).build(), false, 1, -1, 1);
    long below = bracket.cutAt(bracket.guessQuantile(0.5, 0)).below().crossings();
    assertEquals(0.5, (double) below / (double) bracket.crossings(), 0.1);
  }

  @Property(tries = 200, seed = "33")
  void radiusHoldsTheScoresAtEveryBreakpoint(@ForAll Random random) {
    RankBracket bracket = bracket(random, 10 + random.nextInt(50), 3);
    Drift radius = bracket.radius();
    BreakpointCursor cursor = bracket.cursor();
    while (cursor.next()) {
      for (SortedScores end : new SortedScores[] {bracket.firstScores(), bracket.lastScores()}) {
        Drift drift = end.driftTo(cursor.scoresAtBreakpoint(), bracket.leverage());
        assertTrue(drift.shift() <= radius.shift() + 1e-9, () -> drift + " in " + radius);
        assertTrue(drift.norm() <= radius.norm() + 1e-9, () -> drift + " in " + radius);
        assertTrue(drift.largest() <= radius.largest(), () -> drift + " in " + radius);
      }
    }
  }

  @Property(tries = 200, seed = "38")
  void envelopeAndRangeHoldAtEveryBreakpointAndGap(@ForAll Random random) {
    RankBracket bracket = bracket(random, 10 + random.nextInt(50), random.nextDouble());
    ScoreEnvelope envelope = bracket.envelope();
    BreakpointCursor cursor = bracket.cursor();
    Envelopes.assertInside(envelope, cursor.scores());
    while (cursor.next()) {
      Envelopes.assertInside(envelope, cursor.scoresAtBreakpoint());
      Envelopes.assertInside(envelope, cursor.scores());
    }
    walk(bracket, (beta, statistic) -> assertHolds(bracket.statistic().widen(1e-9), statistic));
  }

  @Property(tries = 100, seed = "34")
  void anOrderIsTheSameFromAnyStart(@ForAll Random random) {
    RankBracket bracket = bracket(random, 10 + random.nextInt(300), 1);
    Lines lines = bracket.scorer().lines();
    double beta = (random.nextInt(9) - 4) / 4.0;
    Ordering near = Ordering.near(lines, beta, bracket.first().order());
    assertArrayEquals(Ordering.at(lines, beta).below(), near.below());
    assertArrayEquals(Ordering.at(lines, beta).above(), near.above());
  }

  @Property(tries = 200, seed = "35")
  void longestFallIsThatOfComparingAllPairs(@ForAll Random random) {
    int[] values = random.ints(0, 1000).distinct().limit(random.nextInt(80)).toArray();
    int[] ending = new int[values.length];
    for (int last = 0; last < values.length; last++) {
      ending[last] = 1;
      for (int before = 0; before < last; before++) {
        if (values[before] > values[last]) {
          ending[last] = Math.max(ending[last], ending[before] + 1);
        }
      }
    }
    assertEquals(Arrays.stream(ending).max().orElse(0), Separation.longestFall(values));
  }

  private static void assertHolds(Range bounds, double statistic) {
    assertTrue(
        bounds.low() <= statistic && statistic <= bounds.high(), () -> statistic + " in " + bounds);
  }

  private static double variation(RankBracket bracket) {
    double[] latest = {bracket.firstStatistic(), 0};
    walk(
        bracket,
        (beta, statistic) -> {
          latest[1] += Math.abs(statistic - latest[0]);
          latest[0] = statistic;
        });
    return latest[1];
  }

  /** Gives the statistic just below, at and just above each breakpoint. */
  private static void walk(RankBracket bracket, BiConsumer<Double, Double> visitor) {
    BreakpointCursor cursor = bracket.cursor();
    double before = cursor.statistic();
    visitor.accept(bracket.low(), before);
    while (cursor.next()) {
      visitor.accept(cursor.beta(), before);
      visitor.accept(cursor.beta(), cursor.statisticAtBreakpoint());
      before = cursor.statistic();
      visitor.accept(cursor.beta(), before);
    }
    assertEquals(bracket.lastStatistic(), before, 1e-6);
  }

  /**
   * A bracket of up to this width in a simulated trial. Values are coarse or not, the arms may be
   * graded or clustered, and some lines may meet in one point.
   */
  private static RankBracket bracket(Random random, int rows, double width) {
    double outcomeStep = new double[] {1, 0.1, 0}[random.nextInt(3)];
    double doseStep = new double[] {1, 0.05, 0, 0}[random.nextInt(4)];
    int arms = random.nextInt(4) == 0 ? 3 : 2;
    int clusterSize = random.nextInt(4) == 0 ? 2 : 1;
    int strata = 1 + random.nextInt(2);
    double concurrent = random.nextInt(3) == 0 ? 8.0 / rows : 0;
    double strength = random.nextBoolean() ? 0 : random.nextDouble();
    double[] assigned = new double[rows];
    double[] dose = new double[rows];
    double[] outcome = new double[rows];
    int[] cluster = new int[rows];
    int[] stratum = new int[rows];
    for (int row = 0; row < rows; row++) {
      cluster[row] = row / clusterSize;
      assigned[row] = cluster[row] % arms;
      stratum[row] = cluster[row] / arms % strata;
      dose[row] = rounded(random.nextDouble() + strength * assigned[row], doseStep);
      outcome[row] =
          random.nextDouble() < concurrent ? 0 : rounded(random.nextGaussian(), outcomeStep);
    }
    Trial trial =
        Trial.of(assigned, dose, outcome).withStrata(stratum).withClusters(cluster).build();
    boolean pooled = random.nextInt(5) == 0;
    double weight = random.nextInt(5) == 0 ? -2 : 1;
    return bracket(
        trial, pooled, weight, -width * random.nextDouble(), width * random.nextDouble());
  }

  private static RankBracket bracket(
      Trial trial, boolean pooled, double weight, double low, double high) {
    Design design = Design.of(trial);
    Responses responses = Responses.of(trial, design, Work.withThreads(1));
    Lines lines = new Lines(design, responses, pooled);
    RankScorer scorer =
        new RankScorer(design, lines, TieGroups.of(design, lines), new double[] {weight}, pooled);
    return RankBracket.between(scorer, responses.toInner(low), responses.toInner(high));
  }

  private static double rounded(double value, double step) {
    return step == 0 ? value : Math.rint(value / step) * step;
  }
}
