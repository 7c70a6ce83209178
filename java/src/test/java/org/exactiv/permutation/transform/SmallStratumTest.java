package org.exactiv.permutation.transform;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.Stratum;

/** What a small stratum says of its X holds for the list of all its draws. */
class SmallStratumTest {
  /** More than the rounding in the mean over that list. */
  private static final double LISTED_ERROR = 2e-15;

  /** Skewed scores with ties, on a lattice that may be coarse or very fine. */
  private static SmallStratum random(long seed) {
    Random random = new Random(seed);
    boolean large = random.nextInt(8) == 0;
    long[] scores = new long[large ? 7 : 2 + random.nextInt(6)];
    double scale = Math.pow(10, random.nextDouble(0, 11));
    for (int e = 1; e < scores.length; e++) {
      scores[e] = scores[e - 1] + 1 + (long) (scale * Math.exp(2 * random.nextGaussian()));
    }
    int[] counts = random.ints(scores.length, large ? 2 : 1, 3).toArray();
    int size = Arrays.stream(counts).sum();
    int draws = large ? size / 2 : 1 + random.nextInt(size / 2);
    return new SmallStratum(new Stratum(scores, counts, size, draws, 1), 0);
  }

  private static long[] draws(SmallStratum factor) {
    Stratum stratum = factor.stratum();
    long[] people = stratum.people(stratum.size);
    return IntStream.range(0, 1 << stratum.size)
        .filter(set -> Integer.bitCount(set) == stratum.draws)
        .mapToLong(
            set ->
                IntStream.range(0, stratum.size)
                    .mapToLong(i -> (set >> i & 1) * (people[i] - factor.centre()))
                    .sum())
        .toArray();
  }

  private static double size(SmallStratum factor) {
    return Math.sqrt(factor.variance() + factor.mean() * factor.mean());
  }

  private static Spectrum checked(
      SmallStratum factor, TiltedStratum.Transform transform, FrequencyBatch batch) {
    Spectrum spectrum = new Spectrum(batch.size());
    transform.evaluate(batch, spectrum);
    long[] draws = draws(factor);
    for (int f = 0; f < batch.size(); f++) {
      KahanSum re = new KahanSum();
      KahanSum im = new KahanSum();
      for (long x : draws) {
        double angle = Phasor.RADIANS * Phasor.fraction(batch.indices[f], x, batch.period);
        re.add((Math.cos(angle) - 1) / draws.length);
        im.add(Math.sin(angle) / draws.length);
      }
      double error = Math.hypot(re.value() - spectrum.re[f], im.value() - spectrum.im[f]);
      assertEquals(0, error, spectrum.errors[f] + LISTED_ERROR);
    }
    return spectrum;
  }

  private static FrequencyBatch batch(double period, LongStream frequencies, double tolerance) {
    long[] indices = frequencies.toArray();
    double[] tolerances = new double[indices.length];
    Arrays.fill(tolerances, tolerance);
    return new FrequencyBatch((long) period, indices, tolerances);
  }

  @Property(tries = 100, seed = "41")
  void theSeriesInMomentsIsWithinItsBoundWhichIsSmallNearZero(@ForAll long seed) {
    SmallStratum factor = random(seed);
    FrequencyBatch batch =
        batch(40 * Phasor.RADIANS * size(factor), LongStream.of(1, 4, 8, 16, 40, 100), 0);
    MomentSeries series =
        new MomentSeries(factor.stratum(), factor.centre(), MomentSeries.LEAST_ORDER);
    assertTrue(checked(factor, series, batch).errors[1] < 1e-11);
  }

  @Property(tries = 100, seed = "42")
  void stepsFromOneFrequencyToTheNextStayWithinTheBound(@ForAll long seed) {
    SmallStratum factor = random(seed);
    double period = 1000 + 60 * size(factor);
    LongStream runs = LongStream.rangeClosed(1, 260).filter(j -> j < 30 || j > 33);
    FrequencyBatch batch = batch(period, runs, 1e-10);
    Spectrum spectrum = checked(factor, factor.transform(new Frequencies(batch.period)), batch);
    assertTrue(Arrays.stream(spectrum.errors).allMatch(error -> error < 1e-10));
  }

  @Property(tries = 200, seed = "43")
  void theBoundOnTheMomentGeneratingFunctionHoldsAndIsClose(@ForAll long seed) {
    SmallStratum factor = random(seed);
    long[] draws = draws(factor);
    for (double times : new double[] {-3, -0.49, -0.3, -0.05, 0.05, 0.3, 0.49, 3}) {
      double eta = times / size(factor);
      double listed =
          Math.log(Arrays.stream(draws).mapToDouble(x -> Math.exp(eta * x)).sum() / draws.length);
      assertTrue(factor.logMgfBound(eta) >= listed - 1e-12);
      assertTrue(factor.logMgfBound(eta) < listed + 0.25 * times * times);
    }
  }

  @Property(tries = 200, seed = "44")
  void theFourthMomentIsJustAboveThatOfTheDraws(@ForAll long seed) {
    SmallStratum factor = random(seed);
    long[] draws = draws(factor);
    double listed =
        Arrays.stream(draws).mapToDouble(x -> Math.pow(x - factor.mean(), 4)).sum() / draws.length;
    assertTrue(factor.stratum().fourthMoment() >= listed);
    assertEquals(listed, factor.stratum().fourthMoment(), 1e-6 * listed);
  }
}
