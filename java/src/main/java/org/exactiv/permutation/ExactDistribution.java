package org.exactiv.permutation;

import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/** The distribution of T, the sum of the drawn scores over all strata. Thread-safe. */
public final class ExactDistribution {
  private final long least;
  private final double[] mass;

  private ExactDistribution(long least, double[] mass) {
    this.least = least;
    this.mass = mass;
  }

  /** The distribution for these urns. */
  public static ExactDistribution of(Urns urns, Work work) {
    long least = 0;
    double[] mass = {1};
    for (int s = 0; s < urns.draws().length; s++) {
      int from = urns.start()[s];
      int to = urns.start()[s + 1];
      int draws = urns.draws()[s];
      if (draws == 0) {
        continue;
      }
      long base = urns.scores()[from];
      double width = mass.length + (double) draws * (urns.scores()[to - 1] - base);
      int left = 0;
      for (int e = from; e < to; e++) {
        left += urns.counts()[e];
      }
      if (width * draws > 3e7 || width * draws * left > 2e10) {
        throw ExactivException.limit("The trial is too large for the exact distribution.");
      }
      least += base * draws;
      double[][] rows = new double[draws + 1][(int) width];
      System.arraycopy(mass, 0, rows[0], 0, mass.length);
      for (int e = from; e < to; e++) {
        int shift = (int) (urns.scores()[e] - base);
        for (int person = 0; person < urns.counts()[e]; person++, left--) {
          work.checkCancelled();
          for (int k = draws - 1; k >= Math.max(0, draws - left); k--) {
            double chance = (double) (draws - k) / left;
            for (int t = 0; t + shift < rows[k].length; t++) {
              rows[k + 1][t + shift] += chance * rows[k][t];
              rows[k][t] *= 1 - chance;
            }
          }
        }
      }
      mass = rows[draws];
    }
    return new ExactDistribution(least, mass);
  }

  /** P(T ≥ t). */
  public double atLeast(long t) {
    double sum = 0;
    for (int i = mass.length - 1; i >= 0 && least + i >= t; i--) {
      sum += mass[i];
    }
    return Math.min(1, sum);
  }

  /** P(T ≤ t). */
  public double atMost(long t) {
    double sum = 0;
    for (int i = 0; i < mass.length && least + i <= t; i++) {
      sum += mass[i];
    }
    return Math.min(1, sum);
  }
}
