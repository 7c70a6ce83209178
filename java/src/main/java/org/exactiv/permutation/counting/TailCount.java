package org.exactiv.permutation.counting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;

/**
 * Lower tails by meeting in the middle, listing only the partial sums that can still end in one.
 * The lists are then far shorter than the tail has draws. Their lengths cannot be foreseen, so the
 * shorter side takes each next class, and the count gives up once its budget plainly cannot last.
 */
public final class TailCount {
  /** The nominal cost of carrying one state past one class, and of a class itself. */
  private static final double STATE_COST = 8;

  private static final double CLASS_COST = 400;

  /** The lists still to come are not expected to be shorter, on average, by more than this. */
  private static final double SHRINKING = 16;

  /** Bounds the weight that underflows. */
  private static final double UNDERFLOW = 1e-312;

  private final List<PoissonSampling> line = new ArrayList<>();
  private final long ceiling;
  private final Work work;

  private TailCount(Strata strata, long ceiling, Work work) {
    this.ceiling = ceiling;
    this.work = work;
    for (Stratum stratum : strata.list()) {
      line.addAll(Collections.nCopies(stratum.copies, new PoissonSampling(stratum, 0)));
    }
  }

  /** P(S ≤ s), or unknown if it would cost more than the budget. */
  public static BoundedValue atMost(Strata strata, long s, double budget, Work work) {
    return upTo(strata, s, budget, work).atMost(s);
  }

  /** The tails up to a ceiling, or unknown ones if they would cost more than the budget. */
  public static Tails upTo(Strata strata, long ceiling, double budget, Work work) {
    long classes = strata.classes();
    return classes * CLASS_COST > budget
        ? Tails.UNKNOWN
        : new TailCount(strata, ceiling, work).count(classes, budget);
  }

  /**
   * The cost of a tail of 2.5% with no equal sums, fitted to counts: within a factor of about 3.
   */
  public static double likelyCost(Strata strata) {
    double logDraws = 0;
    double people = 0;
    for (Stratum stratum : strata.list()) {
      logDraws += stratum.copies * stratum.logSubsets();
      people += (double) stratum.copies * stratum.size;
    }
    return 25 * people / (double) strata.draws() * Math.exp(logDraws / 2)
        + CLASS_COST * (double) strata.classes();
  }

  private Tails count(long classes, double budget) {
    Half left = new Half(true);
    Half right = new Half(false);
    double cost = 0;
    for (long added = 0; added < classes; added++) {
      Half shorter = left.sums.states() <= right.sums.states() ? left : right;
      double states = shorter.statesAfterNext();
      cost += CLASS_COST + STATE_COST * states;
      double least = cost + STATE_COST * states * (double) (classes - added - 1) / SHRINKING;
      if (least > budget || 2 * states * MeetInTheMiddle.STATE_BYTES > CostedMethod.MAX_BYTES) {
        return Tails.UNKNOWN;
      }
      shorter.addNext();
    }
    CumulativeSums cumulative = new CumulativeSums(right.sums, 0);
    return s -> s > ceiling ? BoundedValue.UNKNOWN : meet(left, right, cumulative, s);
  }

  private BoundedValue meet(Half left, Half right, CumulativeSums cumulative, long s) {
    boolean shared = left.classes > 0;
    Stratum cut = left.coins().stratum;
    long limit = s + left.least + right.least + (shared ? cut.least : 0);
    double pairs = cumulative.pairs(left.sums, shared ? cut.draws : 0, limit);
    double value = pairs / (shared ? Math.exp(left.coins().logBinomial()) : 1);
    double roundings = left.sums.roundings + right.sums.roundings + 100.0 * line.size();
    return new BoundedValue(value, 2 * roundings * BoundedValue.ROUNDOFF * value + 1e-303);
  }

  /** The classes from one end of the line. */
  private final class Half {
    final PartialSums sums = new PartialSums(UNDERFLOW, work);

    /** The classes taken from the stratum in progress. */
    int classes;

    /** The least sum of the finished strata. */
    long least;

    private final boolean ascending;
    private int finished;
    private int people;

    /** The sum of the lowest so many scores of the stratum in progress. */
    private long[] lowest = {};

    Half(boolean ascending) {
      this.ascending = ascending;
    }

    PoissonSampling coins() {
      int taken = Math.min(finished, line.size() - 1);
      return line.get(ascending ? taken : line.size() - 1 - taken);
    }

    private int nextClass() {
      return ascending ? classes : coins().stratum.classes() - 1 - classes;
    }

    double statesAfterNext() {
      Stratum stratum = coins().stratum;
      return sums.states() * (double) stratum.choices(nextClass());
    }

    void addNext() {
      Stratum stratum = coins().stratum;
      if (classes == 0) {
        people = 0;
        lowest = new long[stratum.size + 1];
        System.arraycopy(stratum.people(stratum.size), 0, lowest, 1, stratum.size);
        for (int i = 1; i < lowest.length; i++) {
          lowest[i] += lowest[i - 1];
        }
      }
      people += stratum.counts[nextClass()];
      sums.add(coins(), nextClass(), stratum.size - people, ascending);
      int from = ascending ? people : 0;
      long room = ceiling + least + stratum.least;
      sums.truncate(drawn -> room - (lowest[from + stratum.draws - drawn] - lowest[from]));
      if (++classes == stratum.classes()) {
        sums.finishStratum(Math.exp(coins().logBinomial()));
        least += stratum.least;
        classes = 0;
        finished++;
      }
    }
  }
}
