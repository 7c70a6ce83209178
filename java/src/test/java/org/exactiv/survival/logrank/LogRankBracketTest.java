package org.exactiv.survival.logrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleToIntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.inversion.StepFunction;
import org.exactiv.inversion.search.Bracket;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Envelopes;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.Side;
import org.exactiv.permutation.SortedScores;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** What a bracket and its cursor claim, against the scores worked out afresh at each breakpoint. */
class LogRankBracketTest {
  private static final double ROUNDING = 1e-9;

  @Property(tries = 250, seed = "1", shrinking = ShrinkingMode.OFF)
  void boundsHoldAtEveryBreakpointAndInEveryGap(@ForAll Random random) {
    boolean wide = random.nextBoolean();
    boolean belowOne = random.nextBoolean();
    Timelines timelines = timelines(random, wide ? 25 : 160, belowOne);
    double low = (belowOne ? 0 : 1) + random.nextInt(10) / 11.0;
    double high = low + (wide ? 2 : 0.02 + 0.07 * random.nextDouble());
    high =
        belowOne
            ? Math.min(1, high)
            : wide && random.nextBoolean() ? Double.POSITIVE_INFINITY : high;
    Bracket bracket = LogRankBracket.between(timelines, low, high);
    ScoreEnvelope envelope = bracket.envelope();
    BreakpointCursor cursor = bracket.cursor();
    SortedScores anchor = bracket.firstScores();
    int anchorEvery = random.nextBoolean() ? 2 : 100;
    for (SortedScores before = anchor; cursor.next(); before = cursor.scores()) {
      LogRankScores there = timelines.scorer().scores(timelines.riskSets(cursor.beta()));
      SortedScores sorted =
          SortedScores.of(timelines.scorer().design().randomization(), there.ofUnits());
      assertEquals(there.statistic(), cursor.statisticAtBreakpoint(), ROUNDING);
      assertWithin(Drift.NONE, sorted, cursor.scoresAtBreakpoint(), bracket);
      assertInside(bracket, there.statistic(), sorted);
      Envelopes.assertInside(envelope, sorted);
      Envelopes.assertInside(envelope, cursor.scores());
      assertTrue(envelope.logTiedShuffles() <= logTiedShuffles(there) + ROUNDING);
      assertInside(bracket, cursor.statistic(), cursor.scores());
      assertWithin(cursor.driftSinceBreakpoint(), sorted, cursor.scores(), bracket);
      assertTrue(before.driftTo(sorted, 1).shift() <= cursor.travelIn() + ROUNDING);
      assertTrue(sorted.driftTo(cursor.scores(), 1).shift() <= cursor.travelOut() + ROUNDING);
      assertWithin(cursor.drift(), anchor, cursor.scores(), bracket);
      if (random.nextInt(anchorEvery) == 0) {
        cursor.dropAnchor();
        anchor = cursor.scores();
      }
    }
    assertEquals(bracket.lastStatistic(), cursor.statistic(), ROUNDING);
    assertWithin(Drift.NONE, bracket.lastScores(), cursor.scores(), bracket);
  }

  /** Their scores move by 1 each, and each hazard of 1/400 moves all 400 by a norm of 1/20. */
  @Example
  void eventsThatComeAddUpInSquares() {
    Bracket bracket = LogRankBracket.between(recensoredInTurn(400, 1, 16), 0.001, 1);
    BreakpointCursor cursor = bracket.cursor();
    int breakpoints = 0;
    while (cursor.next()) {
      breakpoints++;
    }

    assertEquals(16, breakpoints);
    assertEquals(4 + 16.0 / 20, cursor.drift().norm(), 0.02);
    assertEquals(1 + 16.0 / 20, cursor.drift().largest(), 0.02);
  }

  @Example
  void eventsThatComeInOneClusterAddUpInFull() {
    Bracket bracket = LogRankBracket.between(recensoredInTurn(400, 4, 4), 0.001, 1);
    BreakpointCursor cursor = bracket.cursor();
    while (cursor.next()) {
      assertWithin(cursor.drift(), bracket.firstScores(), cursor.scores(), bracket);
    }

    assertEquals(4, cursor.drift().largest(), ROUNDING);
  }

  /** The events are in the first two of ten clusters, and half of the other eight are treated. */
  @Example
  void clustersWithNoEventTie() {
    Bracket bracket = LogRankBracket.between(recensoredInTurn(40, 4, 6), 0.001, 1);

    assertEquals(Math.log(70), bracket.envelope().logTiedShuffles(), ROUNDING);
  }

