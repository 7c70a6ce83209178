package org.exactiv.permutation.sieve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.work.Work;

/**
 * Rules out frequencies from an FFT of the bounds' weights on a coarse grid. Between two grid
 * points a distance h apart, Σw·exp(iθx) is within h²/8·Σw·(x − mean)² of its chord.
 *
 * <p>Bounds with few points share one FFT: a deficit is at least (W² − |H|²)/2W, which is a sum of
 * 1 − cos θd over the differences d between points, and such sums add.
 *
 * <p>Where only low frequencies are asked about, each weight is shared between the two nearest
 * multiples of a unit u. That moves exp(iθx) by at most (θu)²/8, and shortens the FFT u times.
 */
public final class GridSieve implements Sieve {
  private static final int MOST_POOLED_POINTS = 64;
  private static final int LARGEST_GRID = 1 << 23;
  private static final int LEVELS = 512;
  private static final int LEVELS_PER_NAT = 4;

  /** The largest θu, at which sharing the weights costs about 1% of them. */
  private static final double UNIT_ANGLE = 0.3;

  private final long unit;

  private final double highest;
  private final double depth;
  private final Work work;
  private final List<ModulusBound> pooled = new ArrayList<>();
  private final List<ModulusBound> separate = new ArrayList<>();
  private double pooledSquares;
  private double pooledStrength;
  private double pooledPairs;

  /** The number of grid points in a whole turn, or 0 if no grid would help. */
  private final int size;

  /** For angles up to the highest. The depth is the −log |φ| that would on average be enough. */
  public GridSieve(List<ModulusBound> bounds, double highest, double depth, Work work) {
    this.depth = depth;
    unit = Math.max(1, (long) (UNIT_ANGLE / highest));
    this.highest = highest;
    this.work = work;
    double available = 0;
    for (ModulusBound bound : bounds) {
      available += bound.points.length <= MOST_POOLED_POINTS ? pooledStrength(bound) : 0;
    }
    // Pooling gives up about half of a bound's strength.
    boolean plenty = bounds.size() > 8 && available > 1.3 * depth;
    for (ModulusBound bound : bounds) {
      int points = bound.points.length;
      boolean tiny = bounds.size() > 8 && bound.total < 1.01;
      if (points > MOST_POOLED_POINTS || !(plenty || tiny)) {
        separate.add(bound);
      } else if (pooledStrength(bound) > 0) {
        pooled.add(bound);
        pooledSquares += bound.copies * bound.slope * bound.squares;
        pooledStrength += pooledStrength(bound);
        pooledPairs += points * points / 2.0;
      }
    }
    size = separate.isEmpty() && pooled.isEmpty() ? 0 : chooseSize();
  }

  private static double pooledStrength(ModulusBound bound) {
    double deficit = (bound.total - bound.noise * bound.noise / bound.total) / 2;
    return Math.max(0, bound.copies * (bound.slope * deficit - bound.offset));
  }

  // The coarsest grid on which a typical frequency is ruled out with room to spare.
  private int chooseSize() {
    double curvature = pooledSquares;
    double weight = pooledStrength;
    for (ModulusBound bound : separate) {
      curvature += bound.copies * bound.squares;
      weight += bound.copies * bound.total;
    }
    double spread = Math.sqrt(curvature / weight);
    double noise = 3 / Math.sqrt(separate.size() + pooled.size());
    for (long grid = RealFft.sizeFor(2.5 * spread / (double) unit);
        grid <= LARGEST_GRID;
        grid *= 2) {
      double slack = slack(grid);
      double damping = pooledStrength * (1 - noise / 2) - slack * pooledSquares;
      for (ModulusBound bound : separate) {
        double deficit = bound.likelyDeficit(0.7 + noise / 2);
        damping -= bound.averagedLogBound(deficit - slack * bound.squares);
      }
      boolean finest = slack * spread * spread < 0.012;
      if (damping > depth + 2 || (finest && damping > 0.7 * depth)) {
        return (int) grid;
      }
      if (finest) {
        break;
      }
    }
    return 0;
  }

  private double slack(long grid) {
    double step = Phasor.RADIANS / (double) grid / (double) unit;
    return step * step / 8;
  }

  // The cells that reach the highest frequency, with one to spare for rounding.
  private int cells() {
    return (int) Math.min(size / 2.0, 2 + highest / Phasor.RADIANS * size * (double) unit);
  }

  // The share of a weight that may be lost to the unit and to rounding.
  private double blur() {
    double angle = unit == 1 ? 0 : Phasor.RADIANS * cells() / size;
    return angle * angle / 8 + 1e-9;
  }

