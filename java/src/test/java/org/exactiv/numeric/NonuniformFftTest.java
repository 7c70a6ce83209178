package org.exactiv.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;

@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class NonuniformFftTest {
  @Property(tries = 60, seed = "1")
  void eachSumIsWithinTheBoundOfAddingUpItsTerms(@ForAll Random random) {
    NonuniformFft.Shape shape =
        new NonuniformFft.Shape(64 << random.nextInt(5), 4 + 2 * random.nextInt(15));
    long period = 1000 + (random.nextLong() >>> (14 + random.nextInt(45)));
    long[] points = random.longs(1 + random.nextInt(12), -3 * period, 3 * period).toArray();
    int[] weights = random.ints(points.length, 1, 50).toArray();

    double error = largestError(shape, period, points, weights, random.nextInt(1 << 20));

    assertEquals(0, error, shape.error() * Arrays.stream(weights).sum());
  }

  @Example
  void theBoundIsCloseForOnePointAndFallsWithTheOrder() {
    NonuniformFft.Shape shape = NonuniformFft.Shape.of(4096, 1e-9);

    double error = largestError(shape, 1_000_003, new long[] {77_777}, new int[] {1}, 5120);

    assertTrue(shape.error() <= 1e-9);
    assertTrue(error > shape.error() / 2);
  }

  private static double largestError(
      NonuniformFft.Shape shape, long period, long[] points, int[] weights, long first) {
    NonuniformFft fft = new NonuniformFft(shape, period);
    NonuniformFft.Spread spread = fft.spread(points, weights);
    double[] re = new double[shape.band()];
    double[] im = new double[shape.band()];
    // A band must leave nothing behind for the next.
    fft.transform(spread, 0, re, im);
    fft.transform(spread, first, re, im);
    double largest = 0;
    for (int f = 0; f < re.length; f++) {
      for (int i = 0; i < points.length; i++) {
        BigInteger product = BigInteger.valueOf(first + f).multiply(BigInteger.valueOf(points[i]));
        double angle = 2 * Math.PI * product.mod(BigInteger.valueOf(period)).doubleValue() / period;
        re[f] -= weights[i] * Math.cos(angle);
        im[f] -= weights[i] * Math.sin(angle);
      }
      largest = Math.max(largest, Math.hypot(re[f], im[f]));
    }
    return largest;
  }
}
