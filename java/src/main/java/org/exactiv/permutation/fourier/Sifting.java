package org.exactiv.permutation.fourier;

import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.sieve.BisectionSieve;
import org.exactiv.permutation.sieve.CentralSieve;
import org.exactiv.permutation.sieve.GridSieve;
import org.exactiv.permutation.sieve.InversionWeights;
import org.exactiv.permutation.sieve.ModulusBound;
import org.exactiv.permutation.sieve.ModulusBoundLadder;
import org.exactiv.permutation.sieve.NeighbourSieve;
import org.exactiv.permutation.sieve.ProductSieve;
import org.exactiv.permutation.sieve.ScanSieve;
import org.exactiv.permutation.sieve.Sieve;
import org.exactiv.permutation.sieve.ValueSieve;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.work.Work;

/**
 * Chooses and applies the sieves for one inversion, each while it costs less than evaluating what
 * it might remove. For one thread.
 */
final class Sifting {
  /** Four times the depth that full precision needs, so that bisection takes long steps. */
  private static final double LATTICE_STRENGTH = 130;

  /** Up to this period any sieve is cheap, and one strong set saves trying several. */
  private static final long SHORT_PERIOD = 1 << 19;

  /** Below this cost, evaluating what is left is quicker than preparing the last sieve. */
  private static final double WORTH_PRODUCTS = 2e5;

  /** For each class, what it costs to choose neighbours. */
  private static final double CHOOSING_COST = 40;

  /** What is left in so few peaks is seldom negligible. */
  private static final double FEW_PEAKS = 4;

  /** A normal transform is negligible beyond this many reciprocal standard deviations. */
  private static final double CENTRAL_PEAK = 8.5;

  private final Tilt tilt;
  private final InversionWeights weights;
  private final boolean bandLimited;
  private final double allowance;
  private final Work work;

  private Frequencies frequencies;
  private SparseSpectrum settled;

  /** What is left of the budget, and the error that the next sieve may add. */
  private double left;

  private double share;

  /** Starts with the shoulder of the central peak ruled out, which costs next to nothing. */
  Sifting(
      Tilt tilt,
      long period,
      InversionWeights weights,
      boolean bandLimited,
      double allowance,
      Work work) {
    this.tilt = tilt;
    this.weights = weights;
    this.bandLimited = bandLimited;
    this.allowance = allowance;
    this.work = work;
    Sieve.Result central = new CentralSieve(tilt).sift(period, weights, allowance / 10);
    frequencies = central.kept();
    settled = central.settled().and(SparseSpectrum.empty(period, allowance / 25));
  }

  /** The frequencies that have still to be evaluated. */
  Frequencies kept() {
    return frequencies;
  }

  /** φ where a sieve found it, with a bound on what the frequencies left out could add. */
  SparseSpectrum settled() {
    return settled;
  }

  /** Whether the kept frequencies, of which there must be some, all lie near the central peak. */
  boolean keepsOnlyCentre() {
    return highest() * tilt.sd < 2 * CENTRAL_PEAK;
  }

  /** Spends at most the budget. */
  void sift(double budget) {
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
    for (boolean first = true; ladder.hasNext() && !isSettled(); first = false) {
      work.checkCancelled();
      List<ModulusBound> bounds = ladder.next();
      Sieve coarse = coarseSieve(bounds);
      Sieve bisection = new BisectionSieve(bounds, left, work);
      if (first
          && siftByNeighbours(Math.min(coarse.cost(frequencies), bisection.cost(frequencies)))) {
        coarse = coarseSieve(bounds);
        bisection = new BisectionSieve(bounds, left, work);
      }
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

  private Sieve coarseSieve(List<ModulusBound> bounds) {
    Sieve scan = new ScanSieve(bounds, depth(), work);
    Sieve grid = new GridSieve(bounds, highest(), depth(), work);
    return grid.cost(frequencies) < scan.cost(frequencies) ? grid : scan;
  }

  // Only where that costs much less than the other sieves would. Tells whether it did.
  private boolean siftByNeighbours(double others) {
    double choosing = CHOOSING_COST * (double) tilt.strata.classes();
    if (Math.min(left, Math.min(others / 2, cost())) < choosing + WORTH_PRODUCTS) {
      return false;
    }
    Sieve neighbours = new NeighbourSieve(tilt, highest(), depth());
    return 2 * neighbours.cost(frequencies) < others && applyIfWorthwhile(neighbours);
  }

  private double highest() {
    return Phasor.RADIANS * (double) frequencies.last() / (double) frequencies.period;
  }

  // The −log |φ| that would on average let all the remaining frequencies go.
  private double depth() {
    return Math.log(weights.mass(frequencies) / share);
  }

  private boolean applyIfWorthwhile(Sieve sieve) {
    double cost = sieve.cost(frequencies);
    boolean worthwhile = cost < left && 2 * cost < cost();
    if (worthwhile) {
      Sieve.Result result = sieve.sift(frequencies, weights, share);
      frequencies = result.kept();
      settled = result.settled().and(settled);
      left -= cost;
      share = (0.9 * allowance - settled.error()) / 2;
    }
    return worthwhile;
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

  /** The frequencies that a tail will sum over. */
  long terms() {
    return frequencies.count() + settled.indices().length;
  }

  /** The cost of the inversion, with the frequencies that are left. */
  double cost() {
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
}
