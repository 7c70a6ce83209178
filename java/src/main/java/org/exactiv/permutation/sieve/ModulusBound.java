package org.exactiv.permutation.sieve;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Clumps;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.jspecify.annotations.Nullable;

/**
 * Weighted points that bound one stratum's transform. With W their total weight and the deficit
 * Δ(θ) = W − |Σw·exp(iθx)|, log |φ(θ)| ≤ offset − slope·Δ(θ), and also ≤ {@link #logBound}.
 */
public final class ModulusBound {
  /** Listing more sums than this would make a bound dearer than the transform itself. */
  private static final int MOST_OUTCOMES = 40;

  /** Averaging gains about two nats, which heavier coins do not need. */
  private static final double MOST_AVERAGED = 32;

  /** With this many parts of a half turn, the average is about 15% too high. */
  private static final int PARTS = 16;

  final long[] points;
  final double[] weights;
  final double total;
  final int copies;
  final double slope;
  final double offset;

  /** Whether the points are all that the stratum has. */
  final boolean whole;

  /** The weighted mean point, and Σw·(x − mean)². */
  final double mean;

  final double squares;

  /** The size of |Σw·exp(iθx)| where the phases are as good as random. */
  final double noise;

  /** The largest weight, which keeps that size from varying much if it is most of it. */
  private final double heaviest;

  private final DoubleUnaryOperator curve;

  /** For coins: their number, and the log chance of the right count. Otherwise both are 0. */
  private double people;

  private double logCount;

  /** The bound is offset − slope·Δ. */
  record Line(double slope, double offset) {
    /**
     * The mean over ω of exp(−W + |H|·cos ω) is exp(−W)·I₀(|H|), and log I₀ lies below its chord.
     */
    static Line ofCoins(double weight, double logRightCount) {
      double peak = PoissonSampling.logPeak(weight);
      return new Line((weight + peak) / weight, peak - logRightCount);
    }
  }

  private ModulusBound(
      long[] points,
      double[] weights,
      Line line,
      DoubleUnaryOperator curve,
      int copies,
      boolean whole) {
    this.points = points;
    this.weights = weights;
    this.curve = curve;
    this.copies = copies;
    this.whole = whole;
    slope = line.slope;
    offset = line.offset;
    double sum = 0;
    double moment = 0;
    double power = 0;
    double largest = 0;
    for (int i = 0; i < points.length; i++) {
      sum += weights[i];
      moment += weights[i] * (double) points[i];
      power += weights[i] * weights[i];
      largest = weights[i] > largest ? weights[i] : largest;
    }
    total = sum;
    heaviest = largest;
    mean = moment / sum;
    noise = Math.sqrt(power);
    double spread = 0;
    for (int i = 0; i < points.length; i++) {
      spread += weights[i] * ((double) points[i] - mean) * ((double) points[i] - mean);
    }
    squares = spread;
  }

  /** The best bound of a whole stratum. */
  static ModulusBound of(TiltedStratum factor, double tilt) {
    ModulusBound exact = ofOutcomes(factor.stratum(), tilt);
    return exact != null ? exact : ofPeople(factor, 0, factor.stratum().classes(), 1);
  }

  /**
   * The coins of every so many classes of a range. Leaving people out only weakens the bound on ψ,
   * since each factor has a modulus of at most 1.
   */
  static ModulusBound ofPeople(TiltedStratum factor, int from, int to, int stride) {
    PoissonSampling coins = factor.coins();
    Stratum stratum = factor.stratum();
    long[] points = new long[(to - from + stride - 1) / stride];
    double[] weights = new double[points.length];
    double weight = Double.MIN_NORMAL;
    int count = 0;
    for (int i = 0, e = from; e < to; i++, e += stride) {
      points[i] = stratum.scores[e];
      weights[i] = coins.weight(e);
      weight += weights[i];
      count += stratum.counts[e];
    }
    double people = count;
    double logCount = factor.logRightCount();
    // |1 − π + π·exp(iα)|² = 1 − 2v(1 − cos α), and a geometric mean is at most the arithmetic.
    DoubleUnaryOperator curve =
        deficit -> people / 2 * Math.log1p(-2 * deficit / people) - logCount;
    boolean whole = count == stratum.size;
    if (whole && coins.variance < 64 && stratum.share() < 0.4 && coins.chance(0) < 0.6) {
      curve = ofOdds(coins, logCount);
    }
    Line line = Line.ofCoins(weight, logCount);
    ModulusBound bound = new ModulusBound(points, weights, line, curve, stratum.copies, whole);
    bound.people = people;
    bound.logCount = logCount;
    return bound;
  }

  /**
   * A bound on the transform of any one clump, from all who lie one gap from a tie. A stratum's
   * deficit is at least (W² − |H|²)/2W, a sum of 1 − cos over pairs of people, and the pairs of
   * such a person and a tied one are enough. Whatever phase the gap has, it is the same for them
   * all.
   */
  public static ModulusBound ofClumps(Clumps clumps) {
    long[] points =
        clumps.strata().stream()
            .flatMapToLong(s -> Arrays.stream(s.far(), 0, s.singles()))
            .toArray();
    double[] weights = new double[points.length];
    double offset = 0;
    int from = 0;
    for (Clumps.Split split : clumps.strata()) {
      double share = (double) split.draws() / split.size();
      double variance = share * (1 - share);
      double logCount = Hypergeometric.logBinomial(split.draws(), split.size(), share);
      Line line = Line.ofCoins(split.size() * variance, logCount);
      double weight = line.slope * variance * split.tied() / split.size();
      Arrays.fill(weights, from, from + split.singles(), weight);
      from += split.singles();
      offset += line.offset;
    }
    return new ModulusBound(points, weights, new Line(1, offset), deficit -> 0, 1, true);
  }

