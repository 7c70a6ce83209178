package org.exactiv.permutation.sieve;

import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.dense.BlockWave;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.work.Work;

/**
 * Rules out frequencies by evaluating the bounds at every so many of them. Between two that are h
 * apart, Σw·exp(iθx) is within h²/8·Σw·(x − mean)² of its chord. Unlike an FFT, a scan costs
 * nothing for the frequencies that it is not asked about, and it adds up the bounds as they come,
 * so it serves where they are only just small enough.
 */
public final class ScanSieve implements Sieve {
  /**
   * Cells that share one rotation of the points; the table of a few hundred points stays cached.
   */
  private static final int LONGEST_BLOCK = 511;

  /** A deficit of this much makes any frequency negligible. */
  private static final double AMPLE_DEFICIT = 100;

  /** The tables take 8 bytes for each point and cell of a block. */
  private static final int LARGEST_TABLE = 1 << 21;

  private final List<ModulusBound> bounds;
  private final Work work;
  private final int points;

  /** The width of a cell in radians, or 0 if the bounds are too weak. */
  private final double cellAngle;

  /** The depth is the −log |φ| that would on average be enough. */
  public ScanSieve(List<ModulusBound> bounds, double depth, Work work) {
    this.bounds = bounds;
    this.work = work;
    int count = 0;
    double typical = 0;
    double curvature = 0;
    double weight = 0;
    for (ModulusBound bound : bounds) {
      count += bound.points.length;
      typical -= bound.averagedLogBound(bound.total - bound.noise);
      curvature += bound.copies * bound.squares;
      weight += bound.copies * bound.total;
    }
    points = count;
    // The chords may use up a part of the strength that is to spare.
    double loss = Math.min(weight / 8, Math.max(weight / 50, (typical - depth) / 5));
    cellAngle = typical > depth && curvature > 0 ? Math.sqrt(8 * loss / curvature) : 0;
  }

  private long step(Frequencies frequencies) {
    double fitting = cellAngle * (double) frequencies.period / Phasor.RADIANS;
    return (long) Math.max(1, Math.min(fitting, (double) frequencies.period / 8));
  }

  private int block(double cells) {
    return (int)
        Math.max(
            1, Math.min(Math.min(LONGEST_BLOCK, LARGEST_TABLE / points), 2 * Math.sqrt(cells)));
  }

  @Override
  public double cost(Frequencies frequencies) {
    double cells = (double) frequencies.count() / (double) step(frequencies) + frequencies.runs();
    if (cellAngle == 0 || cells > CostedMethod.MAX_BYTES / 4) {
      return Double.POSITIVE_INFINITY;
    }
    double blocks = cells / block(cells) + frequencies.runs();
    return cells * (0.3 * points + 3 * bounds.size() + 4)
        + points * (25 * blocks + 4 * block(cells))
        + 1000.0 * bounds.size();
  }

  @Override
  public Result sift(Frequencies frequencies, InversionWeights inversion, double allowance) {
    long step = step(frequencies);
    CellGrades grades = new CellGrades(frequencies, step, inversion);
    Scan scan = new Scan(frequencies.period, step, block(grades.cells()));
    for (int run = 0; run < frequencies.runs(); run++) {
      for (long j = frequencies.from(run); j <= frequencies.to(run); j += step * scan.block) {
        work.checkCancelled();
        int length = (int) Math.min(scan.block, (frequencies.to(run) - j) / step + 1);
        scan.damp(j, length);
        for (int i = 0; i < length; i++) {
          grades.add(j + i * step, scan.dampings[i]);
        }
      }
    }
    return grades.sift(allowance);
  }

  /**
   * One pass, a block of cells at a time. Floats double the speed, and their error is allowed for.
   */
  private final class Scan {
    final int block;
    private final long period;
    private final long step;

    private final BlockWave[] waves = new BlockWave[points];

    /** By bound, −log |φ| at equally spaced deficits; NaN until it is needed. */
    private final float[][] curves = new float[bounds.size()][];

    private final float[] re;
    private final float[] im;
    final float[] dampings;
    private final Phasor phasor = new Phasor();

    Scan(long period, long step, int block) {
      this.period = period;
      this.step = step;
      this.block = block;
      re = new float[block + 1];
      im = new float[block + 1];
      dampings = new float[block];
      for (int b = 0, p = 0; b < curves.length; b++) {
        ModulusBound bound = bounds.get(b);
        curves[b] = new float[bound.total > 2 ? 128 : 32];
        Arrays.fill(curves[b], Float.NaN);
        for (long point : bound.points) {
          waves[p++] = new BlockWave(point - bound.points[0], period, step, block + 1);
        }
      }
    }

    /** Finds a lower bound on −log |φ| in each cell of the block that starts at frequency j. */
    void damp(long j, int length) {
      Arrays.fill(dampings, 0);
      for (int b = 0, p = 0; b < curves.length; b++) {
        ModulusBound bound = bounds.get(b);
        Arrays.fill(re, 0);
        Arrays.fill(im, 0);
        for (int i = 0; i < bound.points.length; i++, p++) {
          waves[p].moveTo(j, phasor);
          float cos = (float) (bound.weights[i] * phasor.cos());
          float sin = (float) (bound.weights[i] * phasor.sin);
          combine(re, cos, waves[p].cosines, -sin, waves[p].sines, length + 1);
          combine(im, sin, waves[p].cosines, cos, waves[p].sines, length + 1);
        }
        addDampings(bound, curves[b], length);
      }
    }

    private void addDampings(ModulusBound bound, float[] curve, int length) {
      double angle = step == 1 ? 0 : Phasor.RADIANS * (double) step / (double) period;
      double rounding = (bound.points.length + 8) * 0x1p-23 * bound.total;
      double spacing = Math.min(bound.total, AMPLE_DEFICIT) / curve.length;
      double room = (bound.total - rounding - angle * angle / 8 * bound.squares) / spacing;
      double scale = 1 / spacing;
      int left = (int) (room - scale * Math.sqrt(re[0] * re[0] + im[0] * im[0]));
      for (int i = 1; i <= length; i++) {
        int right = (int) (room - scale * Math.sqrt(re[i] * re[i] + im[i] * im[i]));
        int k = Math.max(0, Math.min(curve.length - 1, step == 1 ? left : Math.min(left, right)));
        if (Float.isNaN(curve[k])) {
          // The factor covers the rounding of the sum over bounds.
          curve[k] = (float) (-bound.averagedLogBound(k * spacing) * (1 - 0x1p-23 * curves.length));
        }
        dampings[i - 1] += curve[k];
        left = right;
      }
    }
  }

  private static void combine(float[] sum, float a, float[] x, float b, float[] y, int length) {
    for (int i = 0; i < length; i++) {
      sum[i] += a * x[i] + b * y[i];
    }
  }
}
