package org.exactiv.permutation;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;

/** An assertion that the tests of each family of scores share. */
public final class Envelopes {
  private static final double ROUNDING = 1e-9;

  private Envelopes() {}

  /** Each of the sorted scores lies between the envelope's. */
  public static void assertInside(ScoreEnvelope envelope, SortedScores scores) {
    double[] least = spelledOut(envelope.least());
    double[] inside = spelledOut(scores);
    double[] greatest = spelledOut(envelope.greatest());
    for (int unit = 0; unit < inside.length; unit++) {
      assertTrue(
          least[unit] - ROUNDING <= inside[unit] && inside[unit] <= greatest[unit] + ROUNDING,
          inside[unit] + " from " + least[unit] + " to " + greatest[unit]);
    }
  }

  private static double[] spelledOut(SortedScores sorted) {
    return IntStream.range(0, sorted.scores().length)
        .flatMap(entry -> IntStream.range(0, sorted.counts()[entry]).map(copy -> entry))
        .mapToDouble(entry -> sorted.scores()[entry])
        .toArray();
  }
}
