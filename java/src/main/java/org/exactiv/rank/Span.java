package org.exactiv.rank;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.exactiv.permutation.KeySort;

/** An open interval of β, with the rankings just inside its ends. */
record Span(Scorer scorer, double low, double high, Ranking first, Ranking last) {
  private static final int FEWEST_LISTED = 512;
  private static final int MOST_SAMPLED = 2048;
  private static final double STALLED = 0.9;
  private static final int MOST_STALLS = 12;

  /** A β inside a span, and the spans on each side of it. */
  record Cut(double beta, Span below, Span above, boolean hasCrossings) {
    /** The statistic at β itself. */
    double statistic() {
      return (below.last.statistic() + above.first.statistic()) / 2;
    }

    /** The scores at β itself. */
    double[] scores() {
      return below.last.scoresHalfwayTo(above.first);
    }
  }

  /** The span between two values of β, either of which may be infinite. */
  static Span between(Scorer scorer, double low, double high) {
    return new Span(
        scorer,
        low,
        high,
        scorer.rank(Ordering.at(scorer.lines(), low).above()),
        scorer.rank(Ordering.at(scorer.lines(), high).below()));
  }

  long crossings() {
    return last.crossings() - first.crossings();
  }

  /** About where listing the crossings costs as much as another cut. */
  long mostListed() {
    return Math.max(FEWEST_LISTED, scorer.lines().count() / 8);
  }

  boolean isShort() {
    return crossings() <= mostListed();
  }

  /** Whether no double lies inside. */
  boolean isEmpty() {
    return Math.nextUp(low) >= high;
  }

  boolean isBounded() {
    return Double.isFinite(high - low);
  }

  Crossings list() {
    return new Crossings(scorer.lines(), first.order(), last.order(), low, high, crossings());
  }

  /** Cuts at β, or in the middle of the doubles if β is not inside. */
  Cut cut(double beta) {
    double inside = contains(beta) ? beta : middleDouble();
    Ordering ordering = Ordering.at(scorer.lines(), inside);
    double at = contains(ordering.crossing()) ? ordering.crossing() : inside;
    Ranking before = scorer.rank(ordering.below());
    Ranking after = ordering.hasCrossings() ? scorer.rank(ordering.above()) : before;
    return new Cut(
        at,
        new Span(scorer, low, at, first, before),
        new Span(scorer, at, high, after, last),
        ordering.hasCrossings());
  }

  /**
   * A β with about this fraction of the crossings below it, from a sample of them. A breakpoint
   * that holds many crossings is likely to be hit exactly. The sample affects only speed. After
   * many stalled cuts it halves the doubles instead, which must end.
   */
  double quantile(double fraction, int stalls) {
    if (stalls > MOST_STALLS) {
      return middleDouble();
    }
    Lines lines = scorer.lines();
    int[] order = first.order();
    int[] target = Crossings.places(last.order());
    // Lines that cross start near each other, and lines of different cells never change places.
    int window = (int) Math.min(order.length, 2 + 8 * crossings() / order.length);
    SplittableRandom random = new SplittableRandom(crossings() + stalls);
    double[] sample = new double[Math.min(MOST_SAMPLED, 64 + order.length / 2)];
    int size = 0;
    for (int attempt = 0; attempt < sample.length; attempt++) {
      int lower = random.nextInt(order.length);
      int upper = lower + 1 + random.nextInt(window);
      if (upper < order.length && target[order[lower]] > target[order[upper]]) {
        sample[size++] = lines.crossing(order[lower], order[upper]);
      }
    }
    for (int upper = 1; size == 0 && upper < order.length; upper++) {
      if (target[order[upper - 1]] > target[order[upper]]) {
        sample[size++] = lines.crossing(order[upper - 1], order[upper]);
      }
    }
    Arrays.sort(sample, 0, size);
    double place = fraction * Math.max(0, size - 1);
    return sample[(int) Math.floor(place)] / 2 + sample[(int) Math.ceil(place)] / 2;
  }

  /** How many cuts in a row have left nearly all the crossings, given the count for the parent. */
  int stallsAfter(Span parent, int stalls) {
    return crossings() > STALLED * parent.crossings() ? stalls + 1 : 0;
  }

  private double middleDouble() {
    long lowest = KeySort.ordinal(low);
    return KeySort.withOrdinal(lowest + ((KeySort.ordinal(high) - lowest) >>> 1));
  }

  private boolean contains(double beta) {
    return beta > low && beta < high;
  }
}
