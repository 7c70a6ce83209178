package org.exactiv.numeric;

import java.util.Arrays;

/**
 * Σ w·exp(2πi·j·x/period) over any whole numbers x, for a band of consecutive j at a time.
 *
 * <p>Each weight is turned to the middle of the band, and shared among the nearest points of a grid
 * by a B-spline of order r. By Poisson's formula, the grid's transform at ξ turns for each point is
 * the wanted sum times sinc(πξ)ʳ, plus aliases of at most |ξ/(ξ + l)|ʳ times as much, for each
 * whole l ≠ 0. For one thread.
 */
public final class NonuniformFft {
  /** The share of the grid's frequencies that make up a band. */
  private static final double BAND = 5.0 / 8;

  /** The nearest alias at the ends of the band, for each order of the spline. */
  private static final double ALIAS = BAND / (2 - BAND);

  /** What dividing by the sinc there does to an error, for each order. */
  private static final double GROWTH = Math.PI * BAND / 2 / Math.sin(Math.PI * BAND / 2);

  /** Past this, rounding grows faster than the aliases fall. */
  private static final int HIGHEST_ORDER = 32;

  /** The splines of so many points are raised together. */
  private static final int BATCH = 128;

  private final Shape shape;
  private final long period;
  private final MatrixFft fft;

  /** The grid, and as many more points as a spline reaches past it. */
  private final double[] gridRe;

  private final double[] gridIm;

  /** By place in the band, the reciprocal of the spline's transform. */
  private final double[] gains;

  private final Phasor phasor = new Phasor();

  /**
   * What fixes the cost and the accuracy.
   *
   * @param size that of the grid: a power of two
   * @param order that of the spline: even
   */
  public record Shape(int size, int order) {
    /** The least order with so small an {@link #error}, or else the highest. */
    public static Shape of(int size, double error) {
      int order = 4;
      while (order < HIGHEST_ORDER && new Shape(size, order).error() > error) {
        order += 2;
      }
      return new Shape(size, order);
    }

    /** The number of frequencies in a band. */
    public int band() {
      return (int) (BAND * size);
    }

    /** Bounds the error of each sum, as a share of Σ|w|. */
    public double error() {
      // The other aliases add less than half to the nearest. A rounded place shifts the phase.
      double rounding = MatrixFft.error(size) + (12.0 * order + 64) * 0x1p-53;
      return 1.5 * Math.pow(ALIAS, order)
          + rounding * Math.pow(GROWTH, order)
          + 8.0 * size * 0x1p-53;
    }

    /** The cost of spreading so many points, and then of so many bands. */
    public double cost(double points, double bands) {
      return 0.5 * points * order * order
          + bands * (points * (1.5 * order + 20) + MatrixFft.cost(size));
    }
  }

  /** Weighted points, and how each is shared out: from a first point of the grid on. */
  public record Spread(long[] points, int[] firsts, double[] shares) {}

  public NonuniformFft(Shape shape, long period) {
    this.shape = shape;
    this.period = period;
    fft = new MatrixFft(shape.size);
    gridRe = new double[shape.size + shape.order];
    gridIm = new double[gridRe.length];
    gains = new double[shape.band()];
    int half = gains.length / 2;
    gains[half] = 1;
    for (int f = 1; f <= half; f++) {
      phasor.set(0.5 * f / shape.size);
      double reciprocal = Math.PI * f / shape.size / phasor.sin;
      double gain = 1;
      for (int i = 0; i < shape.order; i += 2) {
        gain *= reciprocal * reciprocal;
      }
      gains[half - f] = gain;
      gains[(half + f) % gains.length] = gain;
    }
  }

  /** Prepares the points for any number of bands. */
  public Spread spread(long[] points, int[] weights) {
    int order = shape.order;
    int[] firsts = new int[points.length];
    double[] shares = new double[points.length * order];
    double[] offsets = new double[BATCH];
    double[][] batch = new double[order][BATCH];
    for (int from = 0; from < points.length; from += BATCH) {
      int count = Math.min(BATCH, points.length - from);
      for (int i = 0; i < count; i++) {
        double place = Phasor.fraction(1, points[from + i], period) * shape.size;
        double below = Math.floor(place);
        firsts[from + i] = ((int) below + 1 - order / 2) & (shape.size - 1);
        offsets[i] = place - below;
        batch[0][i] = weights[from + i];
      }
      raiseSplines(batch, offsets);
      for (int t = 0; t < order; t++) {
        for (int i = 0; i < count; i++) {
          shares[(from + i) * order + t] = batch[t][i];
        }
      }
    }
    return new Spread(points, firsts, shares);
  }

  // De Boor's recurrence, whose terms are all positive.
  private static void raiseSplines(double[][] shares, double[] offsets) {
    for (int degree = 1; degree < shares.length; degree++) {
      double[] carried = shares[degree];
      Arrays.fill(carried, 0);
      for (int t = 0; t < degree; t++) {
        split(shares[t], carried, offsets, 1.0 / degree, t + 1, degree - 1 - t);
      }
    }
  }

  private static void split(
      double[] shares,
      double[] carried,
      double[] offsets,
      double scale,
      double ahead,
      double behind) {
    for (int i = 0; i < shares.length; i++) {
      double share = scale * shares[i];
      shares[i] = carried[i] + (ahead - offsets[i]) * share;
      carried[i] = (behind + offsets[i]) * share;
    }
  }

  /** Writes the sums for the band that starts at frequency j, to arrays as long as a band. */
  public void transform(Spread spread, long j, double[] re, double[] im) {
    int half = gains.length / 2;
    for (int i = 0; i < spread.points.length; i++) {
      phasor.set(Phasor.fraction(j + half, spread.points[i], period));
      add(spread.shares, i * shape.order, spread.firsts[i]);
    }
    for (int t = shape.size; t < gridRe.length; t++) {
      gridRe[t - shape.size] += gridRe[t];
      gridIm[t - shape.size] += gridIm[t];
      gridRe[t] = 0;
      gridIm[t] = 0;
    }
    fft.transform(gridRe, gridIm);
    fft.read(-half, re, im);
    for (int f = 0; f < gains.length; f++) {
      re[f] *= gains[f];
      im[f] *= gains[f];
    }
  }

  private void add(double[] shares, int from, int first) {
    double cos = phasor.cos();
    double sin = phasor.sin;
    for (int t = 0; t < shape.order; t++) {
      double share = shares[from + t];
      gridRe[first + t] += cos * share;
      gridIm[first + t] += sin * share;
    }
  }
}
