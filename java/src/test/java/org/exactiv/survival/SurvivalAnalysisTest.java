package org.exactiv.survival;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.numeric.Gaussian;
import org.exactiv.permutation.scheme.AssignmentMatrix;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.Effect;
import org.exactiv.rank.TestResult;
import org.exactiv.survival.PlainLogRank.Factor;
import org.exactiv.survival.PlainLogRank.Person;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/** Tests, sets and estimates against a test at every crossing and in every gap. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class SurvivalAnalysisTest {
  private static final double[] LEVELS = {0.95, 0.8, 2.0 / 3, 0.3};

  /** Days, years and months, and a unit in which no time is a decimal. */
  private static final double[] UNITS = {1, 365.25, 30.4375, Math.PI * 1e-4};

  private static final Work WORK = Work.withThreads(2);

  @Property(tries = 150, seed = "1")
  void exactResultsAreThoseOfEveryAssignmentAtEveryCrossing(@ForAll Random random) {
    PlainLogRank plain = small(random);
    Alternative alternative = alternative(random);
    SurvivalAnalysis analysis = analysis(alternative);
    SurvivalTrial trial = plain.trial(UNITS[random.nextInt(UNITS.length)]);
    SurvivalFit fit = analysis.fit(trial, WORK);
    List<int[]> shuffles = plain.shuffles();
    ToDoubleFunction<double[]> test = scores -> plain.probability(scores, shuffles, alternative);
    assertEquals(Distribution.EXACT, fit.exposure().distribution());
    assertInverts(fit.exposure(), plain, test, scores -> 0);
    assertInverts(fit.intentionToTreat(), plain.asAssigned(), test, scores -> 0);

    List<Factor> factors = plain.factors();
    int[] places = random.ints(12, 0, factors.size()).toArray();
    double[] psis = Arrays.stream(places).mapToDouble(i -> factors.get(i).psi()).toArray();
    List<TestResult> results = analysis.test(trial, psis, WORK);
    for (int i = 0; i < places.length; i++) {
      double[] scores = plain.scores(factors.get(places[i]));
      assertEquals(test.applyAsDouble(scores), results.get(i).probability(), 1e-10);
      assertEquals(PlainLogRank.sum(plain.assigned(), scores), results.get(i).statistic(), 1e-11);
    }
  }

  /** Large enough for the search to cut, and so to rest on its bounds. */
  @Property(tries = 30, seed = "2")
  void normalSetsAreThoseOfTestingEveryCrossing(@ForAll Random random) {
    int largestUnit = random.nextInt(3) == 0 ? 3 : 1;
    int units = (50 + random.nextInt(40)) / largestUnit;
    PlainLogRank plain = PlainLogRank.random(random, units, largestUnit, 1 + random.nextInt(2));
    Alternative alternative = alternative(random);
    Effect effect =
        analysis(alternative)
            .with(Distribution.NORMAL)
            .effect(plain.trial(UNITS[random.nextInt(UNITS.length)]), WORK);
    ToDoubleFunction<double[]> test =
        scores -> {
          double deviation = Math.sqrt(plain.variance(scores));
          double deviate = PlainLogRank.sum(plain.assigned(), scores) / deviation;
          return deviation < 1e-9
              ? 1
              : PlainLogRank.probability(
                  Gaussian.upperTail(-deviate), Gaussian.upperTail(deviate), alternative);
        };
    assertInverts(effect, plain, test, scores -> 0);
  }

  @Property(tries = 12, seed = "3")
  void exactSetsOfClustersAreThoseOfTestingEveryCrossing(@ForAll Random random) {
    PlainLogRank plain = PlainLogRank.random(random, 10, 11, 1 + random.nextInt(2));
    Alternative alternative = alternative(random);
    List<int[]> shuffles = plain.shuffles();
    assertInverts(
        analysis(alternative).effect(plain.trial(1), WORK),
        plain,
        scores -> plain.probability(scores, shuffles, alternative),
        scores -> 0);
  }

  /** Here envelopes of the scores, and the chance of a tie, give most verdicts. */
  @Property(tries = 30, seed = "21")
  void exactSetsOfARareArmAreThoseOfTestingEveryCrossing(@ForAll Random random) {
    assertInvertsARareArm(random, 1);
  }

  @Property(tries = 30, seed = "22")
  void exactSetsOfARareArmOfClustersAreThoseOfTestingEveryCrossing(@ForAll Random random) {
    assertInvertsARareArm(random, 2);
  }

  private static void assertInvertsARareArm(Random random, int largestUnit) {
    PlainLogRank even = PlainLogRank.random(random, 24 + random.nextInt(20), largestUnit, 1);
    long end = random.nextBoolean() ? PlainLogRank.NEVER : 1 + even.people().get(2).time();
    PlainLogRank plain = even.withRareArm(random.nextInt(2), end);
    Alternative alternative = alternative(random);
    List<int[]> shuffles = plain.shuffles();
    ToDoubleFunction<double[]> test = scores -> plain.probability(scores, shuffles, alternative);

    SurvivalFit fit = analysis(alternative).fit(plain.trial(1), WORK);

    assertInverts(fit.exposure(), plain, test, scores -> 0);
    assertInverts(fit.intentionToTreat(), plain.asAssigned(), test, scores -> 0);
  }

  /** With arms of any size, uneven chances and strata of one arm. */
  @Property(tries = 50, seed = "4")
  void setsUnderAMatrixAreThoseOfTestingEveryCrossing(@ForAll Random random) {
    PlainLogRank plain =
        random.nextInt(4) == 0 ? PlainLogRank.random(random, 60, 1, 2) : small(random);
    double[] chances = random.doubles(plain.units(), 0.1, 0.9).toArray();
    List<int[]> all = new ArrayList<>(List.of(plain.assigned()));
    for (int draw = 40 + random.nextInt(40); draw > 0; draw--) {
      all.add(Arrays.stream(chances).mapToInt(p -> random.nextDouble() < p ? 1 : 0).toArray());
    }
    BitSet treated = new BitSet();
    for (int cell = 0; cell < chances.length * all.size(); cell++) {
      treated.set(cell, all.get(cell / chances.length)[cell % chances.length] == 1);
    }
    Alternative alternative = alternative(random);
    Effect effect =
        analysis(alternative)
            .with(AssignmentMatrix.whole(chances.length, all.size(), treated))
            .effect(plain.trial(1), WORK);
    assertInverts(
        effect,
        plain,
        scores -> plain.probability(scores, all, alternative),
        scores -> all.stream().mapToDouble(a -> PlainLogRank.sum(a, scores)).sum() / all.size());
  }

  /** Past enumeration, where the distribution comes from bounds or from draws. */
  @Property(tries = 6, seed = "5")
  void aSetHoldsWhatItsOwnTestAcceptsBesideEachEnd(@ForAll Random random) {
    PlainLogRank plain = PlainLogRank.random(random, 150, 1, 1);
    SurvivalTrial trial = plain.trial(1);
    SurvivalAnalysis analysis =
        SurvivalAnalysis.withDefaults()
            .with(random.nextBoolean() ? Distribution.EXACT : Distribution.MONTE_CARLO)
            .withDraws(999, 1);
    ConfidenceSet set = analysis.effect(trial, WORK).sets().get(0);
    double[] psis =
        ends(set).stream()
            .limit(4)
            .flatMapToDouble(end -> Arrays.stream(new double[] {end - 1e-9, end, end + 1e-9}))
            .toArray();
    List<TestResult> results = analysis.test(trial, psis, WORK);
    for (int i = 0; i < psis.length; i++) {
      assertEquals(results.get(i).probability() >= 0.05 * (1 - 1e-9), set.contains(psis[i]));
    }
  }

  /** Controls switch at times of their own, and treatment doubles or halves what is left. */
  @Property(tries = 8, seed = "6")
  void theTrueEffectIsRejectedInAtMostAlphaOfAllAssignments(@ForAll Random random) {
    int count = 9;
    Factor truth = random.nextBoolean() ? new Factor(1, 2) : new Factor(2, 1);
    long[] untreated = random.longs(count, 1, 20).map(days -> 2 * days).toArray();
    long[] start = random.longs(count, 0, 15).map(days -> 2 * days).toArray();
    long[] planned = random.longs(count, 20, 40).toArray();
    List<Double> probabilities = new ArrayList<>();
    for (int bits :
        IntStream.range(0, 1 << count).filter(b -> Integer.bitCount(b) == 4).toArray()) {
      List<Person> people = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        int arm = (bits >> i) & 1;
        long before = arm == 1 ? 0 : Math.min(start[i], untreated[i]);
        long death = before + (untreated[i] - before) * truth.under() / truth.over();
        long time = Math.min(death, planned[i]);
        people.add(
            new Person(0, i, arm, time, time == death, Math.max(0, time - before), planned[i]));
      }
      SurvivalTrial trial = new PlainLogRank(people).trial(1);
      double[] psi = {truth.psi()};
      probabilities.add(analysis(Alternative.LESS).test(trial, psi, WORK).get(0).probability());
    }
    // A one-sided exact test has each of its p-values as a size.
    for (double alpha : probabilities) {
      double rejected = probabilities.stream().filter(p -> p <= alpha + 1e-12).count();
      assertEquals(alpha, rejected / probabilities.size(), 1e-12);
    }
  }

  @Example
  void impossibleTimesAreRefused() {
    double[] arms = {0, 1};
    double[] times = {3, 4};
    boolean[] events = {true, false};
    Trial tooExposed = Trial.of(arms, new double[] {0, 5}, times).build();
    assertThrows(ExactivException.class, () -> SurvivalTrial.of(tooExposed, events));
    SurvivalTrial trial = SurvivalTrial.of(Trial.of(arms, times, times).build(), events);
    assertThrows(ExactivException.class, () -> trial.withCensorTimes(new double[] {9, 3}));
    assertThrows(ExactivException.class, () -> trial.withCensorTimes(new double[] {9}));
    assertThrows(
        ExactivException.class, () -> SurvivalAnalysis.withDefaults().withNull(1).fit(trial));
  }

  private static PlainLogRank small(Random random) {
    return PlainLogRank.random(
        random, 5 + random.nextInt(7), random.nextInt(4) == 0 ? 2 : 1, 1 + random.nextInt(3));
  }

  private static Alternative alternative(Random random) {
    return Alternative.values()[random.nextInt(3)];
  }

  private static SurvivalAnalysis analysis(Alternative alternative) {
    return SurvivalAnalysis.withDefaults().with(alternative).withLevels(LEVELS);
  }

  private static List<Double> ends(ConfidenceSet set) {
    return set.pieces().stream()
        .flatMap(piece -> List.of(piece.low(), piece.high()).stream())
        .filter(Double::isFinite)
        .toList();
  }

  private static void assertInverts(
      Effect effect,
      PlainLogRank plain,
      ToDoubleFunction<double[]> test,
      ToDoubleFunction<double[]> expectation) {
    List<Factor> factors = plain.factors();
    double[] psis = factors.stream().mapToDouble(Factor::psi).toArray();
    double[] probabilities = new double[psis.length];
    int[] signs = new int[psis.length];
    double[] before = {};
    for (int i = 0; i < psis.length; i++) {
      double[] scores = plain.scores(factors.get(i));
      boolean same = Arrays.equals(scores, before);
      probabilities[i] = same ? probabilities[i - 1] : test.applyAsDouble(scores);
      double centred =
          PlainLogRank.sum(plain.assigned(), scores) - expectation.applyAsDouble(scores);
      signs[i] = Math.abs(centred) < 1e-11 ? 0 : (int) Math.signum(centred);
      before = scores;
    }
    for (ConfidenceSet set : effect.sets()) {
      List<Piece> expected = pieces(psis, probabilities, 1 - set.level());
      assertEquals(expected.size(), set.pieces().size(), () -> expected + " against " + set);
      for (int i = 0; i < expected.size(); i++) {
        Piece one = expected.get(i);
        Piece other = set.pieces().get(i);
        assertEquals(one.low(), other.low(), 1e-10);
        assertEquals(one.high(), other.high(), 1e-10);
        assertTrue(
            one.lowClosed() == other.lowClosed() && one.highClosed() == other.highClosed(),
            () -> one + " against " + other);
      }
    }
    assertEquals(estimate(psis, signs), effect.estimate(), 1e-10);
  }

  /** Crossings are at the odd places. */
  private static List<Piece> pieces(double[] psis, double[] probabilities, double alpha) {
    List<Piece> pieces = new ArrayList<>();
    int last = psis.length - 1;
    int from = 0;
    for (int i = 0; i <= last + 1; i++) {
      if (i > last || probabilities[i] < alpha * (1 - 1e-9)) {
        int to = i - 1;
        if (to >= from) {
          double low = from == 0 ? Double.NEGATIVE_INFINITY : psis[from - 1 + from % 2];
          double high = to == last ? Double.POSITIVE_INFINITY : psis[to + 1 - to % 2];
          pieces.add(new Piece(low, high, from % 2 == 1, to % 2 == 1));
        }
        from = i + 1;
      }
    }
    return pieces;
  }

  /** The midpoint of the outermost changes of sign, between the outermost gaps that have one. */
  private static double estimate(double[] psis, int[] signs) {
    int[] signed =
        IntStream.range(0, psis.length).filter(i -> i % 2 == 0 && signs[i] != 0).toArray();
    if (signed.length == 0 || signs[signed[0]] == signs[signed[signed.length - 1]]) {
      return Double.NaN;
    }
    int low = signed[0];
    int high = signed[signed.length - 1];
    while (signs[low] == signs[signed[0]]) {
      low++;
    }
    while (signs[high] == signs[signed[signed.length - 1]]) {
      high--;
    }
    return (psis[low - 1 + low % 2] + psis[high + 1 - high % 2]) / 2;
  }
}
