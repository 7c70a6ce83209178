package org.exactiv.permutation.transform;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.numeric.KahanSum;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;

@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class BinnedPowerSumTest {
  /**
   * From one bin for all to one for each score. The first lies on its bin's edge, and may be heavy.
   */
  @Property(tries = 200, seed = "1")
  void aSumIsWithinItsBoundOfAddingUpItsTerms(@ForAll Random random) {
    long period = (long) Math.pow(10, random.nextDouble(2, 14));
    long range = 2 + (long) (period * Math.pow(10, random.nextDouble(-4, 0.5)));
    long[] scores = random.longs(1 + random.nextInt(3000), 0, range).distinct().sorted().toArray();
    double[] weights = random.doubles(scores.length).toArray();
    weights[0] *= random.nextBoolean() ? 10_000 : 1;
    int power = 1 + random.nextInt(8);
    long highest = 1 + random.nextInt(300);
    BinnedPowerSum binned = new BinnedPowerSum(scores, weights, power, highest, period);
    double[] parts = new double[2];

    for (long j : new long[] {0, 1, random.nextLong(highest), highest}) {
      binned.sum(j, parts);
      KahanSum re = new KahanSum();
      KahanSum im = new KahanSum();
      for (int e = 0; e < scores.length; e++) {
        double angle = 2 * Math.PI * (double) (power * j * scores[e] % period) / (double) period;
        re.add(weights[e] * Math.cos(angle));
        im.add(weights[e] * Math.sin(angle));
      }
      assertEquals(
          0,
          Math.hypot(parts[0] - re.value(), parts[1] - im.value()),
          BinnedPowerSum.ERROR * Arrays.stream(weights).sum());
    }
  }

  /** Listed with a high frequency, the same low ones are summed directly. */
  @Property(tries = 20, seed = "2")
  void fewDrawnOfThousandsHaveTheSameTransformForFarLess(@ForAll Random random) {
    long[] drawn = random.longs(8000, 0, 1L << 36).distinct().sorted().toArray();
    long[] scores = Arrays.stream(drawn).map(score -> score - drawn[0]).toArray();
    int[] counts = random.ints(scores.length, 1, 3).toArray();
    Stratum stratum =
        new Stratum(scores, counts, Arrays.stream(counts).sum(), 10 + random.nextInt(50), 1);
    double sd = Math.sqrt(stratum.variance());
    NewtonSums sums = new NewtonSums(new PoissonSampling(stratum, -random.nextInt(3) / sd));
    Frequencies low = new Frequencies((long) (12 * sd));
    low.add(1, 20);
    Frequencies wide = new Frequencies(low.period);
    wide.add(1, 19);
    wide.add(1_000_000, 1_000_000);
    FrequencyBatch batch = new FrequencyBatch(low.period, low.toArray(), new double[20]);
    Spectrum binned = new Spectrum(20);
    Spectrum direct = new Spectrum(20);

    sums.transform(low).evaluate(batch, binned);
    sums.transform(wide).evaluate(batch, direct);

    assertTrue(5 * sums.cost(low) < sums.cost(wide));
    for (int f = 0; f < batch.size(); f++) {
      double gap = Math.hypot(binned.re[f] - direct.re[f], binned.im[f] - direct.im[f]);
      assertEquals(0, gap, binned.errors[f] + direct.errors[f]);
      assertTrue(binned.errors[f] < 1e-11);
    }
  }
}
