package org.exactiv.permutation;

import java.util.Arrays;
import org.exactiv.numeric.Longs;
import org.exactiv.permutation.urn.Urns;

/**
 * Scores as whole multiples of a step, so that S = step·(T − centre) for a whole sum T.
 *
 * <p>Whole numbers stay as they are. Fractions with a small common denominator get it back, and
 * with it their ties. Other scores go on a grid about as fine as their own rounding.
 *
 * @param tolerance the most that this moves S; a sum so close to a value counts as reaching it
 */
record ScoreLattice(Urns urns, double step, double centre, double tolerance) {
  /** Fractions with larger denominators could not be told from rounding errors. */
  private static final long LARGEST_DENOMINATOR = 1 << 22;

  /** A score is taken for a fraction within this share of the largest: some dozens of roundoffs. */
  private static final double ROUNDING = 0x1p-47;

  /** On the fine grid, the standard deviation and the sum of magnitudes have this many bits. */
  private static final int DEVIATION_BITS = 46;

  private static final int TOTAL_BITS = 56;

  static ScoreLattice of(Randomization randomization, StratumKinds kinds, double deviation) {
    SortedScores sorted = kinds.scores();
    double[] scores = sorted.scores();
    long[] whole = new long[scores.length];
    boolean allWhole = true;
    double largest = 0;
    for (int e = 0; e < scores.length; e++) {
      whole[e] = (long) scores[e];
      allWhole &= (double) whole[e] == scores[e];
      largest = Math.abs(scores[e]) > largest ? Math.abs(scores[e]) : largest;
    }
    int[] draws = Arrays.stream(kinds.strata()).map(randomization::treated).toArray();
    Urns urns = new Urns(sorted.start(), draws, whole, sorted.counts(), kinds.copies());
    double total = largest * randomization.units();
    if (allWhole && total < 0x1p53) {
      return new ScoreLattice(urns, 1, kinds.expectation(randomization), 0);
    }
    double step = commonStep(sorted, ROUNDING * largest);
    boolean fine = step == 0;
    if (fine) {
      int exponent = Math.getExponent(deviation) - DEVIATION_BITS;
      step = Math.scalb(1.0, Math.max(exponent, Math.getExponent(total) - TOTAL_BITS));
    }
    return rounded(randomization, kinds, urns, step, fine);
  }

  /** At least what the lattice moves any one of these scores, apart from its share of the sd. */
  static double grain(Randomization randomization, SortedScores sorted) {
    double largest = Arrays.stream(sorted.scores()).map(Math::abs).max().orElse(0);
    return largest
        * Math.max(2 * ROUNDING, Math.scalb((double) randomization.units(), -TOTAL_BITS));
  }

  // Fills in the urns' scores. Those of a stratum are centred, which keeps T small and S the same.
  private static ScoreLattice rounded(
      Randomization randomization, StratumKinds kinds, Urns urns, double step, boolean fine) {
    double[] scores = kinds.scores().scores();
    long[] whole = urns.scores();
    int[] counts = urns.counts();
    double centre = 0;
    double tolerance = 0;
    for (int kind = 0; kind < kinds.strata().length; kind++) {
      int s = kinds.strata()[kind];
      double copies = kinds.copies()[kind];
      int from = urns.start()[kind];
      int to = urns.start()[kind + 1];
      double base = fine ? 0 : scores[from];
      long total = 0;
      for (int e = from; e < to; e++) {
        double excess = scores[e] - base;
        whole[e] = Longs.nearest(excess / step);
        total += counts[e] * whole[e];
        double moved = Math.abs(excess - step * Longs.toDouble(whole[e]));
        tolerance += copies * counts[e] * (moved + Math.ulp(excess));
      }
      long mean = total / randomization.size(s);
      for (int e = from; e < to; e++) {
        whole[e] -= mean;
      }
      centre += randomization.mean(s) * (copies * (double) (total - mean * randomization.size(s)));
    }
    return new ScoreLattice(urns, step, centre, tolerance + 4 * step * Math.ulp(centre));
  }

  // A step of which all differences within strata are multiples, to within the slack; 0 if none.
  private static double commonStep(SortedScores sorted, double slack) {
    int[] start = sorted.start();
    double[] scores = sorted.scores();
    double range = 0;
    for (int s = 0; s + 1 < start.length; s++) {
      range = Math.max(range, scores[start[s + 1] - 1] - scores[start[s]]);
    }
    if (range == 0) {
      return 1;
    }
    long parts = 1;
    for (int s = 0; s + 1 < start.length; s++) {
      for (int e = start[s] + 1; e < start[s + 1] && parts <= LARGEST_DENOMINATOR; e++) {
        if (scores[e] != scores[e - 1]) {
          double scale = (double) parts / range;
          parts *= denominator((scores[e] - scores[start[s]]) * scale, slack * scale);
        }
      }
    }
    return parts <= LARGEST_DENOMINATOR ? range / (double) parts : 0;
  }

  // The first denominator of x's continued fraction that comes within the slack, or one too large.
  private static long denominator(double x, double slack) {
    double before = 0;
    double current = 1;
    double rest = x - Math.floor(x);
    while (Math.abs(x * current - Math.rint(x * current)) > slack * current) {
      double quotient = Math.floor(1 / rest);
      rest = 1 / rest - quotient;
      double next = quotient * current + before;
      before = current;
      current = next;
      if (!(current <= LARGEST_DENOMINATOR)) {
        return LARGEST_DENOMINATOR + 1;
      }
    }
    return (long) current;
  }

  /** The least T, seen from the side, at which S reaches the value. */
  long sumAt(Side side, double value) {
    double sum = Math.ceil((value - tolerance) / step + side.orient(centre));
    return (long) Math.max(-0x1p61, Math.min(0x1p61, sum));
  }

  /** The largest value of S that this T reaches, both seen from the side. */
  double valueAt(Side side, long sum) {
    return ((double) sum - side.orient(centre)) * step + tolerance;
  }

  /** The t such that T reaches this sum, seen from the side, if T > t (upper) or T ≤ t (lower). */
  static long threshold(Side side, long sum) {
    return side == Side.UPPER ? sum - 1 : -sum;
  }
}
