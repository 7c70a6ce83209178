package org.exactiv.classical;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.permutation.Side;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class PivotTest {
  private static final List<Side> BOTH = List.of(Side.values());

  @Test
  void theSetHoldsExactlyTheValuesThatTheTestAccepts() {
    Random random = new Random(1);
    Set<ConfidenceSet.Shape> shapes = EnumSet.noneOf(ConfidenceSet.Shape.class);
    for (int i = 0; i < 3000; i++) {
      Pivot pivot =
          new Pivot(
              random.nextGaussian(),
              3 * random.nextGaussian(),
              random.nextDouble() + 0.1,
              i % 5 == 0 ? 0 : 2 * random.nextGaussian(),
              i % 7 == 0 ? 0 : random.nextDouble());
      List<Side> sides = List.of(BOTH, List.of(Side.UPPER), List.of(Side.LOWER)).get(i % 3);
      double level = i % 11 == 0 ? 0.5 : 0.01 + 0.98 * random.nextDouble();
      ConfidenceSet set = pivot.set(level, sides);
      shapes.add(set.shape());
      for (int j = 0; j < 50; j++) {
        double beta = Math.tan(Math.PI * random.nextDouble());
        assertEquals(pivot.probability(beta, sides) >= 1 - level, set.contains(beta), "case " + i);
      }
    }
    assertEquals(EnumSet.allOf(ConfidenceSet.Shape.class), shapes);
  }

  @Test
  void anEstimateWithNoErrorIsItsOwnSet() {
    assertEquals(
        List.of(new Piece(2, 2, true, true)), new Pivot(2, 0, 0, 1, 0).set(0.95, BOTH).pieces());
  }

  @Test
  void fullAdherenceGivesTheDifferenceInMeansAndAnInfiniteFirstStage() {
    double[] assigned = {0, 0, 0, 1, 1, 1};
    Trial trial = Trial.of(assigned, assigned, new double[] {1, 2, 3, 4, 6, 8}).build();
    TwoStageLeastSquares fit = TwoStageLeastSquares.of(trial, Work.withThreads(1));
    assertEquals(4, fit.estimate(), 1e-14);
    assertEquals(Math.sqrt(6.0 / 5 * (2 + 8) / 9), fit.standardError(), 1e-14);
    assertEquals(Double.POSITIVE_INFINITY, fit.firstStageF());
    assertTrue(fit.andersonRubin().set(0.95, BOTH).contains(4));
  }
}
