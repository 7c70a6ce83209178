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

  private final Shape shape;
  private final long period;
  private final RealFft fft;
  private final double[] grid;

  /** The grid in its natural order, in which a spline's points share lines of the cache. */
  private final double[] inOrder;

  /** Where the FFT wants each point of the grid, and as many more as a spline reaches past it. */
  private final int[] places;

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
      double rounding = 2 * RealFft.error(2 * size) + (12.0 * order + 64) * 0x1p-53;
      return 1.5 * Math.pow(ALIAS, order)
          + rounding * Math.pow(GROWTH, order)
          + 8.0 * size * 0x1p-53;
    }

    /** The cost of spreading so many points, and then of so many bands. */
    public double cost(double points, double bands) {
      return points * order * order
          + bands * (points * (1.5 * order + 20) + 0.65 * RealFft.cost(2.0 * size));
    }
  }

  /** Weighted points, and how each is shared out: from a first point of the grid on. */
  public record Spread(long[] points, int[] firsts, double[] shares) {}

  public NonuniformFft(Shape shape, long period) {
    this.shape = shape;
    this.period = period;
    fft = new RealFft(2 * shape.size);
    grid = new double[2 * shape.size];
    places = new int[shape.size + shape.order];
    inOrder = new double[2 * places.length];
    Arrays.setAll(places, t -> fft.place(2L * t));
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
    for (int i = 0; i < points.length; i++) {
      double place = Phasor.fraction(1, points[i], period) * shape.size;
      double below = Math.floor(place);
      firsts[i] = ((int) below + 1 - order / 2) & (shape.size - 1);
      shares[i * order] = weights[i];
      raiseSpline(shares, i * order, place - below);
    }
    return new Spread(points, firsts, shares);
  }

  // De Boor's recurrence, whose terms are all positive.
  private void raiseSpline(double[] shares, int from, double offset) {
    for (int degree = 1; degree < shape.order; degree++) {
      double scale = 1.0 / degree;
      double carried = 0;
      double ahead = 1;
      double behind = degree - 1;
      for (int at = from; at < from + degree; at++, ahead++, behind--) {
        double share = scale * shares[at];
        shares[at] = carried + (ahead - offset) * share;
        carried = (behind + offset) * share;
      }
      shares[from + degree] = carried;
    }
  }

  /** Writes the sums for the band that starts at frequency j. */
  public void transform(Spread spread, long j, double[] re, double[] im) {
    int half = gains.length / 2;
    for (int i = 0; i < spread.points.length; i++) {
      phasor.set(Phasor.fraction(j + half, spread.points[i], period));
      add(spread.shares, i * shape.order, 2 * spread.firsts[i]);
    }
    Arrays.fill(grid, 0);
    for (int t = 0; t < places.length; t++) {
      if (inOrder[2 * t] != 0 || inOrder[2 * t + 1] != 0) {
        grid[places[t]] += inOrder[2 * t];
        grid[places[t] + 1] += inOrder[2 * t + 1];
      }
    }
    Arrays.fill(inOrder, 0);
    fft.transformComplex(grid);
    for (int f = 0; f < gains.length; f++) {
      int at = 2 * ((f - half) & (shape.size - 1));
      re[f] = gains[f] * grid[at];
      im[f] = gains[f] * grid[at + 1];
    }
  }

  private void add(double[] shares, int from, int first) {
    double cos = phasor.cos();
    double sin = phasor.sin;
    for (int t = 0; t < shape.order; t++) {
      double share = shares[from + t];
      inOrder[first + 2 * t] += cos * share;
      inOrder[first + 2 * t + 1] += sin * share;
    }
  }
}
