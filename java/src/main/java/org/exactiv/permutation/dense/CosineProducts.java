package org.exactiv.permutation.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Stratum;

/**
 * The untilted φ of a few dozen units at a block of consecutive frequencies, in floats and with a
 * bound on each error. Fair coins have a joint transform that is real but for a phase: Π cos((θq +
 * ω)/2). Its mean over equally spaced ω picks out the right number drawn, and two units make one
 * factor, ½cos(θ(q − q′)/2) + ½cos(θ(q + q′)/2 + ω), whose second term only changes sign at ω + π.
 * The error shrinks with the product, so it is negligible everywhere but at the peaks of φ.
 */
public final class CosineProducts implements BlockTransform {
  /** Beyond this, the sieves that look at fewer units are always cheaper. */
  private static final int MOST_UNITS = 200;

  private static final double ROUNDOFF = 0x1p-24;

  /** Two for each half of a factor, one for their sum and one for the product, and one to spare. */
  private static final double FACTOR_ROUNDINGS = 7;

  /** Covers what underflows in a stratum, in the square of its modulus too. */
  private static final double UNDERFLOW = 1e-18;

  /** A generous guess at an error, as a share of the mean modulus of the terms. */
  private static final double TYPICAL_ERROR = 1e-3;

  /**
   * Errors are scaled up by no more than this, so that no float overflows or matters if it
   * underflows.
   */
  private static final double LOG_RANGE = 28;

  /** The cost of one loop, for each frequency. */
  private static final double PASS_COST = 0.18;

  /** The cost of a unit's table. */
  private static final double TABLE_COST = 3 * BLOCK;

  /** The factors are multiplied in parts, so that the error of each is scaled by the others. */
  private static final int PARTS = 3;

  /** The product over the strata so far, and bounds on its modulus and on its error. */
  private final float[] re = new float[BLOCK];

  private final float[] im = new float[BLOCK];
  private final float[] moduli = new float[BLOCK];
  private final float[] errors = new float[BLOCK];

  private final long period;
  private final long twiceShift;
  private final List<Factors> strata = new ArrayList<>();
  private final Phasor phasor = new Phasor();
  private final float[][] atOmega = new float[PARTS][BLOCK];
  private final float[][] opposite = new float[PARTS][BLOCK];
  private final float[] stratumRe = new float[BLOCK];
  private final float[] stratumIm = new float[BLOCK];
  private final float[] stratumErrors = new float[BLOCK];
  private final float[] scratch = new float[BLOCK];

  /** The tolerance is what the numbers drawn that pass for the right one may add to an error. */
  public CosineProducts(Tilt tilt, long period, double tolerance) {
    this.period = period;
    long shift = 0;
    for (TiltedStratum factor : tilt.factors) {
      Stratum stratum = factor.stratum();
      strata.add(new Factors(stratum, factor.centre(), tolerance / tilt.strata.count()));
      shift += stratum.copies * (stratum.total - stratum.size * factor.centre());
    }
    twiceShift = shift;
  }

