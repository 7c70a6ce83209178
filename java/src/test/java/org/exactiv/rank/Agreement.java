package org.exactiv.rank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.rank.Sample.Beta;
import org.exactiv.work.Work;

/** Assertions that the rank tests share. */
final class Agreement {
  static final double[] LEVELS = {0.95, 0.8, 2.0 / 3, 0.3};

  private Agreement() {}

  static Work work() {
    return Work.withThreads(2);
  }

  static <T> T any(Random random, T[] choices) {
    return choices[random.nextInt(choices.length)];
  }

  static double[] ones(int count) {
    double[] ones = new double[count];
    Arrays.fill(ones, 1);
    return ones;
  }

  /** Ones, or small whole numbers of either sign. */
  static double[] weights(Random random, int visits) {
    double[] weights = new double[visits];
    boolean equal = random.nextBoolean();
    Arrays.setAll(weights, visit -> equal ? 1 : visit == 0 ? 2 : random.nextInt(5) - 1);
    return weights;
  }

  static double[] values(List<Beta> betas) {
    return betas.stream().mapToDouble(Beta::value).toArray();
  }

  /** Whether β is in the set, taking an end within 1e-11 of β to be β. */
  static boolean holds(ConfidenceSet set, double beta) {
    for (Piece piece : set.pieces()) {
      for (double end : new double[] {piece.low(), piece.high()}) {
        if (Math.abs(end - beta) <= 1e-11 * (1 + Math.abs(beta))) {
          return set.contains(end);
        }
      }
    }
    return set.contains(beta);
  }

  /** Each set holds exactly the β whose p-value is at least α. */
  static void assertSetsMatch(Effect effect, double[] betas, double[] probabilities) {
    for (ConfidenceSet set : effect.sets()) {
      for (int i = 0; i < betas.length; i++) {
        int at = i;
        assertEquals(
            probabilities[i] >= (1 - set.level()) * (1 - 1e-9),
            holds(set, betas[i]),
            () -> "beta " + betas[at] + " with p " + probabilities[at] + " in " + set);
      }
    }
  }

  /** Every finite end of every set is one of the β. */
  static void assertEndsAmong(Effect effect, double[] sortedBetas) {
    for (ConfidenceSet set : effect.sets()) {
      for (Piece piece : set.pieces()) {
        for (double end : new double[] {piece.low(), piece.high()}) {
          assertTrue(
              Double.isInfinite(end)
                  || Arrays.stream(sortedBetas)
                      .anyMatch(b -> Math.abs(b - end) <= 1e-11 * (1 + Math.abs(b))),
              () -> end + " is no breakpoint");
        }
      }
    }
  }

  /** The estimate from the statistic's sign at gaps and breakpoints in turn. */
  static double estimate(double[] betas, double[] statistics) {
    int last = betas.length - 1;
    int[] signs =
        Arrays.stream(statistics).mapToInt(t -> t > 1e-9 ? 1 : t < -1e-9 ? -1 : 0).toArray();
    if (signs[0] == signs[last]) {
      return Double.NaN;
    }
    int low = 0;
    while (signs[low] == signs[0]) {
      low++;
    }
    int high = last;
    while (signs[high] == signs[last]) {
      high--;
    }
    return (betas[low - 1 + low % 2] + betas[high + 1 - high % 2]) / 2;
  }

  /** The second effect is the first with β mapped by an increasing function. */
  static void assertSame(Effect first, Effect second, DoubleUnaryOperator map, double tolerance) {
    assertEquals(first.test().probability(), second.test().probability(), 1e-12);
    assertClose(map.applyAsDouble(first.estimate()), second.estimate(), tolerance);
    for (int level = 0; level < first.sets().size(); level++) {
      List<Piece> expected = first.sets().get(level).pieces();
      List<Piece> actual = second.sets().get(level).pieces();
      assertEquals(expected.size(), actual.size(), () -> expected + " against " + actual);
      for (int i = 0; i < expected.size(); i++) {
        assertClose(map.applyAsDouble(expected.get(i).low()), actual.get(i).low(), tolerance);
        assertClose(map.applyAsDouble(expected.get(i).high()), actual.get(i).high(), tolerance);
        assertEquals(expected.get(i).lowClosed(), actual.get(i).lowClosed());
        assertEquals(expected.get(i).highClosed(), actual.get(i).highClosed());
      }
    }
  }

  static void assertClose(double expected, double actual, double tolerance) {
    assertEquals(
        expected, actual, Double.isFinite(expected) ? tolerance * (1 + Math.abs(expected)) : 0);
  }
}