  /**
   * Cauchy's estimate, on the best circle, of the coefficient of rⁿ in Π(1 + rρ·exp(iθq)). Where
   * few are drawn, this is far sharper than the unit circle.
   */
  private static DoubleUnaryOperator ofOdds(PoissonSampling coins, double logCount) {
    Stratum stratum = coins.stratum;
    double ratio = (stratum.draws + coins.surplus) / coins.variance / (1 - stratum.share());
    double mismatches = 0;
    double squaredOdds = 0;
    for (int e = 0; e < stratum.classes(); e++) {
      double odds = coins.chance(e) / (1 - coins.chance(e));
      mismatches += Math.abs(stratum.counts[e] * odds - ratio * coins.weight(e));
      squaredOdds += stratum.counts[e] * odds * odds;
    }
    double mismatch = mismatches;
    double b = squaredOdds;
    double logNorm = logCount - coins.logNone();
    double size = stratum.size;
    double draws = stratum.draws;
    return deficit -> {
      double a = ratio * Math.max(0, coins.variance - deficit) + mismatch;
      double linear = a * (size - 2 * draws);
      double root = Math.sqrt(linear * linear + 4 * b * (size - draws) * draws * size);
      double r = 2 * draws * size / (linear + root);
      return size / 2 * Math.log1p(r * (r * b + 2 * a) / size) - draws * Math.log(r) - logNorm;
    };
  }

  // Where the stratum's possible sums can be listed, their transform is φ itself.
  private static @Nullable ModulusBound ofOutcomes(Stratum stratum, double tilt) {
    int classes = stratum.classes();
    if (stratum.draws > 1 && (classes > 9 || stratum.size > 12)) {
      return null;
    }
    Outcomes outcomes = new Outcomes(stratum, stratum.draws == 1 ? classes : MOST_OUTCOMES);
    if (!outcomes.list(0, stratum.draws, -stratum.least, 1)) {
      return null;
    }
    long[] points = Arrays.copyOf(outcomes.sums, outcomes.count);
    double[] weights = Arrays.copyOf(outcomes.ways, outcomes.count);
    double sum = 0;
    for (int i = 0; i < points.length; i++) {
      weights[i] *= tilt == 0 ? 1 : Math.exp(tilt * (double) points[i]);
      sum += weights[i];
    }
    for (int i = 0; i < points.length; i++) {
      weights[i] /= sum;
    }
    DoubleUnaryOperator curve = deficit -> Math.log(Math.max(1e-3, 1 - deficit));
    return new ModulusBound(points, weights, new Line(1, 0), curve, stratum.copies, true);
  }

  /** A bound on the log of |φ| over all copies, given a deficit of at least this much. */
  double logBound(double deficit) {
    double least = Math.max(0, deficit);
    return copies * Math.min(0, Math.min(offset - slope * least, curve.applyAsDouble(least)));
  }

  /**
   * The same, sharper and dearer: the bound of the coins is averaged over ω rather than taken at
   * its peak. It falls as ω leaves the peak, so the left end of each part bounds the part.
   */
  double averagedLogBound(double deficit) {
    if (people == 0 || total > MOST_AVERAGED) {
      return logBound(deficit);
    }
    double modulus = total - Math.max(0, deficit);
    double sum = 0;
    for (int part = 0; part < PARTS; part++) {
      double shortfall = total - modulus * Math.cos(Math.PI * part / PARTS);
      sum += Math.pow(Math.max(0, 1 - 2 * shortfall / people), people / 2);
    }
    return Math.min(logBound(deficit), copies * (Math.log(sum / PARTS) - logCount));
  }

  /** The distance from the first point to the farthest. */
  long width() {
    long width = 0;
    for (long point : points) {
      width = Math.max(width, Math.abs(point - points[0]));
    }
    return width;
  }

  /** A guess at the deficit where the random part of the sum is so many times its usual size. */
  double likelyDeficit(double times) {
    double others = Math.sqrt(Math.max(0, noise * noise - heaviest * heaviest));
    return total - Math.min(times * noise, heaviest + times * others);
  }

  /** What the linear bound is worth at a typical frequency. */
  double linearStrength() {
    return copies * (slope * (total - noise) - offset);
  }

  /** The sums of a stratum's draws, with the number of ways to draw each. */
  private static final class Outcomes {
    final long[] sums;
    final double[] ways;
    int count;
    private final Stratum stratum;

    Outcomes(Stratum stratum, int capacity) {
      this.stratum = stratum;
      sums = new long[capacity];
      ways = new double[capacity];
    }

    // False if they do not fit.
    boolean list(int from, int left, long sum, double multiple) {
      if (left == 0) {
        if (count == sums.length) {
          return false;
        }
        sums[count] = sum;
        ways[count++] = multiple;
        return true;
      }
      for (int e = from; e < stratum.classes(); e++) {
        double choices = multiple;
        for (int taken = 1; taken <= Math.min(left, stratum.counts[e]); taken++) {
          choices *= (stratum.counts[e] - taken + 1.0) / taken;
          if (!list(e + 1, left - taken, sum + taken * stratum.scores[e], choices)) {
            return false;
          }
        }
      }
      return true;
    }
  }
}
