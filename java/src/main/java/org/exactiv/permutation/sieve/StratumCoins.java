package org.exactiv.permutation.sieve;

import java.util.Arrays;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.Phasor;

/**
 * The units of each stratum as coins, which bound −log |φ| by the line of a {@link ModulusBound}.
 * It holds no scores, and so serves any: an array has one for each unit.
 */
public final class StratumCoins {
  /** The size of a stratum up to which single precision is within {@link #ROUNDING}. */
  public static final int MOST_UNITS = 1000;

  /** The share of a weight that is set aside for rounding. */
  private static final double ROUNDING = 1e-4;

  /** A row of this many times the root of the points balances its set-up against its use. */
  private static final int ROW_FACTOR = 3;

  /** Moments bound the modulus while their second term is at most this share of the first. */
  private static final double MOST_CORRECTION = 0.2;

  private final int[] start;

  /** For each stratum, a coin's variance times the line's slope, and the line's offset. */
  private final double[] weights;

  private final double[] offsets;

  /** Stratum s draws draws[s] of the units start[s] until start[s + 1]. */
  public StratumCoins(int[] start, int[] draws) {
    this.start = start;
    weights = new double[draws.length];
    offsets = new double[draws.length];
    for (int s = 0; s < draws.length; s++) {
      double share = (double) draws[s] / size(s);
      double variance = share * (1 - share);
      if (variance > 0) {
        double logCount = Hypergeometric.logBinomial(draws[s], size(s), share);
        ModulusBound.Line line = ModulusBound.Line.ofCoins(size(s) * variance, logCount);
        weights[s] = line.slope() * variance;
        offsets[s] = line.offset();
      }
    }
  }

  /** About the bound on −log |φ| where the phases are as good as random. */
  public double strength() {
    double strength = 0;
    for (int s = 0; s < strata(); s++) {
      strength += Math.max(0, weights[s] * (size(s) - Math.sqrt(size(s))) - offsets[s]);
    }
    return strength;
  }

  /** A bound on −log |φ| at each of the frequencies 2πk/period, for k from 1 to the count. */
  public double[] dampings(double[] scores, double period, int count) {
    double[] dampings = new double[count];
    for (int s = 0; s < strata(); s++) {
      damp(s, scores, 1 / period, 1 / period, dampings);
    }
    return dampings;
  }

  int strata() {
    return weights.length;
  }

  int size(int stratum) {
    return start[stratum + 1] - start[stratum];
  }

  /** The most that a stratum's bound can lose at an angle, if Σ |Δq| is at most the travel. */
  double loss(int stratum, double angle, double travel) {
    return weights[stratum] * (angle * travel < size(stratum) ? angle * travel : size(stratum));
  }

  /** Σ |Δq| over a stratum. */
  double travel(int stratum, double[] from, double[] to) {
    double sum = 0;
    for (int unit = start[stratum]; unit < start[stratum + 1]; unit++) {
      sum += Math.abs(to[unit] - from[unit]);
    }
    return sum;
  }

  /** The standard deviation of the scores within strata. */
  double spread(double[] scores) {
    double squares = 0;
    double weight = 0;
    for (int s = 0; s < strata(); s++) {
      squares += weights[s] * squares(centred(s, scores));
      weight += weights[s] * size(s);
    }
    return Math.sqrt(squares / weight);
  }

