package org.exactiv.permutation.dense;

import static org.exactiv.permutation.dense.BlockTransform.BLOCK;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.exactiv.numeric.NonuniformFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Stratum;

/**
 * Power sums from a {@link NonuniformFft}, whose cost does not depend on how fine the lattice is.
 */
final class BandedPowerSums implements PowerSumSource {
  /** The least whose band is a whole number of blocks. */
  private static final int SMALLEST_GRID = 8 * BLOCK;

  /** A larger grid would leave the cache. */
  private static final int LARGEST_GRID = 1 << 15;

  private final NonuniformFft fft;
  private final int length;

  /** By stratum, and by m less one. */
  private final Band[][] bands;

  /** One sum over the band from a first frequency on. */
  private static final class Band {
    final NonuniformFft.Spread spread;
    final double[] re;
    final double[] im;
    long first = -1;

    Band(NonuniformFft.Spread spread, int length) {
      this.spread = spread;
      re = new double[length];
      im = new double[length];
    }
  }

  BandedPowerSums(Tilt tilt, List<NewtonSeries> series, long period, NonuniformFft.Shape shape) {
    fft = new NonuniformFft(shape, period);
    length = shape.band();
    bands = new Band[series.size()][];
    for (int s = 0; s < bands.length; s++) {
      TiltedStratum factor = tilt.factors.get(s);
      bands[s] = new Band[series.get(s).terms()];
      Arrays.setAll(bands[s], m -> new Band(spread(factor, m + 1), length));
    }
  }

  /** A larger grid spreads the points fewer times, but may hold frequencies that nobody wants. */
  static NonuniformFft.Shape shape(Tilt tilt, Frequencies frequencies, double error) {
    double points = (double) tilt.strata.classes() / tilt.strata.count();
    return IntStream.iterate(SMALLEST_GRID, size -> size <= LARGEST_GRID, size -> 2 * size)
        .mapToObj(size -> NonuniformFft.Shape.of(size, error))
        .min(
            Comparator.comparingDouble(
                shape -> shape.cost(points, (double) frequencies.blocks(shape.band()))))
        .orElseThrow();
  }

  static double cost(NewtonSeries series, Frequencies frequencies, NonuniformFft.Shape shape) {
    return series.terms()
        * shape.cost(series.stratum().classes(), (double) frequencies.blocks(shape.band()));
  }

  static double bytes(NewtonSeries series, NonuniformFft.Shape shape) {
    return series.terms()
        * (16.0 * shape.band() + 8.0 * (shape.order() + 2) * series.stratum().classes());
  }

  private NonuniformFft.Spread spread(TiltedStratum factor, int m) {
    Stratum stratum = factor.stratum();
    long[] points = new long[stratum.classes()];
    for (int e = 0; e < points.length; e++) {
      points[e] = m * (stratum.scores[e] - factor.centre());
    }
    return fft.spread(points, stratum.counts);
  }

  @Override
  public void fetch(int stratum, int m, long j, double[] re, double[] im) {
    Band band = bands[stratum][m - 1];
    int offset = (int) (j % length);
    if (band.first != j - offset) {
      band.first = j - offset;
      fft.transform(band.spread, band.first, band.re, band.im);
    }
    System.arraycopy(band.re, offset, re, 0, BLOCK);
    System.arraycopy(band.im, offset, im, 0, BLOCK);
  }
}
