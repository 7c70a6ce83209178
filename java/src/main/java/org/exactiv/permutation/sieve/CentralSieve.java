package org.exactiv.permutation.sieve;

import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.SmallStratum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;

/**
 * Rules out the shoulder of the central peak from moments alone, by 1 − cos x ≥ x²/2 − x⁴/24. That
 * turns each stratum's bound into −log |φ| ≥ aθ² − bθ⁴ − c, which is concave in θ² and so is least
 * at an end of any interval.
 */
public final class CentralSieve {
  private static final int TERMS = 6;

  /** For each stratum, a, b and c of two bounds, times its copies. */
  private final double[] terms;

  private final double sd;

  public CentralSieve(Tilt tilt) {
    List<TiltedStratum> factors = tilt.factors;
    sd = tilt.sd;
    terms = new double[TERMS * factors.size()];
    for (int s = 0; s < factors.size(); s++) {
      TiltedStratum factor = factors.get(s);
      Stratum stratum = factor.stratum();
      int at = TERMS * s;
      if (factor instanceof SmallStratum || tilt.lambda == 0) {
        // |φ|² is the mean cosine of the difference of two independent draws.
        double span = (double) stratum.span;
        terms[at] = stratum.copies * factor.variance() / 2;
        terms[at + 1] = terms[at] * span * span / 12;
        if (factor instanceof SmallStratum && tilt.lambda == 0) {
          double fourths = stratum.fourthMoment() + 3 * factor.variance() * factor.variance();
          terms[at + 1] = Math.min(terms[at + 1], stratum.copies * fourths / 24);
        }
      }
      if (stratum.size >= 12 && stratum.draws >= 3) {
        // The deficit is at least (V² − |H|²)/2V, a sum of 1 − cos over pairs of people.
        PoissonSampling coins = factor.coins();
        ModulusBound.Line line = ModulusBound.Line.ofCoins(coins.variance, factor.logRightCount());
        double slope = stratum.copies * line.slope();
        double fourths = coins.fourths + 3 * coins.squares * coins.squares / coins.variance;
        terms[at + 3] = slope * coins.squares / 2;
        terms[at + 4] = slope * fourths / 24;
        terms[at + 5] = stratum.copies * line.offset();
      }
    }
  }

  /** Sifts all the frequencies of a period. */
  public Sieve.Result sift(long period, InversionWeights inversion, double allowance) {
    long last = inversion.last;
    double unit = Phasor.RADIANS / (double) period;
    long from = 1 + (long) (6 / sd / unit);
    double depth = Math.log(inversion.at(from) * (double) from * 4 / allowance);
    while (from <= last && damping(unit * from, unit * from) < depth) {
      from = (double) from * unit * sd > 80 ? last + 1 : from + 1 + from / 25;
    }
    long to = from - 1;
    double error = 0;
    for (long next = Math.min(last, from + 2); to < last; next = Math.min(last, to + 1 + to / 3)) {
      double part = Math.exp(-damping(unit * (to + 1), unit * next));
      part *= inversion.at(to + 1) * (double) (next - to);
      if (!(error + part <= allowance)) {
        break;
      }
      error += part;
      to = next;
    }
    Frequencies kept = new Frequencies(period);
    kept.add(1, Math.min(last, from - 1));
    kept.add(to + 1, last);
    return new Sieve.Result(kept, error);
  }

  private double damping(double from, double to) {
    double low = from * from;
    double high = to * to;
    double sum = 0;
    for (int at = 0; at < terms.length; at += TERMS) {
      double best = 0;
      for (int i = at; i < at + TERMS; i += TERMS / 2) {
        double first = low * (terms[i] - low * terms[i + 1]);
        double second = high * (terms[i] - high * terms[i + 1]);
        double least = (first < second ? first : second) - terms[i + 2];
        best = least > best ? least : best;
      }
      sum += best;
    }
    return sum;
  }
}
