package org.exactiv.permutation.exact;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.exactiv.permutation.counting.TailCount;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;

/**
 * The tails of S from a {@link TailCount} on the nearer side. Near the critical values that lists a
 * tenth of what the whole distribution would. Neighbouring queries share a count. Thread-safe; an
 * answer depends only on the arguments.
 */
final class CountedTails {
  /** The ceilings of the counts lie this many standard deviations apart. */
  private static final double SPACING = 1.0 / 16;

  private final Strata strata;
  private final double budget;
  private final Work work;
  private final ConcurrentMap<Ceiling, Tails> counts = new ConcurrentHashMap<>();

  private record Ceiling(boolean lower, long sum) {}

  CountedTails(Strata strata, double budget, Work work) {
    this.strata = strata;
    this.budget = budget;
    this.work = work;
  }

  /** P(S ≤ s) or P(S > s), or unknown if the count would exceed the budget. */
  BoundedValue tail(long s, boolean atMost) {
    SmallerTail small = SmallerTail.at(strata, s);
    long spacing = 1 + (long) (SPACING * strata.sd());
    Ceiling ceiling = new Ceiling(small.lower(), (small.last() / spacing + 1) * spacing);
    Tails known = counts.get(ceiling);
    // No lock is held while counting, which takes too long for a thread to wait.
    if (known == null) {
      known = TailCount.upTo(small.facing(strata), ceiling.sum, budget, work);
      counts.putIfAbsent(ceiling, known);
    }
    return small.asked(atMost, known.atMost(small.last()));
  }
}
