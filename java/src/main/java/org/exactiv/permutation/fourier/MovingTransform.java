package org.exactiv.permutation.fourier;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.LongFunction;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Spectrum;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Stratum;
import org.jspecify.annotations.Nullable;

/**
 * The first frequencies of the transform of X, the sum over strata of each drawn sum less a whole
 * number near its mean. The product is kept as a tree, so a change costs only its own stratum. For
 * one thread.
 */
public final class MovingTransform {
  /** What the errors in the strata's transforms should add to a tail, at most. */
  private static final double ALLOWANCE = 5e-8;

  private final double deviation;
  private final Frequencies frequencies;
  private final long[] indices;
  private final FrequencyBatch batch;

  /** Node i is the product of nodes 2i and 2i + 1, and the strata are the second half. */
  private final Spectrum[] tree;

  private final BitSet stale = new BitSet();
  private final double[] means;

  /**
   * For at most {@link FrequencyBatch#CAPACITY} frequencies. Every stratum starts as a constant.
   */
  public MovingTransform(int strata, long period, int count, double deviation) {
    this.deviation = deviation;
    frequencies = new Frequencies(period);
    frequencies.add(1, count);
    indices = frequencies.toArray();
    double[] tolerances = new double[count];
    Arrays.setAll(tolerances, f -> ALLOWANCE * (f + 1) / count / strata);
    batch = new FrequencyBatch(period, indices, tolerances);
    tree = new Spectrum[2 * strata];
    Arrays.setAll(tree, node -> new Spectrum(count));
    means = new double[strata];
  }

  /** Replaces a stratum. Null stands for one whose sum is a constant. */
  public void set(int index, @Nullable Stratum stratum) {
    Spectrum spectrum = new Spectrum(indices.length);
    means[index] = 0;
    if (stratum != null) {
      TiltedStratum factor = TiltedStratum.of(stratum, 0);
      factor
          .centralTransform(deviation, ALLOWANCE)
          .orElseGet(() -> factor.transform(frequencies))
          .evaluate(batch, spectrum);
      means[index] = factor.mean();
    }
    tree[means.length + index] = spectrum;
    stale.set((means.length + index) / 2);
  }

  /** The mean of X. */
  public double mean() {
    return Arrays.stream(means).sum();
  }

  /**
   * Bounds on P(X ≤ x), as {@link BandLimitedTails} finds them. They do not follow later changes.
   *
   * @param omitted the most that the other frequencies up to the degree can move a tail, with the
   *     mean number of whole periods between X and x
   */
  public LongFunction<BoundedValue> lowerTail(long degree, double omitted) {
    for (int node = stale.length() - 1; node > 0; node = stale.previousSetBit(node - 1)) {
      tree[node].copy(tree[2 * node]);
      tree[node].multiply(tree[2 * node + 1]);
      stale.set(node / 2);
    }
    stale.clear();
    long period = frequencies.period;
    InversionWeights weights = InversionWeights.ofBand(period, 0, degree);
    double[] re = new double[indices.length];
    double error = omitted;
    for (int f = 0; f < re.length; f++) {
      re[f] = 1 + tree[1].re[f];
      error += weights.at(indices[f]) * (tree[1].errors[f] + BoundedValue.ROUNDOFF);
    }
    SawtoothSeries sawtooth =
        new SawtoothSeries(
            0, degree, new SparseSpectrum(period, indices, re, tree[1].im.clone(), error));
    double mean = mean();
    return x -> sawtooth.chanceAtMost(x, mean);
  }
}
