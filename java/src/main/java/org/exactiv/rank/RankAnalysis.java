package org.exactiv.rank;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * Randomization inference for the model in which the effect is β times the dose received (Greevy,
 * Silber, Cnaan and Rosenbaum 2004). To test β, it scores y − β·d and compares the arms. Immutable.
 *
 * <pre>{@code
 * RankFit fit = RankAnalysis.withDefaults().with(Distribution.EXACT).fit(trial);
 * }</pre>
 */
public final class RankAnalysis {
  private static final double BYTES_PER_ROW = 450;
  private static final double BYTES_PER_ROW_AND_THREAD = 350;

  private final Options options;
  private final List<Double> levels;
  private final double nullValue;

  private RankAnalysis(Options options, List<Double> levels, double nullValue) {
    this.options = options;
    this.levels = levels;
    this.nullValue = nullValue;
  }

  /** Rank scores, equal visit weights, a two-sided test of 0, 95% sets, exact where possible. */
  public static RankAnalysis withDefaults() {
    Options options =
        new Options(
            Scores.RANK, VisitWeights.equal(), Alternative.TWO_SIDED, Distribution.AUTO, 10_000, 0);
    return new RankAnalysis(options, List.of(0.95), 0);
  }

  public RankAnalysis with(Scores scores) {
    return with(scores, options.weights(), options.alternative(), options.distribution());
  }

  public RankAnalysis with(VisitWeights weights) {
    return with(options.scores(), weights, options.alternative(), options.distribution());
  }

  public RankAnalysis with(Alternative alternative) {
    return with(options.scores(), options.weights(), alternative, options.distribution());
  }

  public RankAnalysis with(Distribution distribution) {
    return with(options.scores(), options.weights(), options.alternative(), distribution);
  }

  private RankAnalysis with(
      Scores scores, VisitWeights weights, Alternative alternative, Distribution distribution) {
    Options changed =
        new Options(scores, weights, alternative, distribution, options.draws(), options.seed());
    return new RankAnalysis(changed, levels, nullValue);
  }

  /** The number of Monte Carlo draws, and their seed. */
  public RankAnalysis withDraws(int draws, long seed) {
    if (draws < 1) {
      throw ExactivException.input("The number of draws must be at least 1, not " + draws + ".");
    }
    Options changed =
        new Options(
            options.scores(),
            options.weights(),
            options.alternative(),
            options.distribution(),
            draws,
            seed);
    return new RankAnalysis(changed, levels, nullValue);
  }

  /** The confidence levels, each between 0 and 1. */
  public RankAnalysis withLevels(double... confidence) {
    for (double level : confidence) {
      if (!(level > 0 && level < 1)) {
        throw ExactivException.input("A confidence level lies between 0 and 1, not " + level + ".");
      }
    }
    return new RankAnalysis(options, Arrays.stream(confidence).boxed().toList(), nullValue);
  }

  /** The value of β that a fit tests. */
  public RankAnalysis withNull(double beta) {
    if (!Double.isFinite(beta)) {
      throw ExactivException.input("The null value must be finite, not " + beta + ".");
    }
    return new RankAnalysis(options, levels, beta);
  }

  /** Both effects, on every processor. */
  public RankFit fit(Trial trial) {
    return fit(trial, Work.withDefaults());
  }

  /** Both effects, from one distribution. */
  public RankFit fit(Trial trial, Work work) {
    return run(trial, work, (plan, main) -> new Fitter(plan, levels, nullValue).fit(trial, main));
  }

  /** The effect of the dose alone. */
  public Effect effect(Trial trial, Work work) {
    return run(
        trial, work, (plan, main) -> new Fitter(plan, levels, nullValue).effect(trial, main));
  }

  /** The test of each β as the effect of the dose. */
  public List<TestResult> test(Trial trial, double[] betas, Work work) {
    if (Arrays.stream(betas).anyMatch(Double::isNaN)) {
      throw ExactivException.input("A value of beta to test is NaN.");
    }
    return run(
        trial,
        work,
        (plan, main) -> {
          Family family = plan.family(trial, main.part(0));
          return main.map(
              betas.length,
              i -> {
                main.advance(1.0 / betas.length);
                return family.test(betas[i], main.part(0));
              });
        });
  }

  private <T> T run(Trial trial, Work work, BiFunction<Plan, Work, T> analysis) {
    Work.requireMemory(BYTES_PER_ROW * trial.rows(), "An analysis of " + trial.rows() + " rows");
    Design design = Design.of(trial);
    List<Distribution> candidates = options.candidates(design);
    for (int i = 0; ; i++) {
      try {
        Plan plan = Plan.of(options, design, candidates.get(i), work.part(0.1));
        return analysis.apply(
            plan, work.attempt().part(0.9).fitting(BYTES_PER_ROW_AND_THREAD * trial.rows()));
      } catch (ExactivException refusal) {
        if (refusal.kind() != ExactivException.Kind.LIMIT || i == candidates.size() - 1) {
          throw refusal;
        }
      }
    }
  }
}
