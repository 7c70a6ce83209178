package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Stratum;

/**
 * The untilted φ where each stratum draws a handful. One FFT gives a(θ), the transform of a single
 * draw, at every frequency. By Newton's identities that of i draws is φᵢ(θ) = Σ ±w·a(mθ)·φᵢ₋ₘ(θ),
 * with weights that add up to little more than 1, so that one bound on the rounding serves all.
 */
public final class NewtonTables implements BlockTransform {
  /** The work grows with the square of the draws, and past this many a sieve rules out more. */
  private static final int MOST_DRAWS = 12;

  /** With fewer scores than this for each FFT, a sum over them is quicker. */
  private static final int LEAST_CLASSES = 24;

  /** Past this, too few tails would reach full precision. */
  private static final double LARGEST_ERROR = 1e-12;

  /** For each frequency: the cost of fetching an a(mθ), and of one term of an identity. */
  private static final double FETCH_COST = 2.5;

  private static final double TERM_COST = 0.9;

  private final int period;
  private final long shift;
  private final double error;
  private final List<Stratum> strata;
  private final List<double[]> tables = new ArrayList<>();

  /** By m, a(mθ); and by i, φᵢ. */
  private final double[][] singleRe = new double[MOST_DRAWS + 1][];

  private final double[][] singleIm = new double[MOST_DRAWS + 1][];
  private final double[][] drawnRe = new double[MOST_DRAWS + 1][];
  private final double[][] drawnIm = new double[MOST_DRAWS + 1][];

  /** The period is a power of two. */
  public NewtonTables(Tilt tilt, long period) {
    this.period = Math.toIntExact(period);
    strata = tilt.strata.list();
    error = error(tilt, period);
    shift = tilt.factors.stream().mapToLong(NewtonTables::centres).sum();
    RealFft fft = new RealFft(this.period);
    for (Stratum stratum : strata) {
      double[] table = new double[this.period];
      for (int e = 0; e < stratum.classes(); e++) {
        fft.add(table, stratum.scores[e], stratum.counts[e]);
      }
      fft.transform(table);
      tables.add(table);
    }
    for (int i = strata.stream().mapToInt(s -> s.draws).max().orElse(0); i >= 0; i--) {
      singleRe[i] = new double[BLOCK];
      singleIm[i] = new double[BLOCK];
      drawnRe[i] = new double[BLOCK];
      drawnIm[i] = new double[BLOCK];
    }
  }

  private static long centres(TiltedStratum factor) {
    return factor.centre() * factor.stratum().draws * factor.stratum().copies;
  }

  /** Whether the strata are of this kind. The period should then be a power of two. */
  public static boolean suits(Tilt tilt) {
    List<Stratum> strata = tilt.strata.list();
    if (tilt.lambda != 0 || tilt.strata.classes() < (long) LEAST_CLASSES * strata.size()) {
      return false;
    }
    for (Stratum stratum : strata) {
      if (stratum.draws > MOST_DRAWS) {
        return false;
      }
    }
    return error(tilt, 1 << 20) < LARGEST_ERROR;
  }

  /** The cost of so many frequencies of a period; infinite if it does not suit. */
  public static double cost(Tilt tilt, long period, double frequencies) {
    double bytes = 8.0 * (double) period * (tilt.factors.size() + 1);
    if (Long.bitCount(period) != 1 || bytes > CostedMethod.MAX_BYTES / 2 || !suits(tilt)) {
      return Double.POSITIVE_INFINITY;
    }
    double cost = 0;
    for (Stratum stratum : tilt.strata.list()) {
      double terms = stratum.draws * (stratum.draws + 1) / 2.0 + stratum.copies;
      cost += RealFft.cost((double) period) + 2.0 * stratum.classes();
      cost += frequencies * (FETCH_COST * stratum.draws + TERM_COST * terms);
    }
    return cost;
  }

  // Every a and φ has a modulus of at most 1, so errors add, each times its weight.
  private static double error(Tilt tilt, long period) {
    double total = 0;
    for (Stratum stratum : tilt.strata.list()) {
      double[] errors = new double[stratum.draws + 1];
      for (int i = 1; i < errors.length; i++) {
        for (int m = 1; m <= i; m++) {
          double own = RealFft.error((int) period) + (8 + 4 * i) * ROUNDOFF;
          errors[i] += stratum.size * Math.abs(weight(stratum, i, m)) * (errors[i - m] + own);
        }
      }
      total += stratum.copies * (errors[stratum.draws] + 4 * ROUNDOFF);
    }
    return total;
  }

  // ±C(n, i − m)/(i·C(n, i)), which goes with the sum over all n people in place of their mean.
  private static double weight(Stratum stratum, int i, int m) {
    double weight = -1.0 / i;
    for (int drawn = i; drawn > i - m; drawn--) {
      weight *= -drawn / (stratum.size - drawn + 1.0);
    }
    return weight;
  }

  @Override
  public double rounding() {
    return error;
  }

  @Override
  public double turns(long j) {
    return Phasor.fraction(j, -shift, period);
  }

  @Override
  public void evaluate(long j, double[] re, double[] im, double[] errors) {
    Arrays.fill(re, 1);
    Arrays.fill(im, 0);
    Arrays.fill(errors, error);
    Arrays.fill(drawnRe[0], 1);
    for (int s = 0; s < strata.size(); s++) {
      Stratum stratum = strata.get(s);
      for (int i = 1; i <= stratum.draws; i++) {
        fetch(tables.get(s), j, i);
        draw(stratum, i);
      }
      for (int copy = 0; copy < stratum.copies; copy++) {
        multiply(re, im, drawnRe[stratum.draws], drawnIm[stratum.draws]);
      }
    }
  }

  private void fetch(double[] table, long j, int m) {
    for (int f = 0; f < BLOCK; f++) {
      int k = (int) ((j + f) * m & (period - 1));
      singleRe[m][f] = RealFft.real(table, k);
      singleIm[m][f] = RealFft.imaginary(table, k);
    }
  }

  private void draw(Stratum stratum, int i) {
    Arrays.fill(drawnRe[i], 0);
    Arrays.fill(drawnIm[i], 0);
    for (int m = 1; m <= i; m++) {
      double weight = weight(stratum, i, m);
      add(drawnRe[i], weight, singleRe[m], drawnRe[i - m], -weight, singleIm[m], drawnIm[i - m]);
      add(drawnIm[i], weight, singleRe[m], drawnIm[i - m], weight, singleIm[m], drawnRe[i - m]);
    }
  }

  private static void add(
      double[] sum, double one, double[] a, double[] b, double other, double[] c, double[] d) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += one * a[f] * b[f] + other * c[f] * d[f];
    }
  }

  private static void multiply(double[] re, double[] im, double[] byRe, double[] byIm) {
    for (int f = 0; f < re.length; f++) {
      double real = re[f] * byRe[f] - im[f] * byIm[f];
      im[f] = re[f] * byIm[f] + im[f] * byRe[f];
      re[f] = real;
    }
  }
}
