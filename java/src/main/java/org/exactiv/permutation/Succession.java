package org.exactiv.permutation;

import java.util.Optional;
import org.exactiv.permutation.sieve.StratumCoins;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the exact null distributions of a run of scores that each differ little from the last, for
 * much less than they would cost apart. For one thread.
 *
 * <p>That saves nothing where the scores lie near a coarse lattice, or where many strata are alike.
 * So it keeps an account of its work against what it spares, and rests while that is in debt.
 */
public final class Succession {
  /** With weaker coins, their bound on φ leaves the scores no room to move. */
  private static final double LEAST_STRENGTH = 20;

  /** In smaller strata, the bound loses most of its strength near the central peak. */
  private static final int FEWEST_UNITS = 6;

  /** About half the cost of a distribution in full, and of each of its distinct scores. */
  private static final double FULL_COST = 1e6;

  private static final double CLASS_COST = 300;

  /** Sifting that tells a close call is free up to this cost, which one in full would also have. */
  private static final double FINE_COST = 2e7;

  /** For each unit, about the cost of a start. */
  private static final double START_COST = 1000;

  /** At rest, it earns this share of what a distribution costs, and so wastes at most that. */
  private static final double RESTING_SHARE = 0.125;

  private final Randomization randomization;
  private final StratumCoins coins;
  private final double fullCost;
  private final Work work;
  private @Nullable MovingScores moving;
  private double balance;
  private int narrowCalls;
  private boolean lenient;

  private Succession(Randomization randomization, StratumCoins coins, int classes, Work work) {
    this.randomization = randomization;
    this.coins = coins;
    this.work = work;
    fullCost = FULL_COST + CLASS_COST * classes;
    balance = fullCost - START_COST * randomization.units();
  }

  /** Where the design suits one. A distribution in full works on so many distinct scores. */
  static Optional<Succession> of(Randomization randomization, int classes, Work work) {
    int strata = randomization.strata();
    int[] start = new int[strata + 1];
    int[] draws = new int[strata];
    boolean suits = randomization.units() >= FEWEST_UNITS * strata;
    for (int s = 0; s < strata && suits; s++) {
      start[s + 1] = randomization.start(s + 1);
      draws[s] = randomization.treated(s);
      suits = randomization.size(s) <= StratumCoins.MOST_UNITS;
    }
    return Optional.ofNullable(suits ? new StratumCoins(start, draws) : null)
        .filter(coins -> coins.strength() >= LEAST_STRENGTH)
        .map(coins -> new Succession(randomization, coins, classes, work));
  }

  /**
   * The distribution of the next scores, unless it is at rest. Even with no drift, that need not
   * tell on which side of a critical value a statistic lies.
   */
  public Optional<NullDistribution> next(SortedScores scores) {
    balance -= takeCost();
    if (balance < 0) {
      balance += RESTING_SHARE * fullCost;
      return Optional.empty();
    }
    Optional<NullDistribution> next = at(scores).map(state -> new MovingNull(this, scores, state));
    balance += next.isPresent() ? fullCost : 0;
    return next;
  }

  /** The state, moved to these scores or else begun again from them. */
  Optional<MovingScores> at(SortedScores scores) {
    if (moving == null || !moving.moveTo(scores)) {
      balance -= takeCost();
      moving = MovingScores.near(randomization, coins, scores, work).orElse(null);
      balance -= moving == null ? START_COST * randomization.units() + fullCost : 0;
    }
    return Optional.ofNullable(moving);
  }

  /** Enters a close call in the account. One that is left untold spares no distribution. */
  void noteCloseCall(boolean told) {
    double cost = takeCost();
    balance -= told ? Math.max(0, cost - FINE_COST) : cost + 2 * fullCost;
  }

  private double takeCost() {
    return moving == null ? 0 : moving.takeCost();
  }

  NullDistribution inFull(SortedScores scores) {
    return NullDistribution.exact(randomization, scores, work);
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
