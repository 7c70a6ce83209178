package org.exactiv.permutation;

import java.util.function.Supplier;
import org.exactiv.work.ExactivException;

/**
 * A method that is ready to run, and its cost: nominal nanoseconds, counted from its operations and
 * never read from a clock.
 */
record Plan(double cost, Supplier<Tails> method) {
  /** The highest cost that is accepted. */
  static final double MAX_COST = 3e9;

  /** The most bytes that a method may hold. */
  static final double MAX_BYTES = 2.8e8;

  /** How many queries a cost includes. */
  static final int QUERIES = 40;

  /** Stands for a method that does not apply or costs too much. Running it refuses. */
  static final Plan NONE =
      new Plan(
          MAX_COST,
          () -> {
            throw refusal();
          });

  static ExactivException refusal() {
    return ExactivException.limit(
        "These scores have too many distinct sums to list and too few people to smooth them, so"
            + " the exact distribution is out of reach; use the Monte Carlo distribution.");
  }

  /** The cheaper of the two. */
  Plan or(Plan other) {
    return other.cost < cost ? other : this;
  }

  boolean isFeasible() {
    return cost < MAX_COST;
  }
}
