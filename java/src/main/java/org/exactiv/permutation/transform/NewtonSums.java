package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;

/**
 * Conditions the coins on the number drawn where few are drawn of many. With odds ρ, the transform
 * is the elementary symmetric polynomial of the numbers ρ·exp(iθq), which Newton's identities give
 * from their power sums; those fall off so fast that a handful suffice. The same identities without
 * their minus signs bound the rounding and the truncation.
 */
final class NewtonSums implements LargeStratum.Conditioning {
  private static final int BLOCK = 32;
  private static final double DIRECT_ERROR = (BLOCK + 24) * ROUNDOFF;
  private static final double TRUNCATION = 1e-18;
  private static final double LARGEST_FFT = 1 << 23;

  /** The identities can magnify an error in the sums up to about so many times for each draw. */
  private static final double STEPPING_MARGIN = 16;

  /** Direct sums cost so many times less where they can be stepped, which no plan can foresee. */
  private static final double STEPPING_GAIN = 3;

  private final PoissonSampling coins;
  private final int draws;

  /** How many neighbouring scores share a rotation: one, if the scores are sparse. */
  private final int block;

  /** Row m − 1 holds count·ρᵐ by class; without a tilt, one row serves all, up to a scale. */
  private final double[][] weights;

  /** Σρᵐ at index m, for the powers that are kept. */
  private final double[] totals;

  /** The polynomial at θ = 0, and bounds on its error and on the effect of the omitted powers. */
  private final BoundedValue norm;

  private final double truncation;

  /** The sum of the mth row of weights times exp(imθq), into an array of its two parts. */
  private interface RowSums {
    void sum(int m, long j, long period, double[] out);
  }

  /** The same for one m and one period. */
  private interface PowerSum {
    void sum(long j, double[] out);
  }

  /** Whether the identities are stable, and the series of the quadrature would not converge. */
  static boolean suits(PoissonSampling coins) {
    Stratum stratum = coins.stratum;
    boolean steep = -coins.tilt * coins.reach() > 0.8;
    if (stratum.draws > (steep ? 600 : 140) || coins.chance(0) > 0.25) {
      return false;
    }
    // V falls short of the number drawn by Σπ².
    return stratum.draws + coins.surplus - coins.variance < 2;
  }

  NewtonSums(PoissonSampling coins) {
    this.coins = coins;
    Stratum stratum = coins.stratum;
    draws = stratum.draws;
    block =
        stratum.classes() > 4 * BLOCK && stratum.range() < (long) BLOCK * stratum.classes()
            ? BLOCK
            : 1;
    double[] odds = new double[coins.tilt == 0 ? 1 : stratum.classes()];
    Arrays.setAll(odds, e -> coins.chance(e) / (1 - coins.chance(e)));
    double first = 1.34 * (draws + 1);
    int kept = 1 + (int) (Math.log(TRUNCATION / first) / Math.log(odds[0]));
    totals = new double[Math.min(draws, kept) + 1];
    weights = new double[coins.tilt == 0 ? 1 : totals.length - 1][stratum.classes()];
    for (int row = 0; row < weights.length; row++) {
      KahanSum sum = new KahanSum();
      for (int e = 0; e < stratum.classes(); e++) {
        double before = row == 0 ? stratum.counts[e] : weights[row - 1][e];
        weights[row][e] = coins.tilt == 0 ? before : before * odds[e];
        sum.add(weights[row][e]);
      }
      totals[row + 1] = sum.value();
    }
    for (int m = 1; m < totals.length && coins.tilt == 0; m++) {
      totals[m] = stratum.size * Math.pow(odds[0], m);
    }
    Recurrence zero = new Recurrence();
    zero.run(totals, new double[totals.length], totals.length - 1, 4 * ROUNDOFF);
    double omitted = totals.length > draws ? 0 : totals[totals.length - 1] * odds[0] * 2;
    truncation = omitted * Arrays.stream(zero.majorants).max().orElseThrow();
    norm = new BoundedValue(zero.re[draws], zero.error + truncation);
  }

  @Override
  public BoundedValue logRightCount() {
    double log = Math.log(norm.value()) + coins.logNone();
    return new BoundedValue(log, norm.error() / norm.value() + 8 * ROUNDOFF * draws);
  }

