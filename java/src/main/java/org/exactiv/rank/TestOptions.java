package org.exactiv.rank;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.numeric.Probabilities;
import org.exactiv.permutation.Assignments;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.scheme.Scheme;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The choices that every inverted randomization test has. Not API: it is public for the analyses
 * that share this package's {@link Alternative}, {@link Distribution} and {@link Effect}.
 *
 * @param scheme how the trial was assigned; null if its arms were shuffled within strata
 */
public record TestOptions(
    Alternative alternative,
    Distribution distribution,
    int draws,
    long seed,
    List<Double> levels,
    double nullValue,
    @Nullable Scheme scheme) {
  /** AUTO leaves Monte Carlo for the normal distribution past this many draws times units. */
  static final double MOST_DEALT = 2e8;

  /** The same for a sum over a rare arm, which is quick to draw and can be far from normal. */
  private static final double MOST_DEALT_RARE = 2e9;

  /** A two-sided test of 0 and 95% sets, exact where possible. */
  public static final TestOptions DEFAULTS =
      new TestOptions(Alternative.TWO_SIDED, Distribution.AUTO, 10_000, 0, List.of(0.95), 0, null);

  public TestOptions {
    draws = scheme == null ? draws : scheme.count(draws);
    if (draws < 1) {
      throw ExactivException.input("The number of draws must be at least 1, not " + draws + ".");
    }
    for (double level : levels) {
      Probabilities.requireLevel(level);
    }
    if (!Double.isFinite(nullValue)) {
      throw ExactivException.input("The null value must be finite, not " + nullValue + ".");
    }
  }

  /** The analysis with these choices in place of its own. */
  public <A extends EffectAnalysis<A, ?>> A applyTo(A analysis) {
    return analysis
        .with(alternative)
        .with(distribution)
        .with(scheme)
        .withDraws(draws, seed)
        .withLevels(levels.stream().mapToDouble(Double::doubleValue).toArray())
        .withNull(nullValue);
  }

  public TestOptions with(Alternative other) {
    return new TestOptions(other, distribution, draws, seed, levels, nullValue, scheme);
  }

  public TestOptions with(Distribution other) {
    return new TestOptions(alternative, other, draws, seed, levels, nullValue, scheme);
  }

  public TestOptions with(@Nullable Scheme other) {
    return new TestOptions(alternative, distribution, draws, seed, levels, nullValue, other);
  }

  public TestOptions withDraws(int count, long from) {
    return new TestOptions(alternative, distribution, count, from, levels, nullValue, scheme);
  }

  public TestOptions withLevels(double... confidence) {
    return new TestOptions(
        alternative,
        distribution,
        draws,
        seed,
        Arrays.stream(confidence).boxed().toList(),
        nullValue,
        scheme);
  }

  public TestOptions withNull(double beta) {
    return new TestOptions(alternative, distribution, draws, seed, levels, beta, scheme);
  }

  /** The design of a trial that was assigned as these options say. */
  public Design design(Trial trial) {
    return Design.of(trial, scheme);
  }

  public RejectionRule rule() {
    return new RejectionRule(alternative.sides());
  }

  /**
   * The distributions to try, best first. A scheme has only one, which any statistic can use.
   *
   * @param obstacle why there is no exact distribution, as the end of a sentence that says so
   * @param drawsAffordable whether {@code AUTO} may take the Monte Carlo distribution
   */
  public List<Distribution> candidates(Optional<String> obstacle, boolean drawsAffordable) {
    if (scheme != null) {
      return List.of(distributionOf(scheme));
    }
    if (distribution == Distribution.EXACT && obstacle.isPresent()) {
      throw ExactivException.input(
          "There is no exact distribution "
              + obstacle.get()
              + ". Use the Monte Carlo or the normal distribution.");
    }
    if (distribution != Distribution.AUTO) {
      return List.of(distribution);
    }
    List<Distribution> candidates = new ArrayList<>();
    if (obstacle.isEmpty()) {
      candidates.add(Distribution.EXACT);
    }
    if (drawsAffordable) {
      candidates.add(Distribution.MONTE_CARLO);
    }
    candidates.add(Distribution.NORMAL);
    return candidates;
  }

  /** The same for a sum of scores that has an exact distribution, if that is within reach. */
  public List<Distribution> candidatesForSum(Design design) {
    boolean rare = Assignments.haveRareArm(design.randomization(), draws);
    return candidates(Optional.empty(), affordsDraws(design, rare ? MOST_DEALT_RARE : MOST_DEALT));
  }

  /** Whether the draws fit the heap, and times the units are at most so many. */
  boolean affordsDraws(Design design, double mostDealt) {
    return (double) draws * design.units() <= mostDealt
        && Assignments.bytes(design.randomization(), draws) <= Work.memoryBudget() / 2;
  }

  private Distribution distributionOf(Scheme assigner) {
    if (distribution == Distribution.NORMAL) {
      throw ExactivException.input(
          "The normal approximation is for arms shuffled within strata, and would ignore the"
              + " supplied assignments. Use the Monte Carlo distribution, which follows them.");
    }
    if (distribution == Distribution.EXACT && !assigner.isWhole()) {
      throw ExactivException.input(
          "There is no exact distribution from draws of the assignment: it needs a matrix of all"
              + " that were possible. Use the Monte Carlo distribution, whose test keeps its size.");
    }
    return assigner.isWhole() && distribution != Distribution.MONTE_CARLO
        ? Distribution.EXACT
        : Distribution.MONTE_CARLO;
  }

  /** The analysis with the first of the candidates that is not refused as past a limit. */
  public static <T> T firstWithinLimits(
      List<Distribution> candidates, Function<Distribution, T> analysis) {
    for (int i = 0; ; i++) {
      try {
        return analysis.apply(candidates.get(i));
      } catch (ExactivException refusal) {
        if (refusal.kind() != ExactivException.Kind.LIMIT || i == candidates.size() - 1) {
          throw refusal;
        }
      }
    }
  }

  /** The null model of a sum of scores, for one of the candidates. */
  public NullModel model(Design design, Distribution candidate, Work work) {
    return switch (candidate) {
      case EXACT, AUTO ->
          scheme == null ? NullModel.exact(design) : NullModel.enumerated(design, work);
      case MONTE_CARLO -> NullModel.monteCarlo(design, draws, seed, work);
      case NORMAL -> NullModel.normal(design);
    };
  }
}
