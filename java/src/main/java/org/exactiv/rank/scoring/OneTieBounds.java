package org.exactiv.rank.scoring;

import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.Side;
import org.exactiv.permutation.TailProbability;

/**
 * Verdicts for ranks with one tied pair, as at nearly every breakpoint of a continuous outcome,
 * from the exact distribution with no ties. They do not depend on where in its stratum the pair
 * lies.
 *
 * <p>Untied, S takes steps of 2. The tie moves it by 1 where just one of the pair is treated. So
 * with A(t) = P(S = t, the higher is treated and the lower is not), the tail at t loses A(t), and
 * that at t − 1 is the old one at t plus A(t). And A(t) is nearly π(1 − π)·P(S = t), where π is the
 * share treated in the pair's stratum: see {@link #pairDoubt}.
 */
final class OneTieBounds implements CriticalBounds {
  /** The integral is bounded on shells whose radii grow by this factor, which adds a tenth. */
  private static final double GROWTH = 1.03;

  /** The bounds on the Dirichlet kernel need a stratum of this size. */
  private static final int FEWEST = 7;

  private final NullDistribution untied;
  private final double variance;
  private final double doubt;

  /** A value that the untied S can take. */
  private final double origin;

  OneTieBounds(NullDistribution untied, Randomization randomization, int stratum) {
    this.untied = untied;
    variance = randomization.mean(stratum) * (1 - randomization.mean(stratum));
    doubt = pairDoubt(randomization, stratum);
    long parity = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      parity += randomization.treated(s) * (randomization.size(s) - 1L);
    }
    origin = (double) (parity % 2);
  }

  @Override
  public Range critical(Side side, double probability, Drift drift, Range observed) {
    double value = observed.low();
    if (drift.largest() == 0 && observed.width() == 0 && value == Math.rint(value)) {
      Range tail = tailBounds(side, value);
      if (tail.low() >= probability) {
        return new Range(value, Double.POSITIVE_INFINITY);
      }
      if (tail.high() < probability) {
        return new Range(Double.NEGATIVE_INFINITY, Math.nextDown(value));
      }
    }
    return new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** Bounds on the tail that would be reported at a whole number. */
  Range tailBounds(Side side, double value) {
    boolean isStep = (value - origin) % 2 == 0;
    double step = isStep ? value : value + 1;
    TailProbability from = untied.boundedTail(side, step);
    TailProbability beyond = untied.boundedTail(side, step + 2);
    double share = isStep ? -variance : variance;
    double tail = (1 + share) * from.value() - share * beyond.value();
    double error =
        (1 + share) * from.value() * from.relativeError()
            + variance * beyond.value() * beyond.relativeError()
            + from.value() * TailProbability.FULL_PRECISION;
    return Range.of(tail).widen(doubt + error);
  }

  /** A bound on |A(t) − v·P(S = t)| for all t and pairs of a stratum, with v = π(1 − π). */
  static double pairDoubt(Randomization randomization, int stratum) {
    return Math.min(
        doubtOfOneDraw(randomization, stratum),
        doubtOfTransform(randomization.size(stratum), randomization.treated(stratum)));
  }

  /**
   * Take a member of any stratum's smaller arm, outside the pair. Given all the others, it has at
   * least as many ranks to come from as the larger arm has people, and only one makes S = t. That
   * bounds both terms, and is the closer bound where an arm is rare.
   */
  private static double doubtOfOneDraw(Randomization randomization, int stratum) {
    int choices = 1;
    for (int s = 0; s < randomization.strata(); s++) {
      int larger =
          Math.max(randomization.treated(s), randomization.size(s) - randomization.treated(s));
      int spare = randomization.size(s) - larger - (s == stratum ? 1 : 0);
      choices = spare > 0 ? Math.max(choices, larger) : choices;
    }
    double n = randomization.size(stratum);
    double treated = randomization.treated(stratum);
    return treated * (n - treated) / (n * (n - 1)) / choices;
  }

  /**
   * In a stratum of n, treat each person by a coin, given the number treated, and invert the joint
   * transform at the angles αⱼ = θ·xⱼ + ω, where x are the centred ranks. Let Q = Σα², so that any
   * α² ≤ 4Q/n. The other people's factors are at most exp(−v·Σ(1 − cos α)). Where |θ| ≤ 2π/n, the
   * Dirichlet kernel gives Σ cos α ≤ n·exp(−Q/2n) over everybody, and elsewhere at most n/3. The
   * pair's factors for the two events differ by at most v·(|1 − 2π|·|α| + |θ| + v·α²), which is
   * averaged over each ellipse of one Q. Other strata only mix these differences.
   */
  private static double doubtOfTransform(int n, int treated) {
    if (n < FEWEST) {
      return 1;
    }
    double share = (double) treated / n;
    double v = share * (1 - share);
    double squares = n * ((double) n * n - 1) / 12;
    double integral = 0;
    double inner = 0;
    double outer = 0.1 / v;
    while (inner < 4 * Math.PI * Math.PI * n / 3) {
      double others = -n * Math.expm1(-inner / (2.0 * n)) - Math.min(4, 4 * outer / n);
      double linear =
          Math.abs(1 - 2 * share) * Math.sqrt(4 * outer / n) + Math.sqrt(outer / squares);
      double pair = 2 / Math.PI * linear + 2 * v * outer / n;
      integral += (outer - inner) * Math.exp(-v * others) * pair;
      inner = outer;
      outer *= GROWTH;
    }
    double near = integral / (4 * Math.PI * Math.sqrt(n * squares));
    double far = 2 * Math.exp(-v * (2.0 * n / 3 - 4));
    // Robbins's form of Stirling's formula bounds the chance of the number treated from below.
    double count = Math.exp(-1 / (12 * n * v)) / Math.sqrt(2 * Math.PI * n * v);
    return v * (near + far) / count;
  }
}