  @Example
  void theNearestJumpIsWhereAnEventComes() {
    Timelines timelines = recensoredInTurn(40, 1, 6);

    assertEquals(0.03, LogRankBracket.between(timelines, 0.001, 1).nearestJump(0.034), ROUNDING);
    assertEquals(0.04, LogRankBracket.between(timelines, 0.033, 1).nearestJump(0.034), ROUNDING);
    assertEquals(0.5, LogRankBracket.between(timelines, 0.1, 1).nearestJump(0.5));
  }

  /** Nobody is exposed, and the kth event counts from x = k/100 on. All others stay to the end. */
  private static Timelines recensoredInTurn(int people, int size, int count) {
    double[] arms = IntStream.range(0, people).mapToDouble(i -> i / size % 2).toArray();
    double[] times = IntStream.range(0, people).mapToDouble(i -> i < count ? i + 1 : 100).toArray();
    double[] planned = new double[people];
    Arrays.fill(planned, 100);
    Design design =
        Design.of(
            Trial.of(arms, arms, times)
                .withClusters(IntStream.range(0, people).map(i -> i / size).toArray())
                .build());
    boolean[] events = new boolean[people];
    Arrays.fill(events, 0, count, true);
    return timelines(design, new FollowUp(times, events, new double[people], planned), true);
  }

  /** Asked at random, so that strata change several times unseen. */
  @Property(tries = 12, seed = "3", shrinking = ShrinkingMode.OFF)
  void amongManySmallStrataTheDriftFromOtherScoresIsTheTrueOne(@ForAll Random random) {
    Timelines timelines = timelines(random, 1800, 1, 300, false);
    Bracket bracket = LogRankBracket.between(timelines, 1, 4);
    SortedScores other = bracket.firstScores();
    for (BreakpointCursor cursor = bracket.cursor(); cursor.next(); ) {
      for (int asked = random.nextInt(3); asked > 0; asked--) {
        boolean atBreakpoint = random.nextBoolean();
        Drift drift = cursor.driftFrom(other, atBreakpoint).orElseThrow();
        SortedScores scores =
            atBreakpoint
                ? timelines.scorer().scores(timelines.riskSets(cursor.beta())).sorted()
                : cursor.scores();
        Drift actual = other.driftTo(scores, bracket.leverage());
        assertWithin(drift, other, scores, bracket);
        assertEquals(actual.shift(), drift.shift(), 1e-6);
        assertEquals(actual.norm(), drift.norm(), 1e-3);
        other = random.nextInt(20) == 0 ? scores : other;
      }
    }
  }

  /** Among clusters it matters who trades a score with whom. Most crossings pass unseen. */
  @Property(tries = 12, seed = "4", shrinking = ShrinkingMode.OFF)
  void amongManyStrataTheScoresInEachGapAreTheTrueOnes(@ForAll Random random) {
    boolean belowOne = random.nextBoolean();
    Timelines timelines = timelines(random, 960, 4, 20, belowOne);
    Bracket bracket = LogRankBracket.between(timelines, belowOne ? 0.4 : 1, belowOne ? 1 : 2);
    BreakpointCursor cursor = bracket.cursor();
    SortedScores asked = null;
    for (double before = bracket.low(); cursor.next(); before = cursor.beta()) {
      if (asked != null) {
        RiskSets sets = timelines.riskSets((before + cursor.beta()) / 2);
        assertWithin(Drift.NONE, timelines.scorer().scores(sets).sorted(), asked, bracket);
      }
      asked = random.nextInt(4) == 0 ? cursor.scores() : null;
    }
  }

  /** The search narrows its lines many times, and skips most changes of sign. */
  @Property(tries = 12, seed = "2", shrinking = ShrinkingMode.OFF)
  void theEstimateOfAnIrrelevantInstrumentIsThatOfEveryCrossing(@ForAll Random random) {
    double[] arms = IntStream.range(0, 900).mapToDouble(person -> person % 2).toArray();
    double[] planned = new double[arms.length];
    Arrays.fill(planned, 3);
    double[] times = random.doubles(arms.length, 0, 4).map(time -> Math.min(3, time)).toArray();
    double[] exposures = Arrays.stream(times).map(time -> time * random.nextDouble()).toArray();
    boolean[] events = new boolean[arms.length];
    for (int person = 0; person < events.length; person++) {
      events[person] = times[person] < 3;
    }
    FollowUp followUp = new FollowUp(times, events, exposures, planned);
    Design design = Design.of(Trial.of(arms, exposures, times).build());
    LogRankScorer scorer = new LogRankScorer(design);
    Durations durations = Durations.of(followUp, design);
    StepFunction signs = new StepFunction(Math::log);
    markSigns(signs, LogRankBracket.between(new Timelines(scorer, durations, events, true), 0, 1));
    Timelines aboveOne = new Timelines(scorer, durations, events, false);
    markSigns(signs, LogRankBracket.between(aboveOne, 1, Double.POSITIVE_INFINITY));

    Work work = Work.withThreads(1 + random.nextInt(2));
    RejectionRule rule = new RejectionRule(List.of(Side.values()));
    LogRankTests tests = new LogRankTests(NullModel.normal(design), rule, followUp, work);

    assertEquals(
        signs.centreOfChangeWithinZeros(), tests.invert(List.of(0.95), work).estimate(), ROUNDING);
  }

