package org.exactiv.permutation.urn;

import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;

/**
 * A stratum in which each person is drawn by an independent coin with log odds μ + λq, where μ
 * makes the expected number drawn about right. Given that number, this is the stratum's own draw
 * tilted by exp(λ·sum). Below, π is a coin's chance and v = π(1 − π) its variance.
 */
public final class PoissonSampling {
  public final Stratum stratum;

  /** λ, which is zero or negative. */
  public final double tilt;

  /** The whole number nearest to the v-weighted mean score. */
  public final long centre;

  /** V = Σv, the variance of the number drawn. */
  public final double variance;

  /** Σv·x², where x is a score less the v-weighted mean. */
  public final double squares;

  /** Σv·x⁴. */
  public final double fourths;

  /** The expected number drawn, less the stratum's draws. */
  public final double surplus;

  /** Σπ·(q − centre). */
  public final double mean;

  /** The v-weighted mean score, less the centre. */
  public final double offset;

  private final double pivotLogOdds;

  /** Each class's π and v; without a tilt, one value serves all. */
  private final double[] chances;

  private final double[] variances;
  private final int stride;

  public PoissonSampling(Stratum stratum, double tilt) {
    this.stratum = stratum;
    this.tilt = tilt;
    stride = tilt == 0 ? 0 : 1;
    chances = new double[tilt == 0 ? 1 : stratum.classes()];
    variances = new double[chances.length];
    double drift;
    if (tilt == 0) {
      pivotLogOdds = logOdds(stratum.share());
      chances[0] = stratum.share();
      variances[0] = chances[0] * (1 - chances[0]);
      variance = variances[0] * stratum.size;
      drift = stratum.meanAbout(stratum.pivot) / stratum.draws;
    } else {
      pivotLogOdds = balance();
      double weights = 0;
      double moment = 0;
      for (int e = 0; e < chances.length; e++) {
        weights += weight(e);
        moment += weight(e) * (double) (stratum.scores[e] - stratum.pivot);
      }
      variance = weights;
      drift = moment / weights;
    }
    centre = stratum.pivot + Math.round(drift);
    offset = drift - (double) Math.round(drift);
    double second = 0;
    double fourth = 0;
    double drawn = 0;
    double first = 0;
    for (int e = 0; e < stratum.classes(); e++) {
      double x = (double) (stratum.scores[e] - centre);
      double square = (x - offset) * (x - offset);
      second += weight(e) * square;
      fourth += weight(e) * square * square;
      drawn += stratum.counts[e] * chance(e);
      first += stratum.counts[e] * chance(e) * x;
    }
    squares = second;
    fourths = fourth;
    surplus = tilt == 0 ? 0 : drawn - stratum.draws;
    mean = tilt == 0 ? stratum.meanAbout(centre) : first;
  }

  /** π of each person of a class. */
  public double chance(int e) {
    return chances[e * stride];
  }

  /** Σv over a class. */
  public double weight(int e) {
    return stratum.counts[e] * variances[e * stride];
  }

  /** The log odds of someone with this score. */
  public double logOddsAt(long score) {
    return pivotLogOdds + tilt * (double) (score - stratum.pivot);
  }

  /** π of someone with this score. */
  public double chanceAt(long score) {
    return tilt == 0 ? chances[0] : 1 / (1 + Math.exp(-logOddsAt(score)));
  }

  /** The greatest distance of a score from the centre. */
  public double reach() {
    return (double) Math.max(centre, stratum.range() - centre);
  }

  /**
   * A distance from the right number that the coins reach, on either side, with a chance of at most
   * exp(−depth): by Bernstein's or Hoeffding's inequality, or because there are no more people.
   */
  public int countReach(double depth) {
    double bernstein = depth / 3 + Math.sqrt(depth * depth / 9 + 2 * depth * variance);
    double hoeffding = Math.sqrt(depth * stratum.size / 2);
    int needed = (int) Math.ceil(Math.min(bernstein, hoeffding) + Math.abs(surplus));
    return Math.min(needed, stratum.size - stratum.draws + 1);
  }

