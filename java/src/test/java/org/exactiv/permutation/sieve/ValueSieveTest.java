package org.exactiv.permutation.sieve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.transform.SmallStratum;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Spectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class ValueSieveTest {
  private static final long PERIOD = 5_000_011;
  private static final int DEGREE = 2000;

  // Beside a large tie, the power sums that are left out are nearly as large as their bounds.
  @Test
  void theErrorCoversWhatTheSettledValuesMiss() {
    long[] scores = new Random(1).longs(30, 0, PERIOD / 8).sorted().toArray();
    int[] counts = new int[scores.length];
    Arrays.setAll(counts, e -> e == 0 ? 171 : 1);
    Tilt tilt = new Tilt(Strata.of(new Urns(new int[] {0, 30}, new int[] {8}, scores, counts)), 0);
    InversionWeights weights = InversionWeights.ofBand(PERIOD, 0, DEGREE);
    Frequencies all = new Frequencies(PERIOD);
    all.add(1, DEGREE);

    for (double depth = 14; depth < 18; depth++) {
      ValueSieve sieve = new ValueSieve(tilt, depth, Work.withThreads(1));
      SparseSpectrum settled = sieve.sift(all, weights, 1000 * Math.exp(-depth)).settled();

      long[] indices = settled.indices();
      Spectrum exact = new Spectrum(indices.length);
      new SmallStratum(tilt.strata.list().get(0), 0)
          .transform(all)
          .evaluate(new FrequencyBatch(PERIOD, indices, new double[indices.length]), exact);
      double missed = 0;
      for (int f = 0; f < indices.length; f++) {
        double distance =
            Math.hypot(1 + exact.re[f] - settled.re()[f], exact.im[f] - settled.im()[f]);
        missed += weights.at(indices[f]) * distance;
      }
      assertEquals(DEGREE, indices.length);
      assertTrue(missed <= settled.error(), missed + " against " + settled.error());
    }
  }
}