  private static void markSigns(StepFunction signs, Bracket bracket) {
    DoubleToIntFunction sign = value -> Math.abs(value) < ROUNDING ? 0 : (int) Math.signum(value);
    StepFunction.Pen pen = signs.pen();
    pen.mark(bracket.low(), false, sign.applyAsInt(bracket.firstStatistic()));
    for (BreakpointCursor cursor = bracket.cursor(); cursor.next(); ) {
      pen.mark(cursor.beta(), true, sign.applyAsInt(cursor.statisticAtBreakpoint()));
      pen.mark(cursor.beta(), false, sign.applyAsInt(cursor.statistic()));
    }
  }

  /** Of the shuffles that treat as many units of each score, where the groups are single people. */
  private static double logTiedShuffles(LogRankScores scores) {
    double[] ofUnits = new double[scores.scorer().design().units()];
    for (int person = 0; person < scores.ofGroups().length; person++) {
      ofUnits[scores.scorer().groups().units()[person]] += scores.ofGroups()[person];
    }
    List<Double> distinct = Arrays.stream(ofUnits).boxed().distinct().toList();
    return ScoreEnvelope.logShuffles(
        scores.scorer().design().randomization(),
        Arrays.stream(ofUnits).mapToInt(distinct::indexOf).toArray());
  }

  private static void assertInside(Bracket bracket, double statistic, SortedScores scores) {
    assertTrue(statistic >= bracket.statistic().low() - ROUNDING);
    assertTrue(statistic <= bracket.statistic().high() + ROUNDING);
    assertWithin(bracket.radius(), bracket.firstScores(), scores, bracket);
    assertWithin(bracket.radius(), bracket.lastScores(), scores, bracket);
  }

  private static void assertWithin(Drift bound, SortedScores from, SortedScores to, Bracket in) {
    Drift actual = from.driftTo(to, in.leverage());
    assertTrue(
        actual.shift() <= bound.shift() + ROUNDING
            && actual.norm() <= bound.norm() + ROUNDING
            && actual.largest() <= bound.largest() + ROUNDING,
        () -> actual + " passes " + bound);
  }

  private static Timelines timelines(Random random, int people, boolean belowOne) {
    int size = random.nextInt(3) == 0 ? 4 : 1;
    int strata = random.nextInt(4) == 0 ? 20 : 1 + random.nextInt(3);
    return timelines(random, people, size, strata, belowOne);
  }

  private static Timelines timelines(
      Random random, int people, int size, int strata, boolean belowOne) {
    int days = new int[] {8, 60, 100_000}[random.nextInt(3)];
    boolean oneEnd = random.nextInt(3) == 0;
    double[] arms = new double[people];
    double[] times = new double[people];
    double[] exposures = new double[people];
    double[] planned = new double[people];
    boolean[] events = new boolean[people];
    int[] unit = new int[people];
    Arrays.setAll(unit, i -> i / size);
    for (int i = 0; i < people; i++) {
      arms[i] = unit[i] % 2;
      planned[i] = oneEnd ? days / 2 : days - random.nextInt(days / 2);
      times[i] = Math.min(planned[i], random.nextInt(days));
      events[i] = random.nextInt(5) > (times[i] < planned[i] ? 0 : 3);
      exposures[i] = random.nextBoolean() ? arms[i] * times[i] : random.nextInt((int) times[i] + 1);
    }
    Design design =
        Design.of(
            Trial.of(arms, exposures, times)
                .withClusters(unit)
                .withStrata(Arrays.stream(unit).map(each -> each / 2 % strata).toArray())
                .build());
    return timelines(design, new FollowUp(times, events, exposures, planned), belowOne);
  }

  private static Timelines timelines(Design design, FollowUp followUp, boolean belowOne) {
    boolean[] observed = new boolean[design.rows().length];
    for (int person = 0; person < observed.length; person++) {
      observed[person] = followUp.events()[design.rows()[person]];
    }
    Durations durations = Durations.of(followUp, design);
    return new Timelines(new LogRankScorer(design), durations, observed, belowOne);
  }
}
