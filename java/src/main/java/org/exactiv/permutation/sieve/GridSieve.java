package org.exactiv.permutation.sieve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.work.Work;

/**
 * Rules out frequencies from an FFT of the bounds' weights on a coarse {@link AngleGrid}.
 *
 * <p>Bounds with few points share one FFT: a deficit is at least (W² − |H|²)/2W, which is a sum of
 * 1 − cos θd over the differences d between points, and such sums add.
 */
public final class GridSieve implements Sieve {
  private static final int MOST_POOLED_POINTS = 64;

  /** A bound is looked up at so many equally spaced deficits. */
  private static final int STEPS = 512;

  private final double depth;
  private final Work work;
  private final List<ModulusBound> pooled = new ArrayList<>();
  private final List<ModulusBound> separate = new ArrayList<>();
  private double pooledSquares;
  private double pooledStrength;
  private double pooledPairs;

  /** Too large to fit if no grid would help. */
  private final AngleGrid grid;

  /** For angles up to the highest. The depth is the −log |φ| that would on average be enough. */
  public GridSieve(List<ModulusBound> bounds, double highest, double depth, Work work) {
    this.depth = depth;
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
    grid = separate.isEmpty() && pooled.isEmpty() ? AngleGrid.NONE : chooseGrid(highest);
  }

  private static double pooledStrength(ModulusBound bound) {
    double deficit = (bound.total - bound.noise * bound.noise / bound.total) / 2;
    return Math.max(0, bound.copies * (bound.slope * deficit - bound.offset));
  }

  // The coarsest grid on which a typical frequency is ruled out with room to spare.
  private AngleGrid chooseGrid(double highest) {
    double curvature = pooledSquares;
    double weight = pooledStrength;
    for (ModulusBound bound : separate) {
      curvature += bound.copies * bound.squares;
      weight += bound.copies * bound.total;
    }
    double spread = Math.sqrt(curvature / weight);
    double noise = 3 / Math.sqrt(separate.size() + pooled.size());
    AngleGrid tried = AngleGrid.within(Phasor.RADIANS / 2.5 / spread, highest);
    for (; tried.fits(); tried = tried.doubled()) {
      double slack = tried.slack();
      double damping = pooledStrength * (1 - noise / 2) - slack * pooledSquares;
      for (ModulusBound bound : separate) {
        double deficit = bound.likelyDeficit(0.7 + noise / 2);
        damping -= bound.averagedLogBound(deficit - slack * bound.squares);
      }
      boolean finest = slack * spread * spread < 0.012;
      if (damping > depth + 2 || (finest && damping > 0.7 * depth)) {
        return tried;
      }
      if (finest) {
        break;
      }
    }
    return AngleGrid.NONE;
  }

  @Override
  public double cost(Frequencies frequencies) {
    if (!grid.fits()) {
      return Double.POSITIVE_INFINITY;
    }
    int transforms = separate.size() + (pooled.isEmpty() ? 0 : 1);
    return transforms * (RealFft.cost(grid.size()) + 10_000) + 6.0 * grid.cells() + 3 * pooledPairs;
  }

  @Override
  public Result sift(Frequencies frequencies, InversionWeights inversion, double allowance) {
    return grid.sift(dampings(), frequencies, inversion, allowance);
  }

  // A lower bound on −log |φ| in each cell.
  private double[] dampings() {
    RealFft fft = grid.fft();
    double[] values = new double[grid.size()];
    double[] dampings = pooled.isEmpty() ? new double[grid.cells()] : ofPooled(fft, values);
    for (ModulusBound bound : separate) {
      work.checkCancelled();
      Arrays.fill(values, 0);
      for (int i = 0; i < bound.points.length; i++) {
        grid.place(fft, values, bound.points[i], bound.weights[i]);
      }
      fft.transform(values);
      double[] logs = new double[STEPS + 1];
      Arrays.fill(logs, 1);
      double step = bound.total / (grid.size() < 4096 ? STEPS / 8 : STEPS);
      double room = (bound.total * (1 - grid.blur()) - grid.slack() * bound.squares) / step;
      double left = bound.total * bound.total;
      for (int cell = 0; cell < dampings.length; cell++) {
        double re = RealFft.real(values, cell + 1);
        double im = RealFft.imaginary(values, cell + 1);
        double right = re * re + im * im;
        int steps = Math.max(0, (int) (room - Math.sqrt(Math.max(left, right)) / step));
        logs[steps] = logs[steps] > 0 ? bound.averagedLogBound(steps * step) : logs[steps];
        dampings[cell] -= logs[steps];
        left = right;
      }
    }
    return dampings;
  }

  private double[] ofPooled(RealFft fft, double[] values) {
    double offset = 0;
    for (ModulusBound bound : pooled) {
      offset += bound.copies * bound.offset;
      for (int i = 0; i < bound.points.length; i++) {
        double scale = bound.copies * bound.slope * bound.weights[i] / bound.total;
        for (int k = 0; k < i; k++) {
          grid.place(fft, values, bound.points[i] - bound.points[k], scale * bound.weights[k]);
        }
      }
    }
    fft.transform(values);
    double total = RealFft.real(values, 0) * (1 - grid.blur());
    return grid.roomBelow(total - grid.slack() * pooledSquares - offset, values);
  }
}
