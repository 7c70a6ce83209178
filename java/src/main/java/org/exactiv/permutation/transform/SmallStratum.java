package org.exactiv.permutation.transform;

import java.util.Arrays;
import java.util.Optional;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.jspecify.annotations.Nullable;

/**
 * A small stratum, transformed by the recursion over (people seen, number drawn). Each state is a
 * weighted mean of two earlier ones, so errors do not grow.
 */
public final class SmallStratum implements TiltedStratum {
  private static final double CELL_COST = 1.1;

  private final Stratum stratum;
  private final double tilt;
  private final long[] scores;
  private final long centre;
  private final double mean;
  private final double variance;
  private final double logMgf;

  /** Bounds the sum, over the steps of the recursion, of E|partial sum of q − centre|. */
  private final double wander;

  private @Nullable PoissonSampling coins;
  private @Nullable MomentSeries series;

  /** The log mean of exp(λ·excess) over all draws, and the tilted moments of the excess. */
  private record Moments(double logMgf, double mean, double variance) {}

  public SmallStratum(Stratum stratum, double tilt) {
    this.stratum = stratum;
    this.tilt = tilt;
    scores = stratum.people(stratum.size);
    int draws = stratum.draws;
    if (tilt == 0) {
      centre = Math.round((double) stratum.total / stratum.size);
      mean = stratum.meanAbout(centre);
      variance = stratum.variance();
      logMgf = 0;
    } else {
      Moments moments = moments(tilt);
      centre = Math.round(((double) stratum.least + moments.mean) / draws);
      mean = lowest() + moments.mean;
      variance = moments.variance;
      logMgf = moments.logMgf + tilt * lowest();
    }
    double partial = 0;
    double sum = 0;
    double sd = Math.sqrt(variance + stratum.share() * stratum.size / 4);
    for (long score : scores) {
      partial += (double) (score - centre) * stratum.share();
      sum += Math.abs(partial) + sd;
    }
    double farthest = (double) Math.max(centre, stratum.range() - centre);
    wander = tilt == 0 ? sum : farthest * draws * stratum.size;
  }

  /** Whether the recursion is the cheapest transform, or the coins would be too coarse. */
  static boolean suits(Stratum stratum) {
    double other = stratum.draws < 8 ? 12.0 * stratum.classes() : 25.0 * stratum.classes();
    return stratum.size < 1000 && cells(stratum) * CELL_COST + 4 * stratum.size < 1500 + other;
  }

  private static double cells(Stratum stratum) {
    return (double) stratum.draws * (stratum.size - stratum.draws + 1);
  }

  private double lowest() {
    return (double) (stratum.least - stratum.draws * centre);
  }

  @Override
  public Stratum stratum() {
    return stratum;
  }

  @Override
  public PoissonSampling coins() {
    if (coins == null) {
      coins = new PoissonSampling(stratum, tilt);
    }
    return coins;
  }

  @Override
  public long centre() {
    return centre;
  }

  @Override
  public double mean() {
    return mean;
  }

  @Override
  public double variance() {
    return variance;
  }

  @Override
  public BoundedValue logMgf() {
    double belowPivot = (double) (stratum.draws * stratum.pivot - stratum.least);
    double exponents = -tilt * (mean - lowest() + Math.abs(lowest()) + belowPivot);
    double roundings = stratum.size + 6.0 * stratum.draws + 4 * exponents;
    return new BoundedValue(logMgf, tilt == 0 ? 0 : BoundedValue.ROUNDOFF * roundings);
  }

  @Override
  public double logRightCount() {
    if (tilt == 0) {
      return coins().logBinomial();
    }
    double recentred = tilt * (double) (stratum.draws * (centre - coins().centre));
    return logMgf + recentred - coins().logScale().value();
  }

  @Override
  public double logMgfBound(double eta) {
    double extreme = eta * (eta < 0 ? lowest() : lowest() + (double) stratum.span);
    double stretch = extreme - eta * mean;
    if (stretch <= 0.5) {
      // Bennett's inequality, with (exp(x) − 1 − x)/x² ≤ ½ + x/5 up to x = ½.
      return eta * mean + eta * eta * variance * (0.5 + stretch / 5);
    }
    if (tilt == 0 && MomentSeries.boundsMgf(eta * eta * (variance + mean * mean), extreme)) {
      return series().logMgfBound(eta);
    }
    double exact = moments(tilt + eta).logMgf + (tilt + eta) * lowest() - logMgf;
    return exact < extreme ? exact : extreme;
  }

  @Override
  public double cost(Frequencies frequencies) {
    double each = cells(stratum) * CELL_COST + 5 * stratum.classes() + 4;
    return (frequencies.count() + 4) * (each + (stratum.copies > 1 ? 40 : 0));
  }

  @Override
  public boolean wantsFft() {
    return false;
  }

  @Override
  public Transform transform(Frequencies frequencies) {
    return this::evaluate;
  }