  @Override
  public double cost(Frequencies frequencies) {
    double newton = (60 + 2.0 * draws * totals.length) * frequencies.count();
    return newton + Math.min(costWithoutFft(frequencies), fftCost(frequencies.period));
  }

  private double costWithoutFft(Frequencies frequencies) {
    return suitsBins(frequencies) ? binnedCost(frequencies) : directCost(frequencies);
  }

  private boolean suitsBins(Frequencies frequencies) {
    return STEPPING_GAIN * binnedCost(frequencies) < directCost(frequencies);
  }

  // About half of the powers are needed, as in the direct sums.
  private double binnedCost(Frequencies frequencies) {
    double cost = 0;
    for (int m = 1; m <= totals.length / 2; m++) {
      cost += BinnedPowerSum.cost(coins.stratum, m, frequencies);
    }
    return cost;
  }

  private double directCost(Frequencies frequencies) {
    double classes = coins.stratum.classes();
    double blocks = Math.min(classes, (double) coins.stratum.range() / block);
    return (classes + 8 * (blocks + block)) * (totals.length / 2.0) * frequencies.count();
  }

  private double fftCost(long period) {
    boolean fits = Long.bitCount(period) == 1 && period * (weights.length + 1.0) <= 2 * LARGEST_FFT;
    return fits ? weights.length * RealFft.cost((double) period) : Double.POSITIVE_INFINITY;
  }

  @Override
  public TiltedStratum.Transform transform(Frequencies frequencies) {
    if (costWithoutFft(frequencies) <= fftCost(frequencies.period)) {
      return suitsBins(frequencies) ? this::evaluateInBins : this::evaluateDirectly;
    }
    int size = (int) frequencies.period;
    RealFft fft = new RealFft(size);
    double[][] tables = new double[weights.length][size];
    for (int row = 0; row < tables.length; row++) {
      for (int e = 0; e < weights[row].length; e++) {
        fft.add(tables[row], coins.stratum.scores[e], weights[row][e]);
      }
      fft.transform(tables[row]);
    }
    RowSums lookUp =
        (m, j, period, out) -> {
          out[0] = RealFft.real(tables[row(m)], (int) (j * m & (size - 1)));
          out[1] = RealFft.imaginary(tables[row(m)], (int) (j * m & (size - 1)));
        };
    double folding = (double) coins.stratum.range() / size * ROUNDOFF;
    return (batch, out) -> evaluate(batch, out, lookUp, RealFft.error(size) + folding, false);
  }

  private int row(int m) {
    return coins.tilt == 0 ? 0 : m - 1;
  }

  // The powers are asked for in turn, and the higher ones often not at all.
  private static RowSums onFirstUse(IntFunction<PowerSum> ofPower) {
    List<PowerSum> made = new ArrayList<>();
    return (m, j, period, parts) -> {
      if (made.size() < m) {
        made.add(ofPower.apply(m));
      }
      made.get(m - 1).sum(j, parts);
    };
  }

  private void evaluateInBins(FrequencyBatch batch, Spectrum out) {
    long[] scores = coins.stratum.scores;
    long highest = batch.indices[batch.size() - 1];
    RowSums sums =
        onFirstUse(m -> new BinnedPowerSum(scores, weights[row(m)], m, highest, batch.period)::sum);
    evaluate(batch, out, sums, BinnedPowerSum.ERROR, true);
  }

  private void evaluateDirectly(FrequencyBatch batch, Spectrum out) {
    long[] scores = coins.stratum.scores;
    double stepError = SteppedPowerSum.error(scores.length);
    // The tolerances rise with the frequency.
    if (block > 1 || STEPPING_MARGIN * draws * stepError > batch.tolerances[0]) {
      evaluate(batch, out, this::sumDirectly, DIRECT_ERROR, true);
      return;
    }
    RowSums sums =
        onFirstUse(m -> new SteppedPowerSum(scores, weights[row(m)], m, batch.period)::sum);
    evaluate(batch, out, sums, stepError, true);
  }