  /**
   * Adds a stratum's bound to that of each cell, and returns the least of the totals.
   *
   * @param from the first cell's lower end, in turns for each unit of a score
   * @param width that of each cell, in the same unit
   */
  double damp(int stratum, double[] scores, double from, double width, double[] dampings) {
    double[] centred = centred(stratum, scores);
    double[] deficits = deficits(centred, from, width, dampings.length + 1);
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < dampings.length; cell++) {
      double deficit = deficits[cell] < deficits[cell + 1] ? deficits[cell] : deficits[cell + 1];
      double damping = weights[stratum] * (deficit - centred.length * ROUNDING) - offsets[stratum];
      dampings[cell] += damping > 0 ? damping : 0;
      least = dampings[cell] < least ? dampings[cell] : least;
    }
    return least;
  }

  /**
   * Lower bounds on n − |Σ exp(iθx)| at equally spaced angles, of which the lesser of two
   * neighbours holds between them.
   *
   * <p>It is at least Σ (1 − cos θ(x − y))/2n over all pairs, and so at least θ²·Σx²/2 − θ⁴·(Σx⁴/24
   * + (Σx²)²/8n), which is concave in θ². At larger angles the sum itself is found. Between two
   * that are a distance h apart, it is within h²/8·Σx² of its chord.
   */
  static double[] deficits(double[] centred, double from, double width, int points) {
    double squares = squares(centred);
    double fourths = 0;
    for (double x : centred) {
      fourths += x * x * x * x;
    }
    double quartic = fourths / 24 + squares * squares / (8 * centred.length);
    double top = Phasor.RADIANS * (from + width * (points - 1));
    if (top * top * quartic <= MOST_CORRECTION * squares / 2) {
      double[] deficits = new double[points];
      for (int point = 0; point < points; point++) {
        double angle = Phasor.RADIANS * (from + width * point);
        deficits[point] = angle * angle * (squares / 2 - angle * angle * quartic);
      }
      return deficits;
    }
    double step = Phasor.RADIANS * width;
    double room = centred.length - step * step / 8 * squares;
    double[] deficits = moduli(centred, from, width, points);
    for (int point = 0; point < points; point++) {
      deficits[point] = room - deficits[point];
    }
    return deficits;
  }

  private double[] centred(int stratum, double[] scores) {
    double[] centred = Arrays.copyOfRange(scores, start[stratum], start[stratum + 1]);
    double sum = 0;
    for (double score : centred) {
      sum += score;
    }
    double mean = sum / centred.length;
    for (int i = 0; i < centred.length; i++) {
      centred[i] -= mean;
    }
    return centred;
  }

  private static double squares(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value * value;
    }
    return sum;
  }

  // |Σ exp(iθx)| at equally spaced angles. They are laid out in rows, each a turn of the first.
  private static double[] moduli(double[] scores, double from, double width, int points) {
    int length = Math.min(points, ROW_FACTOR * (int) Math.sqrt(points));
    int rows = (points + length - 1) / length;
    float[][] re = new float[rows][length];
    float[][] im = new float[rows][length];
    float[] cosines = new float[length + length % 2];
    float[] sines = new float[cosines.length];
    Phasor phasor = new Phasor();
    for (double x : scores) {
      fillRow(phasor, width * x, cosines, sines);
      for (int row = 0; row < rows; row++) {
        phasor.set((from + width * row * length) * x);
        addTurned((float) phasor.cos(), (float) phasor.sin, cosines, sines, re[row], im[row]);
      }
    }
    double[] moduli = new double[points];
    for (int row = 0, point = 0; row < rows; row++) {
      for (int i = 0; i < length && point < points; i++) {
        moduli[point++] = Math.sqrt(re[row][i] * re[row][i] + im[row][i] * im[row][i]);
      }
    }
    return moduli;
  }

  private static void fillRow(Phasor phasor, double turns, float[] cosines, float[] sines) {
    phasor.set(turns);
    double stepCos = phasor.cos();
    double stepSin = phasor.sin;
    double twiceCos = (stepCos - stepSin) * (stepCos + stepSin);
    double twiceSin = 2 * stepCos * stepSin;
    double cos = 1;
    double sin = 0;
    // Each turn has to wait for the one before, so it gives two entries.
    for (int i = 0; i < cosines.length; i += 2) {
      cosines[i] = (float) cos;
      sines[i] = (float) sin;
      cosines[i + 1] = (float) (cos * stepCos - sin * stepSin);
      sines[i + 1] = (float) (cos * stepSin + sin * stepCos);
      double turned = cos * twiceCos - sin * twiceSin;
      sin = cos * twiceSin + sin * twiceCos;
      cos = turned;
    }
  }

  private static void addTurned(
      float cos, float sin, float[] cosines, float[] sines, float[] re, float[] im) {
    for (int i = 0; i < re.length; i++) {
      re[i] += cos * cosines[i] - sin * sines[i];
    }
    for (int i = 0; i < im.length; i++) {
      im[i] += cos * sines[i] + sin * cosines[i];
    }
  }
}
