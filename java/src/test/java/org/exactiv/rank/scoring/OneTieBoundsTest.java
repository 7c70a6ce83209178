package org.exactiv.rank.scoring;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.Side;
import org.exactiv.permutation.SortedScores;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/** The bounds from the untied distribution, against the tied scores' own. */
class OneTieBoundsTest {
  @Property(tries = 160, seed = "41", shrinking = ShrinkingMode.OFF)
  void boundsHoldTheExactTail(@ForAll Random random) {
    int first = 4 + random.nextInt(random.nextBoolean() ? 60 : 400);
    int rows =
        first + (random.nextBoolean() ? 0 : 2 + random.nextInt(random.nextBoolean() ? 9 : 300));
    double rare = random.nextInt(4) / (first - 2.0);
    double share = new double[] {0.5, random.nextDouble(), rare, 1 - rare}[random.nextInt(4)];
    int spacing = random.nextBoolean() ? 2 : rows;
    double[] assigned = new double[rows];
    int[] stratum = new int[rows];
    double[] scores = new double[rows];
    for (int row = 0; row < rows; row++) {
      stratum[row] = row < first ? 0 : 1;
      assigned[row] =
          row < first ? (row <= (first - 2) * share ? 1 : 0) : (row - first) % spacing == 0 ? 1 : 0;
      scores[row] = row < first ? 2 * row + 1 - first : 2 * row + 1 - first - rows;
    }
    Design design = Design.of(Trial.of(assigned, assigned, scores).withStrata(stratum).build());
    NullModel model = NullModel.exact(design);
    Work work = Work.withThreads(1);
    SortedScores untied = SortedScores.of(design.randomization(), scores);
    OneTieBounds oneTie =
        new OneTieBounds(model.distribution(untied, work), design.randomization(), 0);
    int lower = random.nextBoolean() ? first - 2 : random.nextInt(first - 1);
    scores[lower]++;
    scores[lower + 1]--;
    NullDistribution tied =
        model.distribution(SortedScores.of(design.randomization(), scores), work);
    double deviation = Math.sqrt(untied.variance(design.randomization()));
    for (int i = 0; i < 12; i++) {
      Side side = Side.values()[i % 2];
      double value = Math.rint(deviation * (4 * random.nextDouble() - 1));
      Range bounds = oneTie.tailBounds(side, value);
      double tail = tied.tail(side, value);
      assertTrue(bounds.low() <= tail && tail <= bounds.high(), () -> tail + " in " + bounds);
    }
  }

  @Test
  void doubtIsASmallShareOfTheLikeliestValue() {
    double likeliest = 1 / Math.sqrt(2 * Math.PI * 135 * 135 * 271 / 12);
    assertTrue(pairDoubt(270, 135, 1) < 0.01 * likeliest);
    double ofRareArm = 1 / Math.sqrt(2 * Math.PI * 5 * 1e10 / 12);
    assertTrue(pairDoubt(100_000, 5, 1) < 0.01 * ofRareArm);
    assertTrue(pairDoubt(500_000, 5, 5) < 0.01 * ofRareArm);
  }

  private static double pairDoubt(int people, int treated, int strata) {
    double[] assigned = new double[people];
    Arrays.fill(assigned, 0, treated, 1);
    int[] stratum = new int[people];
    Arrays.setAll(stratum, row -> row % strata);
    Trial trial = Trial.of(assigned, assigned, assigned).withStrata(stratum).build();
    return OneTieBounds.pairDoubt(Design.of(trial).randomization(), 0);
  }
}