  /** The log chance that the untilted coins draw the right number. */
  public double logBinomial() {
    return Hypergeometric.logBinomial(stratum.draws, stratum.size, stratum.share());
  }

  /**
   * The number that, added to the log chance that these coins draw the right number, gives log E
   * exp(λ·Σ(q − centre)) for the stratum's own draw.
   */
  public BoundedValue logScale() {
    double share = stratum.share();
    double shift = logOddsAt(centre) - logOdds(share);
    KahanSum sum = new KahanSum();
    double magnitude = stratum.draws * Math.abs(shift) + 50;
    for (int e = 0; e < stratum.classes(); e++) {
      double y = tilt * (double) (stratum.scores[e] - centre) + shift;
      double term = stratum.counts[e] * logMgf(share, y);
      sum.add(term);
      magnitude += Math.abs(term);
    }
    double value = sum.value() - stratum.draws * shift - logBinomial();
    return new BoundedValue(value, 12 * BoundedValue.ROUNDOFF * magnitude);
  }

  /** The log chance that nobody is drawn. */
  public double logNone() {
    if (tilt == 0) {
      return stratum.size * Math.log1p(-chances[0]);
    }
    KahanSum sum = new KahanSum();
    for (int e = 0; e < chances.length; e++) {
      sum.add(stratum.counts[e] * Math.log1p(-chances[e]));
    }
    return sum.value();
  }

  /** Kearns and Saul's least c with log E exp(η(h − π)) ≤ c·η² for a coin h, or a little more. */
  public static double subGaussianConstant(double chance) {
    return Math.abs(chance - 0.5) < 0.01 ? 0.125 : (2 * chance - 1) / (4 * logOdds(chance));
  }

  /** log(1 − π + π·exp(y)). */
  public static double logMgf(double chance, double y) {
    return y < 30
        ? Math.log1p(chance * Math.expm1(y))
        : y + Math.log(chance + (1 - chance) * Math.exp(-y));
  }

  /**
   * An upper bound on the log of the mean over ω of exp(−V(1 − cos ω)), which is exp(−V)·I₀(V). It
   * bounds the chance of any one number of heads from coins of total variance V.
   */
  public static double logPeak(double variance) {
    if (variance >= 8) {
      double series = 1 + (0.125 + 0.1 / variance) / variance;
      return 0.5 * Math.log(series * series / (Phasor.RADIANS * variance));
    }
    double term = 1;
    double bessel = 1;
    for (int k = 1; term > 1e-7; k++) {
      term *= variance * variance / (4 * k * k);
      bessel += term;
    }
    return Math.log(bessel + term) - variance;
  }

  private static double logOdds(double chance) {
    return Math.log(chance / (1 - chance));
  }

  // Newton's method in a bracket; any μ is valid, and a good one only keeps the bounds tight.
  private double balance() {
    double high = Math.log(stratum.size) + 6;
    double low = -high;
    double guess =
        logOdds(stratum.share()) - tilt * stratum.meanAbout(stratum.pivot) / stratum.draws;
    double mu = Math.max(low, Math.min(high, guess));
    for (int round = 0; ; round++) {
      double drawn = 0;
      double slope = 0;
      for (int e = 0; e < chances.length; e++) {
        double logOdds = mu + tilt * (double) (stratum.scores[e] - stratum.pivot);
        double odds = Math.exp(-Math.abs(logOdds));
        double likelier = 1 / (1 + odds);
        chances[e] = logOdds < 0 ? odds * likelier : likelier;
        variances[e] = odds * likelier * likelier;
        drawn += stratum.counts[e] * chances[e];
        slope += weight(e);
      }
      if (Math.abs(drawn - stratum.draws) <= 0.01 + 0.03 * Math.sqrt(slope) || round == 100) {
        return mu;
      }
      if (drawn > stratum.draws) {
        high = mu;
      } else {
        low = mu;
      }
      double next = mu + drawn * Math.log(stratum.draws / drawn) / slope;
      mu = next > low && next < high ? next : (low + high) / 2;
    }
  }
}
