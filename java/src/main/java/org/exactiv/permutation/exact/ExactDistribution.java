package org.exactiv.permutation.exact;

import java.util.function.Predicate;
import org.exactiv.permutation.counting.ShiftRecursion;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The distribution of T, the sum of the drawn scores over all strata. Thread-safe; an answer
 * depends only on the urns and t.
 *
 * <p>Each tail has a relative error below 1e-9, down to 1e-300; a smaller one may be 0. Every
 * method returns a bound on its error with its value, and a value is used only if that bound is
 * small enough. Otherwise the tail is tilted to the centre, more terms are taken, or another method
 * runs.
 *
 * <p>The cheapest method is chosen from operation counts. Three add positive terms, so their error
 * is some roundoffs per step plus the mass that they leave out: a recursion over (number drawn,
 * sum), a meeting in the middle of two lists of sums, and a walk for three distinct scores. The
 * fourth inverts the characteristic function φ, and its bound has four parts.
 *
 * <ol>
 *   <li>Chernoff's inequality bounds the mass outside a window of sums, about 17 standard
 *       deviations wide. Within it, for a period M of about that width, a tail is exactly a
 *       weighted sum of φ at the M frequencies θ = 2πj/M, with weights of about 1/(πj).
 *   <li>A stratum is a set of independent coins with variances v, given that they draw the right
 *       number. So |φ(θ)| ≤ exp(−Δ)/P(right number), with Δ = Σv − |Σv·exp(iθq)| over any subset of
 *       the people. Moments, an FFT with a bound on its interpolation, and bisection with a
 *       Lipschitz bound on √Δ bound this at every frequency that is left out.
 *   <li>At the other frequencies, each series and quadrature carries a bound on its remainder.
 *   <li>Rounding is bounded to first order, as if all errors had the same sign.
 * </ol>
 */
final class ExactDistribution {

  /** A recursion of at most this cost is worth building for any tail. */
  private static final double WHOLE_RECURSION = 1e6;

  private final Strata strata;
  private final Work work;
  private final MethodSelector selector;
  private final double centralBudget;
  private final double centralReach;
  private final LowerTails lower;

  // Threads may race to fill these; they would compute the same, and none waits on another.
  private volatile @Nullable Tails central;
  private volatile @Nullable LowerTails upper;

  /** Uses no central method, and no other, that costs more than its budget. */
  ExactDistribution(Strata strata, double centralBudget, double farBudget, Work work) {
    this.strata = strata;
    this.work = work;
    this.centralBudget = centralBudget;
    selector = new MethodSelector(farBudget, work);
    boolean small = ShiftRecursion.plan(strata, strata.span(), work).cost() < WHOLE_RECURSION;
    centralReach = small ? Double.POSITIVE_INFINITY : Tails.CENTRAL_DEVIATIONS * strata.sd();
    lower = new LowerTails(strata, selector);
  }

  /**
   * The distribution for these urns. Most of the work waits for the first query.
   *
   * @throws ExactivException here or from a query, if no exact method fits in a few seconds
   */
  static ExactDistribution of(Urns urns, Work work) {
    return new ExactDistribution(
        Strata.of(urns), CostedMethod.MAX_COST, CostedMethod.MAX_COST, work);
  }

  /** P(T ≥ t). */
  double atLeast(long t) {
    return t <= strata.origin() ? 1 : certain(strata.position(t - 1), false);
  }

  /** P(T ≤ t). */
  double atMost(long t) {
    return t < strata.origin() ? 0 : certain(strata.position(t), true);
  }

  private double certain(long s, boolean atMost) {
    if (s >= strata.span()) {
      return atMost ? 1 : 0;
    }
    BoundedValue tail = tail(s, atMost, BoundedValue::isCertain);
    if (!tail.isCertain()) {
      throw CostedMethod.refusal();
    }
    return Math.min(1, tail.value());
  }

  /**
   * P(S ≤ s) or P(S > s), for s from 0 until the span. It is not certain if that costs too much, or
   * if the central method's bounds are enough.
   */
  BoundedValue tail(long s, boolean atMost, Predicate<BoundedValue> enough) {
    double deviation = (double) s + 0.5 - strata.mean();
    SmallerTail small = SmallerTail.at(strata, s);
    if (small.lower() != atMost || Math.abs(deviation) <= centralReach) {
      BoundedValue tail = atMost ? central().atMost(s) : central().above(s);
      // Where the budget buys no central method, it buys no slightly tilted one either.
      if (enough.test(tail)
          || (central() == Tails.UNKNOWN && Math.abs(deviation) <= centralReach)) {
        return tail;
      }
    }
    return small.asked(atMost, (small.lower() ? lower : upper()).atMost(small.last()));
  }

  /**
   * Whether a central method costs less than this. If so it is the one used, so ask before any
   * tail. Runs on the caller's thread alone.
   */
  boolean isCentralWithin(double budget) {
    CostedMethod plan = new MethodSelector(budget, work.alone()).central(strata);
    if (plan.cost() < budget) {
      central = plan.method().get();
    }
    return plan.cost() < budget;
  }

  private Tails central() {
    Tails known = central;
    if (known == null) {
      known = new MethodSelector(centralBudget, work).central(strata).method().get();
      central = known;
    }
    return known;
  }

  private LowerTails upper() {
    LowerTails known = upper;
    if (known == null) {
      known = new LowerTails(strata.mirrored(), selector);
      upper = known;
    }
    return known;
  }
}
