package org.exactiv.permutation.fourier;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.dense.NewtonPlan;
import org.exactiv.permutation.sieve.BisectionSieve;
import org.exactiv.permutation.sieve.CentralSieve;
import org.exactiv.permutation.sieve.GridSieve;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.sieve.ModulusBound;
import org.exactiv.permutation.sieve.ModulusBoundLadder;
import org.exactiv.permutation.sieve.ProductSieve;
import org.exactiv.permutation.sieve.ScanSieve;
import org.exactiv.permutation.sieve.Sieve;
import org.exactiv.permutation.sieve.ValueSieve;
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
 * rules out the frequencies that do not matter, and evaluates the rest.
 */
public final class FourierInversion {
  /** No sieve could cover the frequencies of a longer period. */
  private static final long LARGEST_PERIOD = 1L << 44;

  /** 64 MB of doubles. */
  private static final long LARGEST_FFT = 1 << 23;

  /** Below some milliseconds, threads cost more than they save. */
  private static final double PARALLEL_COST = 4e6;

  /** Four times the depth that full precision needs, so that bisection takes long steps. */
  private static final double LATTICE_STRENGTH = 130;

  /** Up to this period any sieve is cheap, and one strong set saves trying several. */
  private static final long SHORT_PERIOD = 1 << 19;

  /** Below this cost, evaluating what is left is quicker than preparing the last sieve. */
  private static final double WORTH_PRODUCTS = 2e5;

  /** What is left in so few peaks is seldom negligible. */
  private static final double FEW_PEAKS = 4;

  /** A normal transform is negligible beyond this many reciprocal standard deviations. */
  private static final double CENTRAL_PEAK = 8.5;

  private final Tilt tilt;
  private final Work work;
  private final FourierTails.Window window;
  private final InversionWeights weights;
  private final boolean bandLimited;

  /** The absolute error that the tilted tail may have, apart from rounding. */
  private final double allowance;

  private Frequencies frequencies;
  private SparseSpectrum settled;

  /** What is left of the budget for sifting, and the error that the next sieve may add. */
  private double left;

  private double share;

  private FourierInversion(Tilt tilt, Accuracy accuracy, Work work) {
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
    Sieve.Result central = new CentralSieve(tilt).sift(period, weights, allowance / 10);
    frequencies = central.kept();
    settled = central.settled().and(SparseSpectrum.empty(period, allowance / 25));
  }

  /** A plan, if one is found that costs less than the budget. Sifting costs at most as much. */
  public static CostedMethod plan(Tilt tilt, Accuracy accuracy, double budget, Work work) {
    if (20 * tilt.sd > LARGEST_PERIOD * Math.max(1, accuracy.resolution())) {
      return CostedMethod.NONE;
    }
    FourierInversion inversion = new FourierInversion(tilt, accuracy, work);
    inversion.sift(budget);
    return new CostedMethod(inversion.cost(), inversion::run);
  }

  private void sift(double budget) {
    left = budget;
    share = allowance * 0.5;
    // A scan needs only a margin over the depth, and fewer people make it cheaper twice over.
    boolean scanned = bandLimited || frequencies.period > SHORT_PERIOD;
    double strength = scanned ? 10 - 1.25 * Math.log(allowance) : LATTICE_STRENGTH;
    double direct = isSettled() ? 0 : new ValueSieve(tilt, depth(), work).cost(frequencies);
    // Bounds that cost nearly as much as φ itself might only be wasted.
    double reserve = Math.max(0, budget - direct / 2);
    left -= reserve;
    ModulusBoundLadder ladder = new ModulusBoundLadder(tilt, strength);
    while (ladder.hasNext() && !isSettled()) {
      work.checkCancelled();
      List<ModulusBound> bounds = ladder.next();
      Sieve coarse = new ScanSieve(bounds, depth(), work);
      double highest = Phasor.RADIANS * (double) weights.last / (double) frequencies.period;
      Sieve grid = new GridSieve(bounds, highest, depth(), work);
      coarse = grid.cost(frequencies) < coarse.cost(frequencies) ? grid : coarse;
      Sieve bisection = new BisectionSieve(bounds, left, work);
      if (coarse.cost(frequencies) < bisection.cost(frequencies)) {
        applyIfWorthwhile(coarse);
      }
      // Cells blur the edges of the peaks, which bisection can then trim.
      applyIfWorthwhile(bisection);
    }
    left += reserve;
    if (peaks() > FEW_PEAKS && cost() > WORTH_PRODUCTS) {
      share = 0.9 * allowance - settled.error();
      Sieve values = new ValueSieve(tilt, depth(), work);
      Sieve products = new ProductSieve(tilt, depth(), work);
      applyIfWorthwhile(values.cost(frequencies) < products.cost(frequencies) ? values : products);
    }
  }

  // The −log |φ| that would on average let all the remaining frequencies go.
  private double depth() {
    return Math.log(weights.mass(frequencies) / share);
  }

  private void applyIfWorthwhile(Sieve sieve) {
    double cost = sieve.cost(frequencies);
    if (cost < left && 2 * cost < cost()) {
      Sieve.Result result = sieve.sift(frequencies, weights, share);
      frequencies = result.kept();
      settled = result.settled().and(settled);
      left -= cost;
      share = (0.9 * allowance - settled.error()) / 2;
    }
  }

  // Nothing is left to gain once only the central peak remains.
  private boolean isSettled() {
    return peaks() <= 1;
  }

  // The remaining frequencies, in units of those of the central peak.
  private double peaks() {
    double peak = CENTRAL_PEAK * (double) frequencies.period / (Phasor.RADIANS * tilt.sd);
    return (double) frequencies.count() / (peak + 2);
  }

  private long terms() {
    return frequencies.count() + settled.indices().length;
  }

  private double cost() {
    double count = (double) frequencies.count();
    if (40 * count > CostedMethod.MAX_BYTES) {
      return CostedMethod.MAX_COST;
    }
    long terms = terms();
    double cost =
        count * 30
            + (bandLimited
                ? SawtoothSeries.cost(terms)
                : FourierTails.cost(frequencies.period, terms));
    for (TiltedStratum factor : tilt.factors) {
      cost += count > 0 && cost < CostedMethod.MAX_COST ? factor.cost(frequencies) : 0;
    }
    return cost;
  }

  private Tails run() {
    long period = frequencies.period;
    double tables = FourierTails.usesTable(period, terms()) ? 24.0 * (double) period : 0;
    Work.requireMemory(24.0 * (double) frequencies.count() + tables, "The exact distribution");
    long[] indices = frequencies.toArray();
    SparseSpectrum spectrum = indices.length == 0 ? settled : evaluate(indices).and(settled);
    return bandLimited
        ? new BandLimitedTails(tilt, window, weights.last, spectrum)
        : new FourierTails(tilt, window, spectrum);
  }

  // Cheaper transforms are tried near the central peak, and kept if their error proves small.
  private SparseSpectrum evaluate(long[] indices) {
    double highest = Phasor.RADIANS * (double) indices[indices.length - 1];
    if (highest * tilt.sd < 2 * CENTRAL_PEAK * (double) frequencies.period) {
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
    Work threads = cost() > PARALLEL_COST ? work : work.alone();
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
