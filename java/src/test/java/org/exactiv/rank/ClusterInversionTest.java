package org.exactiv.rank;

import static org.exactiv.rank.Agreement.any;
import static org.exactiv.rank.Agreement.assertSetsMatch;
import static org.exactiv.rank.Agreement.holds;
import static org.exactiv.rank.Agreement.work;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** Dozens of clusters make each distribution dear, so most verdicts come from a neighbour's. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class ClusterInversionTest {
  @Property(tries = 8, seed = "1")
  void setsAgreeWithTheTestOfEveryBreakpointAndGapNearTheirEnds(@ForAll Random random) {
    int clusters = 32 + random.nextInt(30);
    int size = 10 + random.nextInt(25);
    int treated = clusters / (2 + random.nextInt(2));
    int[] cluster = IntStream.range(0, clusters * size).map(row -> row / size).toArray();
    double[] level = DoubleStream.generate(random::nextGaussian).limit(clusters).toArray();
    double[] assigned = Arrays.stream(cluster).mapToDouble(c -> c < treated ? 1 : 0).toArray();
    double[] dose = Arrays.stream(assigned).map(z -> z * random.nextDouble()).toArray();
    double[] outcome = new double[cluster.length];
    Arrays.setAll(outcome, row -> dose[row] + level[cluster[row]] / 2 + random.nextGaussian());
    Trial trial = Trial.of(assigned, dose, outcome).withClusters(cluster).build();
    RankAnalysis analysis =
        RankAnalysis.withDefaults()
            .with(Distribution.EXACT)
            .with(any(random, Alternative.values()))
            .withLevels(0.95, 0.9);

    Effect effect = analysis.effect(trial, work());

    double[] betas = nearEnds(effect, breakpoints(dose, outcome));
    List<TestResult> tests = analysis.test(trial, betas, work());
    assertSetsMatch(effect, betas, tests.stream().mapToDouble(TestResult::probability).toArray());
    assertEquals(effect, analysis.effect(trial, Work.withThreads(1)));
  }

  // The doses are unrelated to the arms, so the statistic wanders and the sets have many pieces.
  @Property(tries = 2, seed = "2")
  void aWanderingStatisticsSetsErrOnlyWithinTheWidthOfABound(@ForAll Random random) {
    int clusters = 130 + random.nextInt(40);
    int[] cluster = IntStream.range(0, 12 * clusters).map(row -> row / 12).toArray();
    double[] assigned = Arrays.stream(cluster).mapToDouble(c -> c % 2).toArray();
    double[] dose = random.doubles(cluster.length).toArray();
    double[] outcome = DoubleStream.generate(random::nextGaussian).limit(dose.length).toArray();
    Trial trial = Trial.of(assigned, dose, outcome).withClusters(cluster).build();
    RankAnalysis exact = RankAnalysis.withDefaults().with(Distribution.EXACT);
    double level = 1 - exact.test(trial, new double[] {2}, work()).get(0).probability();
    RankAnalysis analysis = exact.withLevels(level);

    Effect effect = analysis.effect(trial, work());

    double[] near = nearEnds(effect, breakpoints(dose, outcome));
    double[] betas = random.ints(80, 0, near.length).mapToDouble(i -> near[i]).toArray();
    List<TestResult> tests = analysis.test(trial, betas, work());
    for (int i = 0; i < betas.length; i++) {
      double share = tests.get(i).probability() / (1 - level);
      assertTrue(holds(effect.sets().get(0), betas[i]) ? share > 1 - 1e-4 : share < 1 + 1e-4);
    }
    assertEquals(effect, analysis.effect(trial, Work.withThreads(1)));
  }

  private static double[] breakpoints(double[] dose, double[] outcome) {
    return IntStream.range(0, dose.length)
        .boxed()
        .flatMapToDouble(
            i ->
                IntStream.range(0, i)
                    .filter(j -> dose[i] != dose[j])
                    .mapToDouble(j -> (outcome[i] - outcome[j]) / (dose[i] - dose[j])))
        .sorted()
        .toArray();
  }

  /** The dozen breakpoints around each finite end, and the gaps above them. */
  private static double[] nearEnds(Effect effect, double[] breakpoints) {
    List<Double> betas = new ArrayList<>();
    for (ConfidenceSet set : effect.sets()) {
      for (Piece piece : set.pieces()) {
        for (double end : new double[] {piece.low(), piece.high()}) {
          int place = Math.abs(Arrays.binarySearch(breakpoints, end));
          for (int i = place - 6; Double.isFinite(end) && i < place + 6; i++) {
            betas.add(breakpoints[i]);
            betas.add(breakpoints[i] / 2 + breakpoints[i + 1] / 2);
          }
        }
      }
    }
    return betas.stream().mapToDouble(beta -> beta).toArray();
  }
}
