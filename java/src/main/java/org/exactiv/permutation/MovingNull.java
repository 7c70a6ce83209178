package org.exactiv.permutation;

import java.util.HashMap;
import java.util.Map;
import org.exactiv.numeric.Gaussian;
import org.exactiv.permutation.exact.TieredDistribution;
import org.exactiv.permutation.urn.BoundedValue;

/**
 * One distribution of a {@link Succession}, whose critical values come from the bounds of {@link
 * MovingScores}. They may leave a value untold.
 *
 * <p>A value is rejected only if its true tail is too small. It is kept only if that is enough, or,
 * once the succession is lenient, within 1e-4 of enough. The line between the two is drawn where an
 * upper bound of that width would draw it. For one thread.
 */
final class MovingNull implements NullDistribution {
  /** The secant method stops at steps of this many standard deviations. */
  private static final double LAST_STEP = 1e-8;

  private static final int MOST_STEPS = 12;

  /** Bounds are asked to be this share of what would just do, so that they last a while. */
  private static final double SPARE = 0.5;

  /** As a share of the tail: bounds this far from their middle are as close as reported ones. */
  private static final double CLOSEST = 0.35 * TieredDistribution.WIDEST;

  /** Bounds that are nearly as close as is asked for are as close as they will get. */
  private static final double WORTH_SIFTING = 0.9;

  private final Succession succession;
  private final SortedScores scores;
  private final double deviation;
  private MovingScores.Tails tails;

  /** By the side, the probability and the risk. */
  private final Map<Question, Range> known = new HashMap<>();

  private record Question(Side side, double probability, double risk) {}

  MovingNull(Succession succession, SortedScores scores, MovingScores state) {
    this.succession = succession;
    this.scores = scores;
    deviation = state.deviation();
    tails = state.tails();
  }

  @Override
  public double tail(Side side, double value) {
    return succession.inFull(scores).tail(side, value);
  }

  @Override
  public Range critical(Side side, double probability, Drift drift, Range observed) {
    Leeway leeway = Leeway.of(succession.randomization(), drift, probability, deviation);
    Question question = new Question(side, probability, leeway.risk());
    if (leeway.slack() == 0 && observed.width() == 0 && !tells(question, observed.low())) {
      closeIn(question, observed.low());
    }
    return bounds(question).widen(leeway.slack());
  }

  private void closeIn(Question question, double value) {
    sharpen(question, value);
    double width = TieredDistribution.WIDEST * question.probability;
    if (!tells(question, value) && 2 * tails.beyond(question.side, value).error() < width) {
      succession.considerLenience(scores, question.side, value);
      known.clear();
    }
    succession.noteCloseCall(tells(question, value));
  }

  private boolean tells(Question question, double value) {
    Range bounds = bounds(question);
    return value <= bounds.low() || value > bounds.high();
  }

  /** Sifts afresh, if the bounds should then tell. */
  private void sharpen(Question question, double value) {
    double probability = question.probability;
    BoundedValue tail = tails.beyond(question.side, value);
    double enough =
        tail.value() < line(probability)
            ? probability - tail.value()
            : tail.value() - leastKept(probability);
    double error = Math.max(SPARE * enough, CLOSEST * probability);
    if (error < WORTH_SIFTING * tail.error()) {
      tails =
          succession.at(scores).flatMap(state -> state.sharpened(error, probability)).orElse(tails);
      known.clear();
    }
  }

  /** The tail from which on a value is kept, where the bounds allow it. */
  private static double line(double probability) {
    return probability * (1 - TieredDistribution.WIDEST / 2);
  }

  private double leastKept(double probability) {
    return succession.isLenient() ? probability * (1 - TieredDistribution.WIDEST) : probability;
  }

  private Range bounds(Question question) {
    return known.computeIfAbsent(question, this::enclose);
  }

  private Range enclose(Question question) {
    double probability = question.probability;
    double risk = question.risk;
    return new Range(
        proven(question.side, line(probability) + risk, leastKept(probability) + risk, -1),
        proven(question.side, line(probability) - risk, probability - risk, 1));
  }

  /**
   * The value whose tail seems to be the line, or the nearest in one direction whose tail is proved
   * to lie past the limit. Infinite if none is found.
   */
  private double proven(Side side, double line, double limit, int direction) {
    double z = Gaussian.upperQuantile(line);
    double value = tails.withinReach(z * deviation);
    double density = Gaussian.density(z) / deviation;
    BoundedValue tail = tails.beyond(side, value);
    for (int i = 0; i < MOST_STEPS; i++) {
      double step = tails.withinReach(value + (tail.value() - line) / density) - value;
      if (!(Math.abs(step) > LAST_STEP * deviation)) {
        break;
      }
      BoundedValue next = tails.beyond(side, value + step);
      density = (tail.value() - next.value()) / step;
      value += step;
      tail = next;
    }
    double shortfall = tail.error() - direction * (limit - tail.value());
    double distance = Math.max(0, 1.02 * shortfall / density);
    for (int i = 0; i < MOST_STEPS && distance >= 0; i++) {
      tail = tails.beyond(side, value + direction * (distance - tails.blur()));
      if (direction < 0 ? tail.low() >= limit : tail.high() < limit) {
        return value + direction * distance;
      }
      distance = 2 * distance + tails.blur() + LAST_STEP * deviation;
    }
    return direction * Double.POSITIVE_INFINITY;
  }

  /** So that what it leaves untold waits among the close calls. */
  @Override
  public boolean isDear() {
    return true;
  }

  @Override
  public boolean risesWithScores() {
    return true;
  }

  @Override
  public boolean isOverAllShuffles() {
    return true;
  }
}