  private void place(RealFft fft, double[] grid, long point, double weight) {
    long below = Math.floorDiv(point, unit);
    double share = (double) (point - below * unit) / (double) unit;
    fft.add(grid, below, (1 - share) * weight);
    fft.add(grid, below + 1, share * weight);
  }

  @Override
  public double cost(Frequencies frequencies) {
    if (size == 0) {
      return Double.POSITIVE_INFINITY;
    }
    int transforms = separate.size() + (pooled.isEmpty() ? 0 : 1);
    return transforms * (RealFft.cost(size) + 10_000) + 6.0 * cells() + 3 * pooledPairs;
  }

  @Override
  public Result sift(Frequencies frequencies, InversionWeights inversion, double allowance) {
    Work.requireMemory(24.0 * size, "The exact distribution");
    double[] dampings = dampings();
    double[] masses = new double[LEVELS];
    forEachCell(
        frequencies,
        (cell, from, to) ->
            masses[level(dampings[cell])] += inversion.at(from) * (to - from + 1.0));
    double error = 0;
    int level = LEVELS;
    for (; level > 0; level--) {
      double mass = masses[level - 1];
      double part = mass == 0 ? 0 : mass * Math.exp((1.0 - level) / LEVELS_PER_NAT);
      if (error + part > allowance) {
        break;
      }
      error += part;
    }
    int least = level;
    Frequencies kept = new Frequencies(frequencies.period);
    forEachCell(
        frequencies,
        (cell, from, to) -> {
          if (level(dampings[cell]) < least) {
            kept.add(from, to);
          }
        });
    return new Result(kept, error);
  }

  private static int level(double damping) {
    return Math.max(0, Math.min(LEVELS - 1, (int) (damping * LEVELS_PER_NAT)));
  }

  /** Visits the frequencies that lie in one cell of the grid. */
  private interface CellVisitor {
    void visit(int cell, long from, long to);
  }

  private void forEachCell(Frequencies frequencies, CellVisitor visitor) {
    double width = (double) frequencies.period / size / (double) unit;
    for (int run = 0; run < frequencies.runs(); run++) {
      long from = frequencies.from(run);
      long last = frequencies.to(run);
      for (int cell = Math.min(cells() - 1, (int) ((double) from / width)); from <= last; cell++) {
        long to = Math.min(last, (long) ((cell + 1) * width));
        if (to >= from) {
          visitor.visit(cell, from, to);
          from = to + 1;
        }
      }
    }
  }

  // A lower bound on −log |φ| in each cell.
  private double[] dampings() {
    RealFft fft = new RealFft(size);
    double[] grid = new double[size];
    double[] dampings = new double[cells()];
    if (!pooled.isEmpty()) {
      addPooled(fft, grid, dampings);
    }
    for (ModulusBound bound : separate) {
      work.checkCancelled();
      Arrays.fill(grid, 0);
      for (int i = 0; i < bound.points.length; i++) {
        place(fft, grid, bound.points[i], bound.weights[i]);
      }
      fft.transform(grid);
      double[] logs = new double[LEVELS + 1];
      Arrays.fill(logs, 1);
      double step = bound.total / (size < 4096 ? LEVELS / 8 : LEVELS);
      double room = (bound.total * (1 - blur()) - slack(size) * bound.squares) / step;
      double left = bound.total * bound.total;
      for (int cell = 0; cell < dampings.length; cell++) {
        double re = RealFft.real(grid, cell + 1);
        double im = RealFft.imaginary(grid, cell + 1);
        double right = re * re + im * im;
        int steps = Math.max(0, (int) (room - Math.sqrt(Math.max(left, right)) / step));
        logs[steps] = logs[steps] > 0 ? bound.averagedLogBound(steps * step) : logs[steps];
        dampings[cell] -= logs[steps];
        left = right;
      }
    }
    return dampings;
  }

  private void addPooled(RealFft fft, double[] grid, double[] dampings) {
    double offset = 0;
    for (ModulusBound bound : pooled) {
      offset += bound.copies * bound.offset;
      for (int i = 0; i < bound.points.length; i++) {
        double scale = bound.copies * bound.slope * bound.weights[i] / bound.total;
        for (int k = 0; k < i; k++) {
          place(fft, grid, bound.points[i] - bound.points[k], scale * bound.weights[k]);
        }
      }
    }
    fft.transform(grid);
    double room = RealFft.real(grid, 0) * (1 - blur()) - slack(size) * pooledSquares - offset;
    for (int cell = 0; cell < dampings.length; cell++) {
      double peak = Math.max(RealFft.real(grid, cell), RealFft.real(grid, cell + 1));
      dampings[cell] = Math.max(0, room - peak);
    }
  }
}