  // Each block of scores shares one rotation, and the offsets within blocks share a table.
  private void sumDirectly(int m, long frequency, long period, double[] out) {
    long j = frequency * m;
    long[] scores = coins.stratum.scores;
    double[] weight = weights[row(m)];
    double[] table = new double[2 * block];
    Phasor phasor = new Phasor();
    for (int x = 0; x < block; x++) {
      phasor.set(Phasor.fraction(j, x, period));
      table[2 * x] = phasor.cos();
      table[2 * x + 1] = phasor.sin;
    }
    KahanSum real = new KahanSum();
    KahanSum imaginary = new KahanSum();
    for (int e = 0; e < scores.length; ) {
      long base = scores[e];
      double re = 0;
      double im = 0;
      for (; e < scores.length && scores[e] - base < block; e++) {
        int x = (int) (scores[e] - base);
        re += weight[e] * table[2 * x];
        im += weight[e] * table[2 * x + 1];
      }
      phasor.set(Phasor.fraction(j, base, period));
      real.add(re * phasor.cos() - im * phasor.sin);
      imaginary.add(re * phasor.sin + im * phasor.cos());
    }
    out[0] = real.value();
    out[1] = imaginary.value();
  }

  // Where power sums are dear, each is computed only if the bound without it is too wide.
  private void evaluate(
      FrequencyBatch batch, Spectrum out, RowSums sums, double sumError, boolean dear) {
    Recurrence recurrence = new Recurrence();
    double[] re = new double[totals.length];
    double[] im = new double[totals.length];
    double[] parts = new double[2];
    for (int f = 0; f < batch.size(); f++) {
      long j = batch.indices[f];
      for (int m = 1; m < totals.length; m++) {
        sums.sum(m, j, batch.period, parts);
        double scale = coins.tilt == 0 ? totals[m] / coins.stratum.size : 1;
        re[m] = scale * parts[0];
        im[m] = scale * parts[1];
        if (dear || m + 1 == totals.length) {
          recurrence.run(re, im, m, sumError);
          if (recurrence.error < batch.tolerances[f] * norm.value()) {
            break;
          }
        }
      }
      double real = recurrence.re[draws] / norm.value();
      double imaginary = recurrence.im[draws] / norm.value();
      double size = Math.sqrt(real * real + imaginary * imaginary);
      double error = (recurrence.error + truncation + size * norm.error()) / norm.value();
      out.set(f, real, imaginary, Phasor.fraction(j, -draws * coins.centre, batch.period), error);
    }
  }

  /** k·e(k) = Σ ±p(m)·e(k − m), beside the same with absolute values. */
  private final class Recurrence {
    final double[] re = new double[draws + 1];
    final double[] im = new double[draws + 1];
    final double[] majorants = new double[draws + 1];
    private final double[] sizes = new double[totals.length];
    double error;

    // The power sums above the last known one count as 0, with an error of their whole size.
    void run(double[] sumsRe, double[] sumsIm, int known, double sumError) {
      Arrays.fill(sumsRe, known + 1, sizes.length, 0);
      Arrays.fill(sumsIm, known + 1, sizes.length, 0);
      for (int m = 1; m < sizes.length; m++) {
        sizes[m] = Math.sqrt(sumsRe[m] * sumsRe[m] + sumsIm[m] * sumsIm[m]);
        sizes[m] += (m > known ? 1 : sumError) * totals[m];
      }
      re[0] = 1;
      majorants[0] = 1;
      for (int k = 1; k <= draws; k++) {
        double real = 0;
        double imaginary = 0;
        double majorant = 0;
        for (int m = Math.min(k, sizes.length - 1); m >= 1; m--) {
          real = sumsRe[m] * re[k - m] - sumsIm[m] * im[k - m] - real;
          imaginary = sumsRe[m] * im[k - m] + sumsIm[m] * re[k - m] - imaginary;
          majorant += sizes[m] * majorants[k - m];
        }
        double inverse = 1.0 / k;
        re[k] = real * inverse;
        im[k] = imaginary * inverse;
        majorants[k] = majorant * inverse;
      }
      error = 7 * ROUNDOFF * draws * majorants[draws];
      for (int m = 1; m < sizes.length; m++) {
        error += (m > known ? 1 : sumError) * totals[m] / m * majorants[draws - m];
      }
    }
  }
}
