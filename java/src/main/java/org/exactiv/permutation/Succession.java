package org.exactiv.permutation;

import java.util.Optional;
import org.exactiv.permutation.sieve.CoinGroups;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the exact null distributions of a run of scores that each differ little from the last, for
 * much less than they would cost apart. It stops if its bounds seldom tell, as where the scores lie
 * near a coarse lattice. For one thread.
 */
public final class Succession {
  /** With weaker coins, their bound on φ leaves the scores no room to move. */
  private static final double LEAST_STRENGTH = 20;

  /** In smaller strata, the bound loses most of its strength near the central peak. */
  private static final int FEWEST_UNITS = 6;

  /** It stops once this many values, and half of all, have been left untold. */
  private static final int MOST_UNTOLD = 16;

  private final Randomization randomization;
  private final CoinGroups groups;
  private final Work work;
  private @Nullable MovingScores moving;
  private int unsuited;
  private int made;
  private int untold;
  private int narrowCalls;
  private boolean lenient;

  private Succession(Randomization randomization, CoinGroups groups, Work work) {
    this.randomization = randomization;
    this.groups = groups;
    this.work = work;
  }

  static Optional<Succession> of(Randomization randomization, Work work) {
    int strata = randomization.strata();
    if (randomization.units() < FEWEST_UNITS * strata) {
      return Optional.empty();
    }
    int[] start = new int[strata + 1];
    int[] draws = new int[strata];
    for (int s = 0; s < strata; s++) {
      start[s + 1] = randomization.start(s + 1);
      draws[s] = randomization.treated(s);
    }
    CoinGroups groups = new CoinGroups(start, draws);
    return groups.strength() < LEAST_STRENGTH
        ? Optional.empty()
        : Optional.of(new Succession(randomization, groups, work));
  }

  /**
   * The distribution of the next scores, unless it has stopped. Even with no drift, that need not
   * tell on which side of a critical value a statistic lies.
   */
  public Optional<NullDistribution> next(SortedScores scores) {
    // After scores that did not suit, it tries again each time that the count doubles.
    boolean isWaiting = moving == null && Integer.bitCount(++unsuited) > 1;
    if (isWaiting || (untold >= MOST_UNTOLD && 2 * untold >= made)) {
      return Optional.empty();
    }
    made++;
    return at(scores).map(state -> new MovingNull(this, scores, state));
  }

  /** The state, moved to these scores or else begun again from them. */
  Optional<MovingScores> at(SortedScores scores) {
    if (moving == null || !moving.moveTo(scores)) {
      moving = MovingScores.near(randomization, groups, scores, work).orElse(null);
    }
    return Optional.ofNullable(moving);
  }

  NullDistribution inFull(SortedScores scores) {
    return NullDistribution.exact(randomization, scores, work);
  }

  void noteUntold() {
    untold++;
  }

  Randomization randomization() {
    return randomization;
  }

  /** Whether a value may be kept whose tail is within 1e-4 of enough. */
  boolean isLenient() {
    return lenient;
  }

  /**
   * For a value that narrow bounds have left untold. Each time that the number of those doubles,
   * this asks whether the value's own tail has nine digits, and is lenient from then on if not.
   */
  void considerLenience(SortedScores scores, Side side, double value) {
    if (!lenient && Integer.bitCount(++narrowCalls) == 1) {
      TailProbability own = inFull(scores).boundedTail(side, value);
      lenient = own.relativeError() > TailProbability.FULL_PRECISION;
    }
  }
}
