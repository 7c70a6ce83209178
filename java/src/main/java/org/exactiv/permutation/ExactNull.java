package org.exactiv.permutation;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.exactiv.permutation.exact.TieredDistribution;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The true null distribution, and what it proves about nearby scores through their {@link Leeway}.
 *
 * <p>Where the reported tails are upper bounds, a neighbour is judged by this distribution's. So it
 * is rejected only if its true tail is too small, and kept only if that is within 1e-4 of enough.
 */
final class ExactNull implements NullDistribution {
  private final Randomization randomization;
  private final ScoreLattice lattice;
  private final TieredDistribution distribution;
  private final double deviation;
  private final Work work;

  /** By the probability, negated for the lower side. A record is a slow key in a first fit. */
  private final ConcurrentMap<Double, CriticalValue> quantiles = new ConcurrentHashMap<>();

  ExactNull(Randomization randomization, SortedScores scores, Work work) {
    this.randomization = randomization;
    this.work = work;
    StratumKinds kinds = StratumKinds.of(randomization, scores);
    deviation = Math.sqrt(kinds.variance(randomization));
    lattice = ScoreLattice.of(randomization, kinds, deviation);
    // Two neighbours among n real scores that change places move S by about this much.
    double swap =
        lattice.tolerance() == 0 ? 0 : 2 * deviation / Math.pow(randomization.units(), 1.5);
    distribution = new TieredDistribution(lattice.urns(), swap / lattice.step(), work);
  }

  @Override
  public double tail(Side side, double value) {
    return boundedTail(side, value).value();
  }

  @Override
  public TailProbability boundedTail(Side side, double value) {
    long sum = lattice.sumAt(side, value);
    return reported(distribution.tail(ScoreLattice.threshold(side, sum), side == Side.LOWER));
  }

  @Override
  public double roughTail(Side side, double value) {
    long sum = lattice.sumAt(side, value);
    return distribution.roughTail(ScoreLattice.threshold(side, sum), side == Side.LOWER);
  }

  /** What is reported for a tail with these bounds. */
  static TailProbability reported(BoundedValue tail) {
    if (tail.isCertain()) {
      return new TailProbability(Math.min(1, tail.value()), TailProbability.FULL_PRECISION);
    }
    double upper = Math.min(1, tail.high());
    return new TailProbability(upper, (upper - tail.low()) / upper);
  }

  @Override
  public Range critical(Side side, double probability, Drift drift, Range observed) {
    return critical(side, probability, drift, observed, null);
  }

  @Override
  public NullDistribution focusedAt(double statistic) {
    Map<Double, Range> focus = new HashMap<>();
    return new NullDistribution() {
      @Override
      public double tail(Side side, double value) {
        return ExactNull.this.tail(side, value);
      }

      @Override
      public Range critical(Side side, double probability, Drift drift, Range observed) {
        Range known =
            focus.computeIfAbsent(
                side.orient(probability),
                level -> quantile(side, probability).closestBounds(side.orient(statistic)));
        return ExactNull.this.critical(side, probability, drift, observed, known);
      }
    };
  }

  @Override
  public CriticalBounds smoothedAt(double statistic) {
    return (side, probability, drift, observed) ->
        quantile(side, probability).smoothed(side.orient(statistic));
  }

  /** Where bounds on the critical value of these scores are known, no closer ones are sought. */
  private Range critical(
      Side side, double probability, Drift drift, Range observed, @Nullable Range known) {
    Leeway leeway = Leeway.of(randomization, drift, probability, deviation);
    double slack = leeway.slack();
    double risk = leeway.risk();
    if (known != null) {
      Range sure = known.widen(randomization.largestShift(drift));
      if (risk == 0 || sure.high() < observed.low() || sure.low() >= observed.high()) {
        return sure;
      }
    }
    Range near = observed.widen(slack);
    return new Range(
            quantile(side, probability + risk).bounds(near).low(),
            quantile(side, probability - risk).bounds(near).high())
        .widen(slack);
  }

  @Override
  public boolean isDear() {
    return distribution.screens() > 0;
  }

  @Override
  public Optional<Succession> succession() {
    return Succession.of(randomization, lattice.urns().scores().length, work);
  }

  @Override
  public boolean risesWithScores() {
    return true;
  }

  @Override
  public boolean isOverAllShuffles() {
    return true;
  }

  private CriticalValue quantile(Side side, double probability) {
    return quantiles.computeIfAbsent(
        side.orient(probability),
        level -> new CriticalValue(distribution, lattice, side, probability, deviation));
  }
}
