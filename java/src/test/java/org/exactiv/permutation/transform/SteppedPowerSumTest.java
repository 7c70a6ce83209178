package org.exactiv.permutation.transform;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class SteppedPowerSumTest {
  @Property(tries = 20, seed = "1", shrinking = ShrinkingMode.OFF)
  void aBatchWithGapsIsWithinTheBoundOfAddingUpItsTerms(@ForAll Random random) {
    long period = 1000 + random.nextInt(1 << 30);
    long[] scores = random.longs(1 + random.nextInt(700), 0, period).toArray();
    double[] weights = random.doubles(scores.length).toArray();
    int power = 1 + random.nextInt(9);
    SteppedPowerSum stepped = new SteppedPowerSum(scores, weights, power, period);
    double bound = SteppedPowerSum.error(scores.length) * Arrays.stream(weights).sum();
    double[] parts = new double[2];

    long j = 0;
    for (int f = 0; f < FrequencyBatch.CAPACITY; f++) {
      j += random.nextInt(100) == 0 ? 2 + random.nextInt(5000) : 1;
      stepped.sum(j, parts);
      for (int e = 0; e < scores.length; e++) {
        double angle = 2 * Math.PI * (double) (j * power * scores[e] % period) / (double) period;
        parts[0] -= weights[e] * Math.cos(angle);
        parts[1] -= weights[e] * Math.sin(angle);
      }
      assertEquals(0, Math.hypot(parts[0], parts[1]), bound);
    }
  }
}
