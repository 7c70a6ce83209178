package org.exactiv.permutation.counting;

import java.util.List;
import org.exactiv.numeric.KahanSum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;

/**
 * Tails by meeting in the middle. The classes of all strata are laid in a line and cut in two; each
 * half lists its sums, and a query walks the two lists together. All terms are positive, and the
 * weight of the states that were too light to list is part of the error bound.
 */
final class MeetInTheMiddle implements Tails {
  static final double STATE_BYTES = 28;

  private final Tilt.Untilt untilt;
  private final PartialSums outer;
  private final CumulativeSums inner;

  private final int draws;
  private final long least;
  private final double total;
  private final double lost;
  private final double relativeError;

  /** The line has each stratum once for each copy; the cut is before a class of one of them. */
  MeetInTheMiddle(
      Tilt tilt, List<TiltedStratum> line, int cutStratum, int cutClass, double light, Work work) {
    untilt = tilt.untilt();
    PartialSums left = new PartialSums(light, work);
    PartialSums right = new PartialSums(light, work);
    for (int s = 0; s < line.size(); s++) {
      if (s != cutStratum) {
        PartialSums side = s < cutStratum ? left : right;
        PoissonSampling coins = line.get(s < cutStratum ? s : line.size() + cutStratum - s).coins();
        addClasses(side, coins, coins.stratum.classes(), s < cutStratum);
        side.finishStratum();
      }
    }
    PoissonSampling shared = line.get(cutStratum).coins();
    addClasses(left, shared, cutClass, true);
    addClasses(right, shared, shared.stratum.classes() - cutClass, false);
    outer = left.states() < right.states() ? left : right;
    PartialSums longer = left.states() < right.states() ? right : left;
    draws = shared.stratum.draws;
    least = line.stream().mapToLong(factor -> factor.stratum().least).sum();
    KahanSum sum = new KahanSum();
    for (int row = 0; row < outer.sums.length; row++) {
      int match = longer.rowOf(draws - outer.first - row);
      sum.add(match < 0 ? 0 : total(outer.weights[row]) * total(longer.weights[match]));
    }
    total = sum.value();
    inner = new CumulativeSums(longer, untilt.lambda());
    lost = left.lost + right.lost + (left.dropped + right.dropped) / total;
    relativeError =
        2 * BoundedValue.ROUNDOFF * (left.roundings + right.roundings + inner.roundings());
  }

  @Override
  public BoundedValue atMost(long s) {
    double value = inner.pairs(outer, draws, s + least) / total;
    // Without a tilt, the value and its complement are shares of one total, so errors cancel.
    double exposed = untilt.lambda() == 0 ? value * Math.abs(1 - value) : value;
    double error = relativeError * exposed + 24 * BoundedValue.ROUNDOFF * value + 2 * lost;
    return untilt.apply(s, value, error + Double.MIN_NORMAL);
  }

  private static void addClasses(
      PartialSums side, PoissonSampling coins, int count, boolean ascending) {
    int toCome = coins.stratum.size;
    for (int i = 0; i < count; i++) {
      int e = ascending ? i : coins.stratum.classes() - 1 - i;
      toCome -= coins.stratum.counts[e];
      side.add(coins, e, toCome, ascending);
    }
  }

  private static double total(double[] weights) {
    KahanSum sum = new KahanSum();
    for (double weight : weights) {
      sum.add(weight);
    }
    return sum.value();
  }
}
