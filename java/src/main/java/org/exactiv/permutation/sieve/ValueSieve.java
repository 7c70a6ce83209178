package org.exactiv.permutation.sieve;

import static org.exactiv.permutation.dense.BlockTransform.BLOCK;

import java.util.Arrays;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.dense.BlockTransform;
import org.exactiv.permutation.dense.CosineProducts;
import org.exactiv.permutation.dense.NewtonPlan;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.work.Work;

/**
 * Rules out frequencies by φ itself, where a {@link BlockTransform} applies. With few units or few
 * draws φ is not small enough for all of them to go, so the rest are settled by their values where
 * those are accurate enough. That leaves at most the peaks.
 */
public final class ValueSieve implements Sieve {
  /** The share of the allowance for the errors of the settled values. */
  private static final double VALUE_SHARE = 0.2;

  /** A frequency is left out for up to this many even shares of the allowance; most take less. */
  private static final double SPREAD = 3;

  /** What is held for each frequency, at most, and the cost of sorting it. */
  private static final double BYTES = 64;

  private static final double SORT_COST = 8;

  private final Tilt tilt;
  private final Work work;
  private final double tolerance;

  /** The depth is the −log |φ| that would on average be enough. */
  public ValueSieve(Tilt tilt, double depth, Work work) {
    this.tilt = tilt;
    this.work = work;
    tolerance = VALUE_SHARE * Math.exp(-depth);
  }

  @Override
  public double cost(Frequencies frequencies) {
    double count = (double) frequencies.count();
    if (BYTES * count > CostedMethod.MAX_BYTES) {
      return Double.POSITIVE_INFINITY;
    }
    return SORT_COST * count
        + Math.min(cosinesCost(frequencies), NewtonPlan.of(tilt, frequencies, tolerance).cost());
  }

  private double cosinesCost(Frequencies frequencies) {
    return CosineProducts.cost(tilt, tolerance / 2, (double) frequencies.blocks(BLOCK) * BLOCK);
  }

  @Override
  public Result sift(Frequencies frequencies, InversionWeights inversion, double allowance) {
    NewtonPlan newton = NewtonPlan.of(tilt, frequencies, tolerance);
    boolean cosines = cosinesCost(frequencies) < newton.cost();
    Work.requireMemory(
        BYTES * (double) frequencies.count() + (cosines ? 0 : newton.bytes()),
        "The exact distribution");
    BlockTransform transform =
        cosines
            ? new CosineProducts(tilt, frequencies.period, tolerance / 2)
            : newton.transform().get();
    Sorter sorter = new Sorter(transform, frequencies, inversion, (1 - VALUE_SHARE) * allowance);
    long first = -BLOCK;
    for (int run = 0; run < frequencies.runs(); run++) {
      for (long j = frequencies.from(run); j <= frequencies.to(run); ) {
        if (j >= first + BLOCK) {
          work.checkCancelled();
          first = j - j % BLOCK;
          transform.evaluate(first, sorter.blockRe, sorter.blockIm, sorter.blockErrors);
        }
        // The weights fall slowly, so one serves the next sixteenth of the frequencies.
        long end = Math.min(Math.min(first + BLOCK, frequencies.to(run) + 1), j + 1 + j / 16);
        sorter.sort(first, (int) (j - first), (int) (end - first));
        j = end;
      }
    }
    return sorter.result();
  }

  /** Sorts frequencies as they come into the negligible, the settled and the peaks. */
  private final class Sorter {
    final double[] blockRe = new double[BLOCK];
    final double[] blockIm = new double[BLOCK];
    final double[] blockErrors = new double[BLOCK];

    private final BlockTransform transform;
    private final InversionWeights inversion;
    private final Frequencies peaks;
    private final Phasor phasor = new Phasor();
    private final double accurate;

    /** What the negligible frequencies may still add to a tail, and how many are yet to come. */
    private double spare;

    private long toCome;
    private double error;

    private long[] indices = new long[BLOCK];
    private double[] re = new double[BLOCK];
    private double[] im = new double[BLOCK];
    private int count;

    Sorter(
        BlockTransform transform, Frequencies all, InversionWeights inversion, double allowance) {
      this.transform = transform;
      this.inversion = inversion;
      peaks = new Frequencies(all.period);
      accurate = Math.max(tolerance, transform.rounding());
      spare = allowance;
      toCome = all.count();
    }

    /** Takes a range of places in the block that starts at frequency j. */
    void sort(long j, int from, int to) {
      double weight = inversion.at(j + from);
      double negligible = spare / weight / Math.max(to - from, (double) toCome / SPREAD);
      double left = 0;
      for (int f = from; f < to; f++) {
        double bound =
            Math.sqrt(blockRe[f] * blockRe[f] + blockIm[f] * blockIm[f]) + blockErrors[f];
        if (bound <= negligible) {
          left += bound;
        } else if (blockErrors[f] <= accurate) {
          settle(j + f, blockRe[f], blockIm[f]);
          error += (blockErrors[f] + 12 * BoundedValue.ROUNDOFF) * weight;
        } else if (blockErrors[f] <= negligible) {
          settle(j + f, blockRe[f], blockIm[f]);
          left += blockErrors[f] + 12 * BoundedValue.ROUNDOFF;
        } else {
          peaks.add(j + f, j + f);
        }
      }
      spare -= weight * left;
      error += weight * left;
      toCome -= to - from;
    }

    private void settle(long j, double real, double imaginary) {
      if (count == indices.length) {
        indices = Arrays.copyOf(indices, 2 * count);
        re = Arrays.copyOf(re, 2 * count);
        im = Arrays.copyOf(im, 2 * count);
      }
      phasor.set(transform.turns(j));
      re[count] = real * phasor.cos() - imaginary * phasor.sin;
      im[count] = real * phasor.sin + imaginary * phasor.cos();
      indices[count++] = j;
    }

    Result result() {
      return new Result(
          peaks,
          new SparseSpectrum(
              peaks.period,
              Arrays.copyOf(indices, count),
              Arrays.copyOf(re, count),
              Arrays.copyOf(im, count),
              error));
    }
  }
}
