package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

/**
 * In each of two strata, four are treated of 30,000 that tie at 0 and 3,000 on either side. S is
 * symmetric, with an atom of a quarter at 0 that no transform can part from its neighbours. So 0 is
 * the critical value for every probability near one half. Split into many ties a hair apart, the
 * atom is as hard to resolve, and its place is not known beforehand.
 */
class CriticalValueTest {
  private static final int SIDE = 3000;
  private static final int SIZE = 30_000 + 2 * SIDE;

  private final Randomization design =
      new Randomization(
          new int[] {0, SIZE, 2 * SIZE},
          IntStream.range(0, 2 * SIZE).mapToDouble(unit -> unit % SIZE < 4 ? 1 : 0).toArray());
  private final NullDistribution exact =
      NullDistribution.exact(design, symmetric(1), Work.withThreads(1));
  private final NullDistribution split =
      NullDistribution.exact(design, symmetric(375), Work.withThreads(1));

  private static SortedScores symmetric(int ties) {
    int classes = 2 * SIDE + ties;
    double[] scores = new double[2 * classes];
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    for (int s = 0; s < 2; s++) {
      double[] sizes = new Random(s).doubles(SIDE).sorted().toArray();
      int middle = s * classes + SIDE;
      for (int tie = 0; tie < ties; tie++) {
        scores[middle + tie] = (tie - ties / 2) * 0x1p-39;
        counts[middle + tie] = (SIZE - 2 * SIDE) / ties;
      }
      for (int i = 0; i < SIDE; i++) {
        scores[middle + ties + i] = sizes[i];
        scores[middle - 1 - i] = -sizes[i];
      }
    }
    return new SortedScores(new int[] {0, classes, 2 * classes}, scores, counts);
  }

  /** A sum within the lattice's tolerance of a value reaches it, so that is the critical value. */
  @Test
  void boundsFindTheAtomOfATie() {
    StratumKinds kinds = StratumKinds.of(design, symmetric(1));
    double atom = ScoreLattice.of(design, kinds, Math.sqrt(kinds.variance(design))).tolerance();
    for (Side side : Side.values()) {
      for (double probability : new double[] {0.45, 0.5, 0.56}) {
        Range critical = exact.critical(side, probability, Drift.NONE, new Range(-1e-9, 1e-9));
        assertTrue(critical.contains(atom), critical::toString);
        assertEquals(0, critical.width(), 1e-8);
      }
    }
  }

  @Test
  void boundsCloseInOnAnAtomThatTheyCannotTell() {
    for (Side side : Side.values()) {
      for (double probability : new double[] {0.45, 0.5, 0.56}) {
        Range critical = split.critical(side, probability, Drift.NONE, new Range(-1e-9, 1e-9));
        assertTrue(critical.low() <= 0 && 0 <= critical.high(), critical::toString);
        assertEquals(0, critical.width(), 1e-3);
      }
    }
  }

  @Test
  void valuesBesideSuchAnAtomGetTheirVerdicts() {
    for (double value : new double[] {-1e-3, -1e-4, 1e-4, 1e-3}) {
      for (NullDistribution each : List.of(exact, split)) {
        Range critical =
            each.focusedAt(value).critical(Side.UPPER, 0.5, Drift.NONE, Range.of(value));
        assertTrue(
            value < 0 ? value <= critical.low() : value > critical.high(), critical::toString);
      }
    }
  }

  @Test
  void tailsBesideSuchAnAtomAreReportedAndAddUpToOne() {
    TailProbability past = exact.boundedTail(Side.UPPER, 1e-3);
    TailProbability before = exact.boundedTail(Side.UPPER, -1e-3);
    double allTied = Math.exp(2 * new Hypergeometric(SIZE, 2 * SIDE, 4).logProbability(0));
    assertEquals((1 - allTied) / 2, past.value(), 1e-3);
    assertEquals(1 + 0.5e-4, past.value() + before.value(), 0.5e-4);
  }
}
