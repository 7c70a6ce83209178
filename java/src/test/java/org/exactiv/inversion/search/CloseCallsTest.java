package org.exactiv.inversion.search;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.StepFunction;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Side;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;

/** Simulated scores trade one point at a time, as those of clusters do at each crossing. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class CloseCallsTest {
  private static final Work WORK = Work.withThreads(1);
  private static final int UNITS = 120;
  private static final int CALLS = 300;
  private static final Criterion CRITERION =
      new Criterion.Acceptance(new StepFunction(beta -> beta), List.of(Side.values()), 0.025, 0);

  // Nearly every call would take its own distribution if only the drift spoke for its neighbours.
  @Property(tries = 30, seed = "1")
  void aRareArmsCallsGetTheirOwnAnswersFromFewDistributions(@ForAll Random random) {
    Randomization randomization = threeIn(random.nextInt(2));
    AtomicInteger made = new AtomicInteger();
    Function<SortedScores, NullDistribution> source =
        scores -> {
          made.incrementAndGet();
          return NullDistribution.exact(randomization, scores, WORK);
        };
    double[] scores = new double[UNITS];
    for (int unit = 0; unit < UNITS; unit += 2) {
      scores[unit] = random.nextInt(400);
      scores[unit + 1] = -scores[unit];
    }
    ReferenceDistribution first =
        ReferenceDistribution.of(SortedScores.of(randomization, scores), source);
    double statistic = critical(first.distribution(), Side.values()[random.nextInt(2)]);
    CloseCalls calls = new CloseCalls(randomization, randomization.leverage(true), UNITS, WORK);
    int[] expected = new int[CALLS];
    int[] answers = new int[CALLS];
    Arrays.fill(answers, -1);
    for (int i = 0; i < CALLS; i++) {
      int call = i;
      scores[random.nextInt(UNITS)]++;
      scores[random.nextInt(UNITS)]--;
      statistic += random.nextInt(20) == 0 ? 2 * random.nextInt(2) - 1 : 0;
      SortedScores sorted = SortedScores.of(randomization, scores);
      expected[i] = first.renew(sorted).decide(CRITERION, statistic).value();
      calls.add(new CloseCalls.Call(CRITERION, statistic, sorted, value -> answers[call] = value));
    }
    made.set(0);

    calls.settle(first);

    assertArrayEquals(expected, answers);
    assertTrue(made.get() < CALLS / 2, made + " distributions");
  }

  private static Randomization threeIn(int arm) {
    double[] assigned = new double[UNITS];
    Arrays.setAll(assigned, unit -> unit < 3 ? arm : 1 - arm);
    return new Randomization(new int[] {0, UNITS}, assigned);
  }

  private static double critical(NullDistribution distribution, Side side) {
    double value = 0;
    while (distribution.tail(side, value + 1) >= 0.025) {
      value++;
    }
    return side.orient(value);
  }
}
