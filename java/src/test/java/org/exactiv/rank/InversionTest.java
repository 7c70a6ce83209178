package org.exactiv.rank;

import static org.exactiv.rank.Agreement.LEVELS;
import static org.exactiv.rank.Agreement.any;
import static org.exactiv.rank.Agreement.assertClose;
import static org.exactiv.rank.Agreement.assertEndsAmong;
import static org.exactiv.rank.Agreement.assertSame;
import static org.exactiv.rank.Agreement.assertSetsMatch;
import static org.exactiv.rank.Agreement.work;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.rank.Sample.Shape;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** The search against single tests, on trials large enough for it to skip most breakpoints. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class InversionTest {
  @Property(tries = 40, seed = "11")
  void exactSetsAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 15, 70));
    assertInverts(
        random,
        sample,
        Distribution.EXACT,
        VisitWeights.of(Agreement.weights(random, sample.visits())));
  }

  /** Here envelopes of the scores give most verdicts. */
  @Property(tries = 60, seed = "21")
  void setsOfARareArmAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Shape shape = Shape.random(random, 30, 90).withStrata(1 + random.nextInt(2));
    Sample sample = Sample.random(random, shape).withRareArm(random);
    assertInverts(
        random,
        sample,
        random.nextInt(3) == 0 ? Distribution.MONTE_CARLO : Distribution.EXACT,
        VisitWeights.of(Agreement.weights(random, sample.visits())));
  }

  @Property(tries = 80, seed = "12")
  void normalSetsAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Sample sample =
        Sample.random(random, Shape.random(random, 20, 120).withArms(2 + random.nextInt(3)));
    assertInverts(
        random,
        sample,
        Distribution.NORMAL,
        VisitWeights.of(random.doubles(sample.visits(), -0.2, 1).toArray()));
  }

  @Property(tries = 40, seed = "13")
  void monteCarloSetsAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Sample sample =
        Sample.random(random, Shape.random(random, 15, 80).withArms(2 + random.nextInt(2)));
    assertInverts(
        random,
        sample,
        Distribution.MONTE_CARLO,
        VisitWeights.of(random.doubles(sample.visits(), 0, 1).toArray()));
  }

  @Property(tries = 40, seed = "14")
  void weiJohnsonSetsAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 5, 70));
    Distribution distribution =
        random.nextBoolean() ? Distribution.NORMAL : Distribution.MONTE_CARLO;
    assertInverts(random, sample, distribution, VisitWeights.weiJohnson());
  }

  /** Here nearly every verdict comes from a bound, so the checks crowd round the sets' ends. */
  @Property(tries = 30, seed = "18")
  void largerSetsAgreeWithTheTestsNearTheirEndsAndElsewhere(@ForAll Random random) {
    Shape shape = Shape.random(random, 120, 300);
    Sample sample = Sample.random(random, shape);
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(
                any(
                    random,
                    new Distribution[] {
                      Distribution.EXACT,
                      Distribution.AUTO,
                      Distribution.MONTE_CARLO,
                      Distribution.NORMAL
                    }))
            .withDraws(499, random.nextLong())
            .withLevels(0.95, 0.5);
    Effect effect = analysis.effect(sample.trial(), work());
    double[] slopes = Agreement.values(sample.slopes());
    TreeSet<Integer> chosen = new TreeSet<>(random.ints(40, 0, slopes.length).boxed().toList());
    for (ConfidenceSet set : effect.sets()) {
      for (Piece piece : set.pieces().subList(0, Math.min(2, set.pieces().size()))) {
        for (double end : new double[] {piece.low(), piece.high()}) {
          int place = Math.abs(Arrays.binarySearch(slopes, end));
          IntStream.range(Math.max(0, place - 12), Math.min(slopes.length, place + 12))
              .forEach(chosen::add);
        }
      }
    }
    double[] betas = chosen.stream().mapToDouble(place -> slopes[place]).toArray();
    assertSetsMatch(effect, betas, probabilities(analysis.test(sample.trial(), betas, work())));
    assertEndsAmong(effect, slopes);
  }

  /** The statistic wanders near its thresholds, so screens and profiles give most verdicts. */
  @Property(tries = 12, seed = "20")
  void weakInstrumentsSetsAgreeWithTheirTests(@ForAll Random random) {
    int people = 1500 + random.nextInt(1500);
    boolean coarse = random.nextBoolean();
    double[] assigned = IntStream.range(0, people).mapToDouble(row -> row % 2).toArray();
    double[] dose =
        Arrays.stream(assigned)
            .map(z -> random.nextDouble() + 0.03 * z)
            .map(d -> coarse ? Math.rint(4 * d) : d)
            .toArray();
    double[] outcome = Arrays.stream(dose).map(d -> d + random.nextGaussian()).toArray();
    Trial trial = Trial.of(assigned, dose, outcome).build();
    RankAnalysis analysis = RankAnalysis.withDefaults().withLevels(0.95, 0.5);
    Effect effect = analysis.effect(trial, work());
    List<Double> betas = new ArrayList<>();
    random.doubles(60).forEach(share -> betas.add(3 * Math.tan(Math.PI * share)));
    for (ConfidenceSet set : effect.sets()) {
      for (Piece piece : set.pieces().subList(0, Math.min(4, set.pieces().size()))) {
        betas.addAll(List.of(piece.low(), piece.low() / 2 + piece.high() / 2, piece.high()));
      }
    }
    double[] values = betas.stream().mapToDouble(beta -> beta).filter(Double::isFinite).toArray();
    assertSetsMatch(effect, values, probabilities(analysis.test(trial, values, work())));
  }

  @Property(tries = 150, seed = "15")
  void linearSetsAgreeWithTheirTests(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 5, 40).withStrata(1));
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(random.nextBoolean() ? Scores.MEAN : Scores.STUDENTIZED)
            .with(random.nextInt(3) == 0 ? Distribution.NORMAL : Distribution.MONTE_CARLO)
            .with(any(random, Alternative.values()))
            .withDraws(199, random.nextLong())
            .withLevels(LEVELS);
    Effect effect = analysis.effect(sample.trial(), work());
    List<Double> betas = new ArrayList<>(List.of(0.0, 1.0, -1.0));
    for (ConfidenceSet set : effect.sets()) {
      for (Piece piece : set.pieces()) {
        for (double end : new double[] {piece.low(), piece.high()}) {
          if (Double.isFinite(end)) {
            double step = 1e-4 * (1 + Math.abs(end));
            betas.addAll(List.of(end - step, end, end + step));
          }
        }
      }
    }
    for (int i = 0; i < 200; i++) {
      betas.add(Math.tan(Math.PI * random.nextDouble()) * Math.pow(10, random.nextInt(3)));
    }
    double[] values = betas.stream().mapToDouble(beta -> beta).toArray();
    assertSetsMatch(effect, values, probabilities(analysis.test(sample.trial(), values, work())));
  }

  @Property(tries = 120, seed = "16")
  void unitsAndOriginChangeNothing(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 6, 40));
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(random.nextBoolean() ? Scores.RANK : Scores.ALIGNED)
            .withLevels(LEVELS);
    Double[] factors = {1.0, 0.1, 2.54, 1e-9, 1e12, 1.0 / 3, Math.PI, 1e-7 / 7};
    double outcomeUnit = any(random, factors);
    double doseUnit = any(random, factors);
    double outcomeOrigin = any(random, new Double[] {0.0, -32.0, 273.15});
    double doseOrigin = any(random, new Double[] {0.0, 5.0, -0.1});
    Trial other =
        sample.trial(y -> (y + outcomeOrigin) * outcomeUnit, d -> (d + doseOrigin) * doseUnit);
    assertSame(
        analysis.effect(other, work()),
        analysis.effect(sample.trial(), work()),
        beta -> beta * doseUnit / outcomeUnit,
        1e-9);
  }

  @Property(tries = 80, seed = "17")
  void rowOrderAndThreadsChangeNothing(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 6, 40));
    Scores scores = any(random, new Scores[] {Scores.RANK, Scores.ALIGNED, Scores.MEAN});
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(scores)
            .with(any(random, new Distribution[] {Distribution.AUTO, Distribution.MONTE_CARLO}))
            .with(
                scores == Scores.RANK && random.nextInt(4) == 0
                    ? VisitWeights.weiJohnson()
                    : VisitWeights.equal())
            .withDraws(499, 3)
            .withLevels(LEVELS);
    RankFit fit = analysis.fit(sample.trial(), Work.withThreads(1));
    assertEquals(fit, analysis.fit(sample.trial(), Work.withThreads(4)));
    RankFit shuffled = analysis.fit(sample.shuffled(random).trial(), work());
    assertSame(fit.dose(), shuffled.dose(), beta -> beta, 1e-10);
    assertSame(fit.intentionToTreat(), shuffled.intentionToTreat(), beta -> beta, 1e-10);
    for (int level = 0; level < LEVELS.length; level++) {
      boolean accepts =
          fit.intentionToTreat().test().probability() >= (1 - LEVELS[level]) * (1 - 1e-9);
      assertEquals(accepts, fit.dose().sets().get(level).contains(0));
      assertEquals(accepts, fit.intentionToTreat().sets().get(level).contains(0));
    }
  }

  /** Small clusters often have equal rank sums at β = 0 and different rows. */
  @Property(tries = 150, seed = "19")
  void weiJohnsonDrawsMeetTheSameClustersInAnyRowOrder(@ForAll Random random) {
    Sample sample = Sample.random(random, new Shape(6, 1, 1, 3, 2));
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(VisitWeights.weiJohnson())
            .withDraws(99, 3)
            .withLevels(LEVELS);
    assertSame(
        analysis.effect(sample.trial().intentionToTreat(), work()),
        analysis.effect(sample.shuffled(random).trial().intentionToTreat(), work()),
        beta -> beta,
        1e-10);
  }

  private static void assertInverts(
      Random random, Sample sample, Distribution distribution, VisitWeights weights) {
    boolean pooled =
        !(weights instanceof VisitWeights.WeiJohnson)
            && sample.rows().size() < 60
            && random.nextBoolean();
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(pooled ? Scores.ALIGNED : Scores.RANK)
            .with(distribution)
            .with(weights)
            .with(any(random, Alternative.values()))
            .withDraws(199, random.nextLong())
            .withLevels(LEVELS);
    double[] betas =
        Agreement.values(pooled ? Sample.slopes(Plain.aligned(sample)) : sample.slopes());
    List<TestResult> tests = analysis.test(sample.trial(), betas, work());
    Effect effect = analysis.effect(sample.trial(), work());
    assertSetsMatch(effect, betas, probabilities(tests));
    assertEndsAmong(effect, betas);
    double[] deviates = tests.stream().mapToDouble(TestResult::deviate).toArray();
    assertClose(Agreement.estimate(betas, deviates), effect.estimate(), 1e-11);
  }

  private static double[] probabilities(List<TestResult> tests) {
    return tests.stream().mapToDouble(TestResult::probability).toArray();
  }
}
