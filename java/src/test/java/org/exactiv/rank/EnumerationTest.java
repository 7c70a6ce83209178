package org.exactiv.rank;

import static org.exactiv.rank.Agreement.LEVELS;
import static org.exactiv.rank.Agreement.any;
import static org.exactiv.rank.Agreement.assertClose;
import static org.exactiv.rank.Agreement.assertEndsAmong;
import static org.exactiv.rank.Agreement.assertSetsMatch;
import static org.exactiv.rank.Agreement.work;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.exactiv.rank.Sample.Beta;
import org.exactiv.rank.Sample.Row;
import org.exactiv.rank.Sample.Shape;
import org.exactiv.work.Work;

/** Each design against all of its assignments, on small trials. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class EnumerationTest {
  private static final int DRAWS = 20_000;

  @Property(tries = 250, seed = "1")
  void rankSetsAreThoseOfTestingEveryBreakpoint(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 4, 10));
    boolean pooled = random.nextInt(3) == 0;
    Alternative alternative = any(random, Alternative.values());
    double[] weights = Agreement.weights(random, sample.visits());
    List<Row> rows = pooled ? Plain.aligned(sample) : sample.informativeRows();
    List<Beta> betas = Sample.slopes(rows);
    List<double[]> all = Plain.assignments(sample);
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(pooled ? Scores.ALIGNED : Scores.RANK)
            .with(VisitWeights.of(weights))
            .with(alternative)
            .withLevels(LEVELS);
    double[] values = Agreement.values(betas);
    List<TestResult> tests = analysis.test(sample.trial(), values, work());
    double[] expected = new double[values.length];
    double[] centred = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      double[] totals = Plain.totals(Plain.ranks(sample, rows, pooled, betas.get(i)), weights);
      ToDoubleFunction<double[]> sum = assigned -> Plain.dot(assigned, totals);
      expected[i] = Plain.probability(sample, all, sum, alternative);
      centred[i] =
          sum.applyAsDouble(sample.assigned())
              - all.stream().mapToDouble(sum).average().orElseThrow();
      assertEquals(expected[i], tests.get(i).probability(), 1e-12);
      assertEquals(sum.applyAsDouble(sample.assigned()), tests.get(i).statistic(), 1e-9);
    }
    Effect effect = analysis.effect(sample.trial(), work());
    assertEquals(Distribution.EXACT, effect.distribution());
    assertSetsMatch(effect, values, expected);
    assertEndsAmong(effect, values);
    assertClose(Agreement.estimate(values, centred), effect.estimate(), 1e-11);
  }

  @Property(tries = 100, seed = "2")
  void meanScoresAreExact(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 4, 10));
    Alternative alternative = any(random, Alternative.values());
    double[] weights = Agreement.weights(random, sample.visits());
    List<double[]> all = Plain.assignments(sample);
    double[] outcomes = Plain.totals(Plain.means(sample, 0), weights);
    double[] atOne = Plain.totals(Plain.means(sample, 1), weights);
    List<Double> betas = new ArrayList<>(List.of(0.0, -1e5, 1e5));
    List<Row> aligned = Plain.aligned(sample);
    for (double[] assigned : all) {
      double rise = 0;
      double run = 0;
      for (Row row : aligned) {
        double weight =
            weights[row.visit()] * (assigned[row.unit()] - sample.assigned()[row.unit()]);
        rise += weight * row.outcome();
        run += weight * row.dose();
      }
      if (run != 0) {
        betas.addAll(List.of(rise / run, rise / run + 1e-4 * Math.PI * (1 + Math.abs(rise / run))));
      }
    }
    double[] values = betas.stream().mapToDouble(beta -> beta).toArray();
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(Scores.MEAN)
            .with(VisitWeights.of(weights))
            .with(alternative);
    List<TestResult> tests = analysis.test(sample.trial(), values, work());
    double[] expected = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      double[] totals = Plain.totals(Plain.means(sample, values[i]), weights);
      double size = 100 + Math.abs(values[i]);
      expected[i] = Plain.probability(sample, all, z -> Plain.dot(z, totals) / size, alternative);
      assertEquals(expected[i], tests.get(i).probability(), 1e-12, "beta " + values[i]);
      assertEquals(Plain.dot(sample.assigned(), totals), tests.get(i).statistic(), 1e-8 * size);
    }
    Effect effect = analysis.withLevels(LEVELS).effect(sample.trial(), work());
    assertEquals(Distribution.EXACT, effect.distribution());
    assertSetsMatch(effect, values, expected);
    double itt = Plain.dot(sample.assigned(), outcomes);
    double uptake = itt - Plain.dot(sample.assigned(), atOne);
    assertClose(Math.abs(uptake) < 1e-7 ? Double.NaN : itt / uptake, effect.estimate(), 1e-9);
  }

  @Property(tries = 40, seed = "3")
  void studentizedDrawsAgreeWithAllAssignments(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 6, 10).withStrata(1));
    double beta = random.nextBoolean() ? 0 : random.nextGaussian();
    double[] totals = Plain.totals(Plain.means(sample, beta), Agreement.ones(sample.visits()));
    RankAnalysis analysis = RankAnalysis.withDefaults().with(Scores.STUDENTIZED);
    TestResult test =
        assertDrawsAgree(analysis, sample, beta, z -> Plain.studentized(sample, totals, z));
    double expected = Plain.studentized(sample, totals, sample.assigned());
    assertClose(expected, Double.isNaN(test.statistic()) ? 0 : test.statistic(), 1e-9);
  }

  @Property(tries = 40, seed = "4")
  void weiJohnsonDrawsAgreeWithAllAssignments(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 5, 9));
    Beta beta = any(random, sample.slopes().toArray(new Beta[0]));
    double[][] scores = Plain.ranks(sample, sample.informativeRows(), false, beta);
    RealMatrix inverse = Plain.pseudoInverse(Plain.covariance(scores, Plain.assignments(sample)));
    ToDoubleFunction<double[]> deviate = z -> Plain.weiJohnson(sample, scores, inverse, z);
    RankAnalysis analysis = RankAnalysis.withDefaults().with(VisitWeights.weiJohnson());
    TestResult test = assertDrawsAgree(analysis, sample, beta.value(), deviate);
    assertClose(
        deviate.applyAsDouble(sample.assigned()),
        Double.isNaN(test.deviate()) ? 0 : test.deviate(),
        1e-8);
  }

  @Property(tries = 40, seed = "5")
  void gradedInstrumentsAgreeWithAllAssignments(@ForAll Random random) {
    Sample sample = Sample.random(random, Shape.random(random, 6, 8).withArms(4));
    boolean pooled = random.nextBoolean();
    List<Row> rows = pooled ? Plain.aligned(sample) : sample.informativeRows();
    Beta beta = any(random, Sample.slopes(rows).toArray(new Beta[0]));
    double[] totals =
        Plain.totals(Plain.ranks(sample, rows, pooled, beta), Agreement.ones(sample.visits()));
    RankAnalysis analysis = RankAnalysis.withDefaults().with(pooled ? Scores.ALIGNED : Scores.RANK);
    assertDrawsAgree(analysis, sample, beta.value(), z -> Plain.dot(z, totals));

    double[] all =
        Plain.assignments(sample).stream().mapToDouble(z -> Plain.dot(z, totals)).toArray();
    double mean = StatUtils.mean(all);
    double deviation = Math.sqrt(StatUtils.populationVariance(all));
    double distance = Math.abs(Plain.dot(sample.assigned(), totals) - mean);
    assertEquals(
        deviation == 0 ? 1 : Erf.erfc(distance / deviation / Math.sqrt(2)),
        analysis
            .with(Distribution.NORMAL)
            .test(sample.trial(), new double[] {beta.value()}, work())
            .get(0)
            .probability(),
        1e-10);
  }

  /** With the true β, every assignment is tried in turn as the observed one. */
  @Property(tries = 40, seed = "6")
  void theExactTestsKeepTheirSize(@ForAll Random random) {
    Sample base = Sample.random(random, Shape.random(random, 6, 9));
    Scores scores = any(random, new Scores[] {Scores.RANK, Scores.ALIGNED, Scores.MEAN});
    RankAnalysis analysis =
        RankAnalysis.withDefaults().with(scores).with(any(random, Alternative.values()));
    List<Double> probabilities = new ArrayList<>();
    for (double[] assigned : Plain.assignments(base)) {
      probabilities.add(probabilityOfTruth(analysis, base, assigned));
    }
    for (double alpha : probabilities) {
      long rejected = probabilities.stream().filter(p -> p <= alpha * (1 + 1e-10)).count();
      assertTrue(rejected <= alpha * probabilities.size() * (1 + 1e-9));
    }
  }

  /** Of 400 trials, more than 118 rejections at size 0.2 has a chance below 1e-5. */
  @Property(tries = 12, seed = "7")
  void theMonteCarloTestsKeepTheirSize(@ForAll Random random) {
    RankAnalysis analysis = RankAnalysis.withDefaults().with(Distribution.MONTE_CARLO);
    int kind = random.nextInt(3);
    Sample base =
        Sample.random(random, Shape.random(random, 8, 9).withStrata(1).withArms(kind == 0 ? 3 : 2));
    analysis =
        kind == 1
            ? analysis.with(Scores.STUDENTIZED)
            : kind == 2 ? analysis.with(VisitWeights.weiJohnson()) : analysis;
    List<double[]> all = Plain.assignments(base);
    int rejected = 0;
    for (int trial = 0; trial < 400; trial++) {
      double[] assigned = all.get(random.nextInt(all.size()));
      rejected +=
          probabilityOfTruth(analysis.withDraws(19, random.nextLong()), base, assigned) <= 0.2
              ? 1
              : 0;
    }
    assertTrue(rejected <= 118, "rejected " + rejected);
  }

  /** The treated take the sample's doses and the controls none; each unit of dose adds 3. */
  private static double probabilityOfTruth(RankAnalysis analysis, Sample base, double[] assigned) {
    List<Row> rows = new ArrayList<>();
    for (Row row : base.rows()) {
      long dose = (long) assigned[row.unit()] * row.dose();
      rows.add(
          new Row(
              row.person(),
              row.unit(),
              row.visit(),
              dose,
              row.outcome() + 3 * dose,
              row.observed()));
    }
    Sample sample = new Sample(rows, base.unitStratum(), assigned, base.visits());
    return analysis
        .test(sample.trial(), new double[] {3}, Work.withThreads(1))
        .get(0)
        .probability();
  }

  /** The upper tail lies within 4.5 standard errors of its value over all assignments. */
  private static TestResult assertDrawsAgree(
      RankAnalysis analysis, Sample sample, double beta, ToDoubleFunction<double[]> statistic) {
    double expected =
        Plain.probability(sample, Plain.assignments(sample), statistic, Alternative.GREATER);
    TestResult test =
        analysis
            .with(Alternative.GREATER)
            .with(Distribution.MONTE_CARLO)
            .withDraws(DRAWS, 11)
            .test(sample.trial(), new double[] {beta}, work())
            .get(0);
    assertEquals(
        expected,
        test.probability(),
        4.5 * Math.sqrt(expected * (1 - expected) / DRAWS) + 1.0 / DRAWS);
    return test;
  }
}
