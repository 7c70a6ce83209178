package org.exactiv.permutation.sieve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.permutation.urn.Urns;

class NeighbourSieveTest {
  private static final long PERIOD = 100_003;

  /**
   * Strata whose scores repeat a pattern one period apart. The repeats are then in phase at every
   * frequency, so that the bounds are as close as they can be.
   */
  private static Tilt patterns(Random random, int strata, int size, int repeats, int draws) {
    int classes = size * repeats;
    int[] start = new int[strata + 1];
    Arrays.setAll(start, s -> s * classes);
    long[] scores = new long[strata * classes];
    int[] counts = new int[scores.length];
    for (int s = 0; s < strata; s++) {
      long[] pattern = random.longs(0, 4000).distinct().limit(size).sorted().toArray();
      int[] ties = random.ints(size, 1, random.nextInt(3) == 0 ? 4 : 2).toArray();
      for (int e = 0; e < classes; e++) {
        scores[start[s] + e] = e / size * PERIOD + pattern[e % size];
        counts[start[s] + e] = ties[e % size];
      }
    }
    int[] drawn = new int[strata];
    Arrays.fill(drawn, draws);
    return new Tilt(Strata.of(new Urns(start, drawn, scores, counts)), 0);
  }

  private static Complex phase(long score, long frequency) {
    return ComplexUtils.polar2Complex(1, 2 * Math.PI * (score * frequency % PERIOD) / PERIOD);
  }

  /** |φ|, from the mean over the subsets of each size. */
  private static double modulus(Stratum stratum, long frequency) {
    Complex[] means = new Complex[stratum.draws + 1];
    Arrays.setAll(means, k -> k == 0 ? Complex.ONE : Complex.ZERO);
    int seen = 0;
    for (long score : stratum.people(stratum.size)) {
      Complex phase = phase(score, frequency);
      for (int k = Math.min(++seen, stratum.draws); k > 0; k--) {
        double share = (double) k / seen;
        means[k] = means[k].multiply(1 - share).add(means[k - 1].multiply(phase).multiply(share));
      }
    }
    return means[stratum.draws].abs();
  }

  /** |H|. */
  private static double modulus(Neighbours.Group group, long frequency) {
    Complex sum = Complex.ZERO;
    for (int e = group.from(); e < group.to(); e++) {
      sum =
          sum.add(phase(group.stratum().scores[e], frequency).multiply(group.stratum().counts[e]));
    }
    return group.weight() * sum.abs();
  }

  @Property(tries = 300, seed = "1", shrinking = ShrinkingMode.OFF)
  void theGroupsBoundTheTransformOfAStratum(@ForAll long seed) {
    Random random = new Random(seed);
    int size = new int[] {2, 3, 4, 6, 8, 16}[random.nextInt(6)];
    int repeats = 2 + random.nextInt(random.nextBoolean() ? 3 : 30);
    int draws = random.nextBoolean() ? 1 : 1 + random.nextInt(Math.min(80, size * repeats / 2));
    Tilt tilt = patterns(random, 1, size, repeats, draws);
    double wanted = random.nextDouble(0.1, draws == 1 ? 1.3 : 0.6 * draws);
    Neighbours neighbours = Neighbours.closest(tilt, wanted, 0);
    Assume.that(!neighbours.groups().isEmpty());
    for (long j = 1; j < PERIOD / 2; j += 1 + random.nextLong(j / 2 + 1)) {
      double damping = neighbours.strength();
      for (Neighbours.Group group : neighbours.groups()) {
        damping -= modulus(group, j) - group.noise();
      }
      assertTrue(modulus(tilt.strata.list().get(0), j) <= Math.exp(-damping) + 1e-9);
    }
  }

  @Property(tries = 40, seed = "2", shrinking = ShrinkingMode.OFF)
  void aSingleGroupWeighsTheChanceThatOneOfItStandsApart(@ForAll long seed) {
    Random random = new Random(seed);
    Tilt tilt = patterns(random, 1, 4, 2, 2 + random.nextInt(3));
    Stratum stratum = tilt.strata.list().get(0);
    Neighbours neighbours = Neighbours.closest(tilt, random.nextDouble(0.05, 0.25), 0);
    Assume.that(neighbours.groups().size() == 1);
    Neighbours.Group group = neighbours.groups().get(0);
    int people = Arrays.stream(stratum.counts, group.from(), group.to()).sum();
    var law = new Hypergeometric(stratum.size, people, stratum.draws);
    double chance = Math.exp(law.logProbability(1));
    chance += people > 2 ? Math.exp(law.logProbability(people - 1)) : 0;
    assertEquals(chance, people * group.weight(), 1e-12);
  }

  @Property(tries = 20, seed = "3", shrinking = ShrinkingMode.OFF)
  void theErrorCoversEachFrequencyThatIsLeftOut(@ForAll long seed) {
    Random random = new Random(seed);
    Tilt tilt = patterns(random, 40, 12, 1, 1);
    // A low top frequency has the scores share a coarser unit.
    long last = random.nextBoolean() ? PERIOD / 2 : 1500;
    double depth = random.nextDouble(4, 14);
    Neighbours neighbours = Neighbours.closest(tilt, 1.6 * depth, 0);
    Sieve sieve = new NeighbourSieve(tilt, 2 * Math.PI * last / PERIOD, depth);
    InversionWeights weights = InversionWeights.ofBand(PERIOD, 0, last);
    double least = 1;
    for (long j : random.longs(200, 1, last + 1).toArray()) {
      double damping = neighbours.strength();
      for (Neighbours.Group group : neighbours.groups()) {
        damping -= (Math.pow(modulus(group, j), 2) / group.noise() - group.noise()) / 2;
      }
      Frequencies one = new Frequencies(PERIOD);
      one.add(j, j);
      double bound = sieve.sift(one, weights, 1).settled().error() / weights.at(j);
      assertTrue(bound >= Math.min(1, Math.exp(-damping)) * (1 - 1e-12));
      least = Math.min(least, bound);
    }
    assertTrue(least < Math.exp(-depth));
  }
}