  /**
   * The cost of so many frequencies; infinite if a typical error would not be well within the
   * tolerance.
   */
  public static double cost(Tilt tilt, double tolerance, double frequencies) {
    double units = 0;
    double passes = 0;
    double logTypical = 0;
    double logLargest = 0;
    for (Stratum stratum : tilt.strata.list()) {
      units += (double) stratum.copies * stratum.size;
      if (tilt.lambda != 0 || units > MOST_UNITS) {
        return Double.POSITIVE_INFINITY;
      }
      double[] chances = chances(stratum);
      int nodes = nodes(chances, stratum.draws, tolerance / tilt.strata.count());
      passes += stratum.size / 2.0 + nodes * (stratum.size / 4.0 + 4) + 6 * stratum.copies;
      double logScale = -Math.log(chances[stratum.draws]);
      // The mean of |cos| is 2/π, where the scores differ.
      logTypical += stratum.copies * (logScale + stratum.classes() * Math.log(2 / Math.PI));
      logLargest += stratum.copies * Math.log1p(TYPICAL_ERROR * Math.exp(logScale));
    }
    boolean accurate = TYPICAL_ERROR * Math.exp(logTypical) < tolerance && logLargest < LOG_RANGE;
    return accurate
        ? PASS_COST * passes * frequencies + TABLE_COST * units
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double rounding() {
    return 0;
  }

  @Override
  public double turns(long j) {
    return Phasor.fraction(j, twiceShift, 2 * period);
  }

  @Override
  public void evaluate(long j, double[] real, double[] imaginary, double[] bounds) {
    Arrays.fill(re, 1);
    Arrays.fill(im, 0);
    Arrays.fill(errors, 0);
    Arrays.fill(moduli, 1);
    for (Factors factors : strata) {
      factors.evaluate(j);
      for (int copy = 0; copy < factors.stratum.copies; copy++) {
        multiplyByStratum();
      }
    }
    for (int f = 0; f < BLOCK; f++) {
      real[f] = re[f];
      imaginary[f] = im[f];
      // The bounds have rounding errors of their own.
      bounds[f] = 1.001 * errors[f] + UNDERFLOW;
    }
  }

  private void multiplyByStratum() {
    modulus(scratch, stratumRe, stratumIm);
    accumulate(scratch, 1, stratumErrors);
    for (int f = 0; f < BLOCK; f++) {
      errors[f] = errors[f] * scratch[f] + moduli[f] * stratumErrors[f];
    }
    multiply(moduli, scratch);
    System.arraycopy(re, 0, scratch, 0, BLOCK);
    cross(re, stratumRe, -1, im, stratumIm);
    cross(im, stratumRe, 1, scratch, stratumIm);
  }

  // The chance that fair coins draw each number of a stratum's units.
  private static double[] chances(Stratum stratum) {
    double[] chances = new double[stratum.size + 1];
    chances[0] = Math.scalb(1.0, -stratum.size);
    for (int drawn = 1; drawn < chances.length; drawn++) {
      chances[drawn] = chances[drawn - 1] * (chances.length - drawn) / drawn;
    }
    return chances;
  }

  // The fewest values of ω, an even number, at which the aliasing is within the tolerance.
  private static int nodes(double[] chances, int draws, double tolerance) {
    int nodes = (chances.length - draws + 1) & -2;
    while (nodes > 2 && aliasing(chances, draws, nodes - 2) <= tolerance) {
      nodes -= 2;
    }
    return nodes;
  }

  private static double aliasing(double[] chances, int draws, int nodes) {
    double sum = 0;
    for (int drawn = draws % nodes; drawn < chances.length; drawn += nodes) {
      sum += drawn == draws ? 0 : chances[drawn];
    }
    return sum / chances[draws];
  }

  /** One stratum's units in pairs, and last the odd one if there is one. */
  private final class Factors {
    final Stratum stratum;
    private final int nodes;
    private final double scale;
    private final double floor;
    private final float partError;
    private final BlockWave[] sums;
    private final BlockWave[] differences;

    /** For the block: each pair's fixed half, and the phase of the other at its first frequency. */
    private final float[][] fixed;

    private final double[] phases;

    Factors(Stratum stratum, long centre, double tolerance) {
      this.stratum = stratum;
      double[] chances = chances(stratum);
      nodes = nodes(chances, stratum.draws, tolerance);
      scale = 1 / (chances[stratum.draws] * nodes);
      floor = aliasing(chances, stratum.draws, nodes) + UNDERFLOW;
      long[] q = stratum.people(stratum.size);
      sums = new BlockWave[(q.length + 1) / 2];
      differences = new BlockWave[q.length / 2];
      for (int p = 0; p < sums.length; p++) {
        long first = q[2 * p] - centre;
        long second = p < differences.length ? q[2 * p + 1] - centre : 0;
        sums[p] = new BlockWave(first + second, 2 * period, 1, BLOCK);
        if (p < differences.length) {
          differences[p] = new BlockWave(first - second, 2 * period, 1, BLOCK);
        }
      }
      fixed = new float[differences.length][BLOCK];
      phases = new double[2 * sums.length];
      int longestPart = (sums.length + PARTS - 1) / PARTS;
      partError = (float) (FACTOR_ROUNDINGS * ROUNDOFF * longestPart);
    }

    void evaluate(long j) {
      for (int p = 0; p < sums.length; p++) {
        sums[p].moveTo(j, phasor);
        phases[2 * p] = phasor.cos();
        phases[2 * p + 1] = phasor.sin;
        if (p < differences.length) {
          differences[p].moveTo(j, phasor);
          wave(fixed[p], (float) (phasor.cos() / 2), (float) (phasor.sin / 2), differences[p]);
        }
      }
      Arrays.fill(stratumRe, 0);
      Arrays.fill(stratumIm, 0);
      Arrays.fill(stratumErrors, 0);
      for (int node = 0; node < nodes / 2; node++) {
        multiplyParts(node);
        add(atOmega, node);
        add(opposite, node + nodes / 2);
      }
      // The sums over ω, and the product with the other strata, round as well.
      double roundings = (nodes + 16) * ROUNDOFF / PARTS;
      affine(stratumErrors, (float) (scale * (partError + roundings)), (float) floor);
    }

    private void multiplyParts(int node) {
      for (int part = 0; part < PARTS; part++) {
        Arrays.fill(atOmega[part], 1);
        Arrays.fill(opposite[part], 1);
      }
      phasor.set((double) node / nodes);
      for (int p = 0; p < sums.length; p++) {
        boolean paired = p < differences.length;
        if (!paired) {
          phasor.set(0.5 * node / nodes);
        }
        double cos = phases[2 * p] * phasor.cos() - phases[2 * p + 1] * phasor.sin;
        double sin = phases[2 * p] * phasor.sin + phases[2 * p + 1] * phasor.cos();
        float[] here = atOmega[p % PARTS];
        float[] there = opposite[p % PARTS];
        if (paired) {
          multiplyPair(here, there, fixed[p], (float) (cos / 2), (float) (sin / 2), sums[p]);
        } else {
          wave(scratch, (float) cos, (float) sin, sums[p]);
          multiply(here, scratch);
          wave(scratch, (float) -sin, (float) cos, sums[p]);
          multiply(there, scratch);
        }
      }
    }

    private void add(float[][] parts, int node) {
      // An error in one part is multiplied by the other two.
      for (int part = 0; part < PARTS; part++) {
        addErrors(stratumErrors, parts[part], parts[(part + 1) % PARTS], partError);
      }
      phasor.set((double) (node * (stratum.size - 2 * stratum.draws)) / (2 * nodes));
      float cos = (float) (scale * phasor.cos());
      float sin = (float) (scale * phasor.sin);
      addProduct(stratumRe, stratumIm, cos, sin, parts[0], parts[1], parts[2]);
    }
  }

  // Each loop below is kept short, because the JIT vectorises no others.
  private static void multiplyPair(
      float[] here, float[] there, float[] fixed, float cos, float sin, BlockWave wave) {
    float[] cosines = wave.cosines;
    float[] sines = wave.sines;
    for (int f = 0; f < here.length; f++) {
      float half = fixed[f];
      float moving = cos * cosines[f] - sin * sines[f];
      float first = here[f] * (half + moving);
      float second = there[f] * (half - moving);
      here[f] = first;
      there[f] = second;
    }
  }

  private static void wave(float[] out, float cos, float sin, BlockWave wave) {
    float[] cosines = wave.cosines;
    float[] sines = wave.sines;
    for (int f = 0; f < out.length; f++) {
      out[f] = cos * cosines[f] - sin * sines[f];
    }
  }

  private static void addErrors(float[] sum, float[] a, float[] b, float error) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += (Math.abs(a[f]) + error) * (Math.abs(b[f]) + error);
    }
  }

  private static void addProduct(
      float[] real, float[] imaginary, float cos, float sin, float[] a, float[] b, float[] c) {
    for (int f = 0; f < real.length; f++) {
      float product = a[f] * b[f] * c[f];
      float first = real[f] + cos * product;
      float second = imaginary[f] + sin * product;
      real[f] = first;
      imaginary[f] = second;
    }
  }

  private static void cross(float[] a, float[] b, float sign, float[] c, float[] d) {
    for (int f = 0; f < a.length; f++) {
      a[f] = a[f] * b[f] + sign * c[f] * d[f];
    }
  }

  private static void modulus(float[] out, float[] real, float[] imaginary) {
    for (int f = 0; f < out.length; f++) {
      out[f] = (float) Math.sqrt(real[f] * real[f] + imaginary[f] * imaginary[f]);
    }
  }

  private static void accumulate(float[] sum, float times, float[] terms) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += times * terms[f];
    }
  }

  private static void multiply(float[] product, float[] factor) {
    for (int f = 0; f < product.length; f++) {
      product[f] *= factor[f];
    }
  }

  private static void affine(float[] values, float times, float plus) {
    for (int f = 0; f < values.length; f++) {
      values[f] = times * values[f] + plus;
    }
  }
}
