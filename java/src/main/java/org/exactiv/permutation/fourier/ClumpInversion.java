package org.exactiv.permutation.fourier;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.exactiv.numeric.IntRange;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.sieve.ModulusBound;
import org.exactiv.permutation.sieve.ScanSieve;
import org.exactiv.permutation.sieve.Sieve;
import org.exactiv.permutation.transform.ClumpTransform;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Clumps;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;

/**
 * Bounds on the tails of a sum that lies in {@link Clumps}. All clumps but one or two lie on one
 * side of a value, short of a negligible chance, and count in full or not at all. Only the others
 * are transformed, so the period is about one clump wide, and has up to hundreds of times fewer
 * frequencies than that of the whole sum. Thread-safe.
 */
public final class ClumpInversion implements Tails {
  /** The most frequencies whose values fit in memory. */
  private static final double MOST_DEGREE = CostedMethod.MAX_BYTES / 64;

  /** A short batch costs as much as so many more frequencies. */
  private static final int BATCH_COST = 16;

  private final Clumps clumps;
  private final Work work;

  /** Each of four sources of error may add this to a tail. */
  private final double share;

  /** The values of D that hold all but that chance. */
  private final FourierTails.Window window;

  /** The most clumps that can hold one value. */
  private final long overlap;

  /** Kept empty at each end of the period, where a second sawtooth has its jump. */
  private final long margin;

  private final long period;
  private final InversionWeights weights;
  private final ClumpTransform transform;
  private final Sieve.Result sifted;
  private final ConcurrentMap<IntRange, SawtoothSeries> series = new ConcurrentHashMap<>();

  private ClumpInversion(Clumps clumps, Accuracy accuracy, double budget, Work work) {
    this.clumps = clumps;
    this.work = work;
    share = Math.min(1e-3, accuracy.allowance() / 4);
    Strata offsets = clumps.offsets();
    Tilt untilted = new Tilt(offsets, 0);
    window =
        new FourierTails.Window(
            offsets.origin() + offsets.step() * untilted.edge(-1, share / 2),
            offsets.origin() + offsets.step() * untilted.edge(1, share / 2));
    long width = window.high() - window.low();
    overlap = width / clumps.gap() + 1;
    margin = width / 64 + (long) (3 * accuracy.resolution());
    period = width + (overlap - 1) * clumps.gap() + 2 * margin;
    long degree = (long) ((double) period / accuracy.resolution());
    weights = InversionWeights.ofBand(period, 0, degree);
    Frequencies all = new Frequencies(period);
    all.add(1, degree);
    // A tail is the difference of two series, and an error in the transform enters both.
    double mass = 2 * weights.mass(all);
    transform = new ClumpTransform(clumps, share / mass);
    double depth = Math.log((double) overlap * mass / share);
    Sieve sieve = new ScanSieve(List.of(ModulusBound.ofClumps(clumps)), depth, work);
    sifted =
        sieve.cost(all) < budget
            ? sieve.sift(all, weights, share / (2.0 * (double) overlap))
            : new Sieve.Result(all, 0);
  }

  /** A plan for any value of S. Its cost is that of the values in one clump. */
  public static CostedMethod plan(Clumps clumps, Accuracy accuracy, double budget, Work work) {
    double spread = clumps.offsets().sd() * (double) clumps.offsets().step();
    // Bounds so fine would cost more than the values of the lattice themselves.
    if (accuracy.resolution() <= 2
        || !(accuracy.allowance() > 1e-300)
        || 16 * spread > MOST_DEGREE * accuracy.resolution()) {
      return CostedMethod.NONE;
    }
    ClumpInversion inversion = new ClumpInversion(clumps, accuracy, budget, work);
    long count = inversion.sifted.kept().count();
    double cost =
        (double) (count + BATCH_COST) * inversion.transform.cost() + SawtoothSeries.cost(2 * count);
    return (double) count < MOST_DEGREE
        ? new CostedMethod(cost, () -> inversion)
        : CostedMethod.NONE;
  }

  @Override
  public BoundedValue atMost(long s) {
    long x = s - clumps.base();
    IntRange counts = transform.counts();
    IntRange holding =
        new IntRange(
            counts.firstWhere(k -> k * clumps.gap() + window.high() > x),
            counts.firstWhere(k -> k * clumps.gap() + window.low() > x) - 1);
    double below = transform.chance(new IntRange(0, holding.first() - 1));
    double chance = transform.chance(holding);
    BoundedValue part =
        chance <= share
            ? BoundedValue.between(0, 1)
            : seriesOf(holding, chance)
                .chanceBetween(window.low() - margin, x - holding.first() * clumps.gap());
    return new BoundedValue(
        below + chance * part.value(),
        chance * part.error() + transform.rounding(below + chance) + share);
  }

  // No lock is held while building, because the work may wait on a pool that runs other queries.
  private SawtoothSeries seriesOf(IntRange holding, double chance) {
    SawtoothSeries known = series.get(holding);
    if (known == null) {
      known = new SawtoothSeries(0, weights.last, spectrumOf(holding, chance));
      series.putIfAbsent(holding, known);
    }
    return known;
  }

  /** The transform, given that K is one of the counts. */
  private SparseSpectrum spectrumOf(IntRange holding, double chance) {
    long[] indices = sifted.kept().toArray();
    Work.requireMemory(40.0 * indices.length, "The exact distribution");
    double[] re = new double[indices.length];
    double[] im = new double[indices.length];
    for (int from = 0; from < indices.length; from += FrequencyBatch.CAPACITY) {
      work.checkCancelled();
      int to = Math.min(indices.length, from + FrequencyBatch.CAPACITY);
      long[] some = Arrays.copyOfRange(indices, from, to);
      double[][] parts =
          transform.evaluate(holding, new FrequencyBatch(period, some, new double[0]));
      for (int f = 0; f < some.length; f++) {
        re[from + f] = parts[0][f] / chance;
        im[from + f] = parts[1][f] / chance;
      }
    }
    double error =
        holding.size() * sifted.settled().error()
            + weights.mass(sifted.kept()) * transform.error(chance);
    return new SparseSpectrum(period, indices, re, im, error / chance);
  }
}