  @Override
  public Optional<Transform> centralTransform(double sd, double allowance) {
    double share = (variance + mean * mean) / (sd * sd);
    return tilt == 0
            && MomentSeries.orderFor(share, allowance, MomentSeries.LEAST_ORDER).isPresent()
        ? Optional.of(series())
        : Optional.empty();
  }

  // Threads may race to fill this; they would compute the same.
  private MomentSeries series() {
    MomentSeries known =
        series == null ? new MomentSeries(stratum, centre, MomentSeries.LEAST_ORDER) : series;
    series = known;
    return known;
  }

  // Weights are relative to the lowest draw of k people, so with λ ≤ 0 none overflows.
  private double weight(double lambda, double[] powers, int person, int k) {
    if (powers.length > 0) {
      return powers[person] / powers[k - 1];
    }
    return lambda == 0 ? 1 : Math.exp(lambda * (double) (scores[person] - scores[k - 1]));
  }

  // exp(λ(q − pivot)) for each person, where that saves exponentials and none is out of range.
  private double[] powers(double lambda) {
    boolean useful = lambda != 0 && stratum.draws > 1;
    double[] powers =
        new double[useful && Math.abs(lambda) * (double) stratum.range() < 300 ? scores.length : 0];
    for (int i = 0; i < powers.length; i++) {
      powers[i] = Math.exp(lambda * (double) (scores[i] - stratum.pivot));
    }
    return powers;
  }

  private Moments moments(double lambda) {
    int draws = stratum.draws;
    double[] ways = new double[draws + 1];
    double[] firsts = new double[draws + 1];
    double[] seconds = new double[draws + 1];
    double[] powers = powers(lambda);
    ways[0] = 1;
    for (int i = 0; i < scores.length; i++) {
      for (int k = Math.min(i + 1, draws); k >= Math.max(1, draws - scores.length + i + 1); k--) {
        double weight = weight(lambda, powers, i, k);
        double x = (double) (scores[i] - scores[k - 1]);
        ways[k] += weight * ways[k - 1];
        firsts[k] += weight * (firsts[k - 1] + x * ways[k - 1]);
        seconds[k] += weight * (seconds[k - 1] + x * (2 * firsts[k - 1] + x * ways[k - 1]));
      }
    }
    double chance = 1;
    for (int k = 1; k <= draws; k++) {
      chance *= (double) k / (scores.length - draws + k);
    }
    double average = firsts[draws] / ways[draws];
    double square = seconds[draws] / ways[draws];
    // The small surplus covers the cancellation, so that the variance is never too low.
    double spread = square * (1 + 1e-12) - average * average;
    return new Moments(Math.log(ways[draws] * chance), average, spread);
  }

  private void evaluate(FrequencyBatch batch, Spectrum out) {
    int draws = stratum.draws;
    double stepError = draws * FrequencyBatch.STEP_ERROR;
    boolean stepping = stepError < batch.tolerances[0];
    double[][] rows = batch.rows(2 * draws);
    double[] powers = powers(tilt);
    double[] ways = new double[draws + 1];
    ways[0] = 1;
    for (int row = 0; row < 2 * draws; row++) {
      Arrays.fill(rows[row], 0);
    }
    Arrays.fill(out.re, 0);
    Arrays.fill(out.im, 0);
    for (int i = 0; i < scores.length; i++) {
      if (i == 0 || scores[i] != scores[i - 1]) {
        batch.rotate(scores[i] - centre, stepping);
      }
      for (int k = Math.min(i + 1, draws); k >= Math.max(1, draws - scores.length + i + 1); k--) {
        double added = weight(tilt, powers, i, k) * ways[k - 1];
        ways[k] += added;
        double[] re = k == draws ? out.re : rows[2 * k];
        double[] im = k == draws ? out.im : rows[2 * k + 1];
        mix(batch, added / ways[k], rows[2 * k - 2], rows[2 * k - 1], re, im);
      }
    }
    for (int f = 0; f < batch.size(); f++) {
      double offsets = Math.min(2.0 * scores.length, batch.angles[f] * wander);
      out.errors[f] = 8 * BoundedValue.ROUNDOFF * offsets + (stepping ? stepError : 0);
    }
  }

  private static void mix(
      FrequencyBatch batch,
      double share,
      double[] fromRe,
      double[] fromIm,
      double[] re,
      double[] im) {
    double[] dips = batch.dips;
    double[] sines = batch.sines;
    // Only a short loop is compiled to vector instructions.
    for (int f = 0; f < re.length; f++) {
      re[f] += share * (fromRe[f] - re[f] + ((1 + fromRe[f]) * dips[f] - fromIm[f] * sines[f]));
    }
    for (int f = 0; f < im.length; f++) {
      im[f] += share * (fromIm[f] - im[f] + ((1 + fromRe[f]) * sines[f] + fromIm[f] * dips[f]));
    }
  }
}
