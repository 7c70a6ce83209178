package org.exactiv.permutation.dense;

import static org.exactiv.permutation.dense.BlockTransform.BLOCK;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Stratum;

/** Power sums from one FFT of each stratum, whose value at mθ is the mth sum at θ. */
final class LatticePowerSums implements PowerSumSource {
  /** For each frequency and sum. */
  private static final double FETCH_COST = 2.5;

  private final int period;
  private final List<double[]> tables = new ArrayList<>();

  /** The period is a power of two. */
  LatticePowerSums(Tilt tilt, long period) {
    this.period = Math.toIntExact(period);
    RealFft fft = new RealFft(this.period);
    for (TiltedStratum factor : tilt.factors) {
      Stratum stratum = factor.stratum();
      double[] table = new double[this.period];
      for (int e = 0; e < stratum.classes(); e++) {
        fft.add(table, stratum.scores[e] - factor.centre(), stratum.counts[e]);
      }
      fft.transform(table);
      tables.add(table);
    }
  }

  static double cost(NewtonSeries series, Frequencies frequencies) {
    return RealFft.cost((double) frequencies.period)
        + 2.0 * series.stratum().classes()
        + FETCH_COST * series.terms() * BLOCK * (double) frequencies.blocks(BLOCK);
  }

  @Override
  public void fetch(int stratum, int m, long j, double[] re, double[] im) {
    double[] table = tables.get(stratum);
    for (int f = 0; f < BLOCK; f++) {
      int k = (int) ((j + f) * m & (period - 1));
      re[f] = RealFft.real(table, k);
      im[f] = RealFft.imaginary(table, k);
    }
  }
}
