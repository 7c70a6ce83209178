package org.exactiv.inversion.linear;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.LogBinomials;
import org.junit.jupiter.api.Test;

class SubsetSamplerTest {
  private static final int DRAWS = 50_000;

  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void aCountIsHypergeometric() {
    for (int[] sizes : new int[][] {{3, 10, 8}, {256, 300, 2}, {4096, 100_000, 33_000}}) {
      LogBinomials logs = new LogBinomials(sizes[1]);
      int[] seen = new int[sizes[0] + 1];
      for (int draw = 0; draw < DRAWS; draw++) {
        seen[SubsetSampler.count(sizes[0], sizes[1], sizes[2], logs, random)]++;
      }
      assertFollows(new Hypergeometric(sizes[1], sizes[0], sizes[2]), seen);
    }
  }

  @Test
  void aSampleHasItsSizeAndFavoursNoUnits() {
    for (int[] sizes : new int[][] {{13, 6}, {64, 1}, {65, 64}, {200, 37}, {200, 133}, {70, 0}}) {
      long[] bits = new long[4];
      int[] seen = new int[Long.SIZE + 1];
      for (int draw = 0; draw < DRAWS; draw++) {
        SubsetSampler.choose(sizes[0], sizes[1], bits, random);
        assertEquals(sizes[1], Arrays.stream(bits).map(Long::bitCount).sum());
        seen[Long.bitCount(bits[0] & 0x1555)]++;
      }
      assertFollows(new Hypergeometric(sizes[0], 7, sizes[1]), seen);
    }
  }

  @Test
  void samplesFromOneWordFavourNoUnits() {
    for (int[] sizes : new int[][] {{13, 6}, {64, 2}, {64, 63}, {40, 13}}) {
      long[] samples = new long[DRAWS];
      SubsetSampler.chooseEach(sizes[0], sizes[1], samples, random);
      int[] seen = new int[Long.SIZE + 1];
      for (long sample : samples) {
        assertEquals(sizes[1], Long.bitCount(sample));
        seen[Long.bitCount(sample & 0x1555)]++;
      }
      assertFollows(new Hypergeometric(sizes[0], 7, sizes[1]), seen);
    }
  }

  @Test
  void samplesThatShareAWordAreIndependent() {
    long[] samples = new long[2 * DRAWS];
    SubsetSampler.chooseEach(14, 7, samples, random);
    int[] seen = new int[8];
    for (int draw = 0; draw < DRAWS; draw++) {
      seen[Long.bitCount(samples[2 * draw] & samples[2 * draw + 1])]++;
    }
    assertFollows(new Hypergeometric(14, 7, 7), seen);
  }

  /** Kolmogorov's distance passes 2/√n with a probability below 0.001. */
  private static void assertFollows(Hypergeometric expected, int[] seen) {
    double below = 0;
    for (int count = 0; count < seen.length; count++) {
      below += seen[count];
      assertEquals(expected.atMost(count), below / DRAWS, 2 / Math.sqrt(DRAWS));
    }
  }
}
