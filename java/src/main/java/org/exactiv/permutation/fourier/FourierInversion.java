package org.exactiv.permutation.fourier;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.dense.NewtonPlan;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.FrequencyBatch;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Spectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;

/**
 * Plans and runs the transform of a tilted S: chooses a window that holds nearly all of its mass,
 * has a {@link Sifting} rule out the frequencies that do not matter, and evaluates the rest.
 */
public final class FourierInversion {
  /** No sieve could cover the frequencies of a longer period. */
  private static final long LARGEST_PERIOD = 1L << 44;

  /** 64 MB of doubles. */
  private static final long LARGEST_FFT = 1 << 23;

  /** Below some milliseconds, threads cost more than they save. */
  private static final double PARALLEL_COST = 4e6;

  private final Tilt tilt;
  private final Work work;
  private final FourierTails.Window window;
  private final InversionWeights weights;
  private final boolean bandLimited;

  /** The absolute error that the tilted tail may have, apart from rounding. */
  private final double allowance;

  private final Sifting sifting;
  private final Frequencies frequencies;

  private FourierInversion(Tilt tilt, Accuracy accuracy, double budget, Work work) {
    double resolution = accuracy.resolution();
    this.tilt = tilt;
    allowance = accuracy.allowance();
    this.work = work;
    window = new FourierTails.Window(tilt.edge(-1, allowance / 100), tilt.edge(1, allowance / 100));
    long period = Math.max(8, window.leastPeriod(tilt, accuracy.reach()));
    // Two steps of the lattice are the resolution of its highest frequency.
    bandLimited = resolution > 2;
    if (bandLimited) {
      if (tilt.lambda != 0) {
        // The values above s wrap around, to where exp(λ(s − S)) has to have died away.
        double above = (double) (window.high() - tilt.anchor) - tilt.mean + tilt.sd;
        double fading = Math.log(allowance / 20) / tilt.lambda;
        period = Math.max(period, (long) Math.min(0x1p60, above + fading));
      }
      long degree = (long) Math.min(LARGEST_PERIOD, (double) period / resolution);
      weights = InversionWeights.ofBand(period, tilt.lambda, Math.max(1, degree));
    } else {
      if (period <= LARGEST_FFT
          && (NewtonPlan.suitsLattice(tilt)
              || tilt.factors.stream().anyMatch(TiltedStratum::wantsFft))) {
        period = RealFft.sizeFor((double) period);
      }
      weights = InversionWeights.ofLattice(period, tilt.lambda);
    }
    sifting = new Sifting(tilt, period, weights, bandLimited, allowance, work);
    sifting.sift(budget);
    frequencies = sifting.kept();
  }

  /** A plan, if one is found that costs less than the budget. Sifting costs at most as much. */
  public static CostedMethod plan(Tilt tilt, Accuracy accuracy, double budget, Work work) {
    if (20 * tilt.sd > LARGEST_PERIOD * Math.max(1, accuracy.resolution())) {
      return CostedMethod.NONE;
    }
    FourierInversion inversion = new FourierInversion(tilt, accuracy, budget, work);
    return new CostedMethod(inversion.sifting.cost(), inversion::run);
  }

  private Tails run() {
    long period = frequencies.period;
    double tables = FourierTails.usesTable(period, sifting.terms()) ? 24.0 * (double) period : 0;
    Work.requireMemory(24.0 * (double) frequencies.count() + tables, "The exact distribution");
    long[] indices = frequencies.toArray();
    SparseSpectrum settled = sifting.settled();
    SparseSpectrum spectrum = indices.length == 0 ? settled : evaluate(indices).and(settled);
    return bandLimited
        ? new BandLimitedTails(tilt, window, weights.last, spectrum)
        : new FourierTails(tilt, window, spectrum);
  }

  // Cheaper transforms are tried near the central peak, and kept if their error proves small.
  private SparseSpectrum evaluate(long[] indices) {
    if (sifting.keepsOnlyCentre()) {
      List<TiltedStratum.Transform> transforms = new ArrayList<>();
      boolean cheaper = false;
      for (TiltedStratum factor : tilt.factors) {
        var central = factor.centralTransform(tilt.sd, allowance);
        cheaper |= central.isPresent();
        transforms.add(central.orElseGet(() -> factor.transform(frequencies)));
      }
      SparseSpectrum spectrum = evaluate(indices, transforms);
      if (!cheaper || spectrum.error() < allowance / 10) {
        return spectrum;
      }
    }
    return evaluate(
        indices, tilt.factors.stream().map(factor -> factor.transform(frequencies)).toList());
  }

  private SparseSpectrum evaluate(long[] indices, List<TiltedStratum.Transform> transforms) {
    long period = frequencies.period;
    double strata = tilt.strata.count();
    double each = allowance / (10 * strata * indices.length);
    double[] re = new double[indices.length];
    double[] im = new double[indices.length];
    double[] errors =
        new double[(indices.length + FrequencyBatch.CAPACITY - 1) / FrequencyBatch.CAPACITY];
    Work threads = sifting.cost() > PARALLEL_COST ? work : work.alone();
    threads.forEach(
        errors.length,
        part -> {
          int from = part * FrequencyBatch.CAPACITY;
          int to = Math.min(indices.length, from + FrequencyBatch.CAPACITY);
          long[] some = Arrays.copyOfRange(indices, from, to);
          double[] tolerances = new double[some.length];
          Arrays.setAll(tolerances, f -> Math.min(1e-3, each / weights.at(some[f])));
          FrequencyBatch batch = new FrequencyBatch(period, some, tolerances);
          Spectrum product = product(transforms, batch);
          for (int f = 0; f < some.length; f++) {
            re[from + f] = 1 + product.re[f];
            im[from + f] = product.im[f];
            errors[part] += weights.at(some[f]) * (product.errors[f] + BoundedValue.ROUNDOFF);
          }
        });
    return new SparseSpectrum(period, indices, re, im, Arrays.stream(errors).sum());
  }

  // Multiplies in a balanced tree, so that most products are of numbers near 1.
  private Spectrum product(List<TiltedStratum.Transform> transforms, FrequencyBatch batch) {
    Spectrum[] stack = new Spectrum[Integer.SIZE];
    int top = 0;
    for (int s = 0; s < transforms.size(); s++) {
      work.checkCancelled();
      stack[top] = stack[top] == null ? new Spectrum(batch.size()) : stack[top];
      transforms.get(s).evaluate(batch, stack[top]);
      stack[top++].raise(tilt.factors.get(s).stratum().copies);
      int merges = s + 1 < transforms.size() ? Integer.numberOfTrailingZeros(s + 1) : top - 1;
      for (; merges > 0; merges--, top--) {
        stack[top - 2].multiply(stack[top - 1]);
      }
    }
    return stack[0];
  }
}
