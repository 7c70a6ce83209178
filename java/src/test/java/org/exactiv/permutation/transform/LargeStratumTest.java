package org.exactiv.permutation.transform;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;

/** The cheaper transforms of a large stratum agree with the recursion, within their bounds. */
class LargeStratumTest {
  /** Skewed scores with ties large and small, on a lattice that may be very fine. */
  private static Stratum stratum(Random random) {
    long[] scores = new long[2 + random.nextInt(30)];
    double scale = Math.pow(10, random.nextDouble(4, 11));
    for (int e = 1; e < scores.length; e++) {
      scores[e] = scores[e - 1] + 1 + (long) (scale * Math.exp(random.nextGaussian()));
    }
    int[] counts = random.ints(scores.length, 1, 20).toArray();
    counts[0] += 300;
    int size = Arrays.stream(counts).sum();
    return new Stratum(scores, counts, size, size / (2 + random.nextInt(5)), 1);
  }

  /** Mostly people with scores of their own, and now and then a large tie. */
  private static Stratum untied(Random random) {
    long[] scores = new long[100 + random.nextInt(200)];
    for (int e = 1; e < scores.length; e++) {
      scores[e] = scores[e - 1] + 1 + (long) (1e6 * Math.exp(random.nextGaussian()));
    }
    int[] counts = new int[scores.length];
    Arrays.setAll(counts, e -> random.nextInt(8) == 0 ? 2 + random.nextInt(8) : 1);
    counts[0] += random.nextBoolean() ? 0 : random.nextInt(400);
    int size = Arrays.stream(counts).sum();
    return new Stratum(scores, counts, size, size / (2 + random.nextInt(3)), 1);
  }

  /** The frequencies that matter to a sum with this standard deviation. */
  private static FrequencyBatch central(double sd, double tolerance) {
    double[] tolerances = new double[12];
    Arrays.fill(tolerances, tolerance);
    long[] indices = new long[tolerances.length];
    Arrays.setAll(indices, f -> f + 1);
    return new FrequencyBatch((long) (12 * sd), indices, tolerances);
  }

  /** Returns the bounds on the errors. */
  private static double[] checked(
      Stratum stratum, TiltedStratum.Transform transform, FrequencyBatch batch) {
    Spectrum spectrum = new Spectrum(batch.size());
    transform.evaluate(batch, spectrum);
    Spectrum listed = new Spectrum(batch.size());
    FrequencyBatch strict = new FrequencyBatch(batch.period, batch.indices, new double[] {0});
    new SmallStratum(stratum, 0).transform(new Frequencies(batch.period)).evaluate(strict, listed);
    for (int f = 0; f < batch.size(); f++) {
      double error = Math.hypot(listed.re[f] - spectrum.re[f], listed.im[f] - spectrum.im[f]);
      assertEquals(0, error, spectrum.errors[f] + listed.errors[f]);
    }
    return spectrum.errors;
  }

  @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
  void momentsServeOneOfSeveralStrata(@ForAll long seed) {
    Random random = new Random(seed);
    Stratum stratum = stratum(random);
    LargeStratum factor = new LargeStratum(new PoissonSampling(stratum, 0));
    double sd = Math.sqrt((5 + random.nextInt(20)) * factor.variance());
    double allowance = Math.pow(10, random.nextDouble(-7, -3));
    TiltedStratum.Transform series = factor.centralTransform(sd, allowance).orElseThrow();
    assertTrue(checked(stratum, series, central(sd, allowance))[1] < allowance / 100);
  }

  @Property(tries = 60, seed = "2", shrinking = ShrinkingMode.OFF)
  void quadratureKeepsToALooseTolerance(@ForAll long seed) {
    Random random = new Random(seed);
    Stratum stratum = stratum(random);
    LargeStratum factor = new LargeStratum(new PoissonSampling(stratum, 0));
    double tolerance = Math.pow(10, random.nextDouble(-11, -3));
    FrequencyBatch batch = central(Math.sqrt(factor.variance()), tolerance);
    for (double error : checked(stratum, factor.transform(new Frequencies(batch.period)), batch)) {
      assertTrue(error < 2 * tolerance);
    }
  }

  /** Runs of neighbouring frequencies, long and short, with φ far from 0 in all. */
  @Property(tries = 40, seed = "3", shrinking = ShrinkingMode.OFF)
  void quadratureOfUntiedScoresKeepsToItsBounds(@ForAll long seed) {
    Random random = new Random(seed);
    Stratum stratum = untied(random);
    PoissonSampling coins = new PoissonSampling(stratum, 0);
    long[] indices = new long[50];
    indices[0] = 1 + random.nextInt(3);
    for (int f = 1; f < indices.length; f++) {
      indices[f] = indices[f - 1] + (random.nextInt(25) == 0 ? 3 : 1);
    }
    double tolerance = Math.pow(10, random.nextDouble(-10, -6));
    double[] tolerances = new double[indices.length];
    Arrays.fill(tolerances, tolerance);
    long period = (long) (100 * Math.sqrt(coins.squares));
    TiltedStratum.Transform transform = new Quadrature(coins).transform(new Frequencies(period));
    for (double error :
        checked(stratum, transform, new FrequencyBatch(period, indices, tolerances))) {
      assertTrue(error < 2 * tolerance);
    }
  }
}
