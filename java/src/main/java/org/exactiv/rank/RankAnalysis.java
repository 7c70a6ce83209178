package org.exactiv.rank;

import java.util.List;
import java.util.function.Supplier;
import org.exactiv.inversion.TestFamily;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.scheme.Scheme;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Randomization inference for the model in which the effect is β times the dose received (Greevy,
 * Silber, Cnaan and Rosenbaum 2004). To test β, it scores y − β·d and compares the arms. Immutable.
 *
 * <pre>{@code
 * RankFit fit = RankAnalysis.withDefaults().with(Distribution.EXACT).fit(trial);
 * }</pre>
 */
public final class RankAnalysis implements EffectAnalysis<RankAnalysis, Trial> {
  /** The lines of both effects and the open brackets, measured on a million rows. */
  private static final double BYTES_PER_ROW = 450;

  /** The brackets that each thread holds. */
  private static final double BYTES_PER_ROW_AND_THREAD = 350;

  private static final int MOST_IN_BRIEF_FIT = 1000;

  private final RankOptions options;

  /** What is done once the distribution is chosen. */
  private interface Task<T> {
    T run(NullModel model, EffectFitter fitter, Work work);
  }

  private RankAnalysis(RankOptions options) {
    this.options = options;
  }

  /** Rank scores, equal visit weights, a two-sided test of 0, 95% sets, exact where possible. */
  public static RankAnalysis withDefaults() {
    return new RankAnalysis(
        new RankOptions(Scores.RANK, VisitWeights.equal(), TestOptions.DEFAULTS));
  }

  public RankAnalysis with(Scores scores) {
    return new RankAnalysis(new RankOptions(scores, options.weights(), options.test()));
  }

  public RankAnalysis with(VisitWeights weights) {
    return new RankAnalysis(new RankOptions(options.scores(), weights, options.test()));
  }

  @Override
  public RankAnalysis with(Alternative alternative) {
    return with(options.test().with(alternative));
  }

  @Override
  public RankAnalysis with(Distribution distribution) {
    return with(options.test().with(distribution));
  }

  /**
   * Compares the observed assignment with a scheme's; with null, with its shuffles within strata.
   */
  @Override
  public RankAnalysis with(@Nullable Scheme scheme) {
    return with(options.test().with(scheme));
  }

  private RankAnalysis with(TestOptions test) {
    return new RankAnalysis(new RankOptions(options.scores(), options.weights(), test));
  }

  /** The number of Monte Carlo draws, and their seed. */
  @Override
  public RankAnalysis withDraws(int draws, long seed) {
    return with(options.test().withDraws(draws, seed));
  }

  /** The confidence levels, each between 0 and 1. */
  @Override
  public RankAnalysis withLevels(double... confidence) {
    return with(options.test().withLevels(confidence));
  }

  /** The value of β that a fit tests. */
  @Override
  public RankAnalysis withNull(double beta) {
    return with(options.test().withNull(beta));
  }

  /** Both effects, on every processor. */
  public RankFit fit(Trial trial) {
    return fit(trial, Work.withDefaults());
  }

  /** Both effects, from one distribution. */
  public RankFit fit(Trial trial, Work work) {
    return run(trial, work, (model, fitter, main) -> fit(trial, model, fitter, main));
  }

  private RankFit fit(Trial trial, NullModel model, EffectFitter fitter, Work work) {
    Design design = model.design();
    Work threads = isBrief(model) ? work.alone() : work;
    Supplier<TestFamily> dose = () -> options.family(model, trial, threads.part(0));
    Supplier<TestFamily> assignment =
        () -> options.family(model, trial.intentionToTreat(), threads.part(0));
    // At β = 0 the dose plays no part, so the two effects share one test.
    EffectFitter.Effects effects =
        fitter.fit(
            design.allComplied(trial) ? List.of(dose) : List.of(dose, assignment),
            options.test().nullValue() == 0,
            trial.rows(),
            threads);
    return new RankFit(
        effects.intentionToTreat(),
        effects.dose(),
        design.idleStrata(),
        design.uptake(trial),
        effects.outline());
  }

  /** Such a fit takes milliseconds, and a second thread only competes with Java's compilers. */
  private boolean isBrief(NullModel model) {
    Design design = model.design();
    return options.scores() == Scores.RANK
        && model.method() == NullModel.Method.EXACT
        && model.listed() == null
        && design.hasOneRowPerUnit()
        && design.units() <= MOST_IN_BRIEF_FIT;
  }

  /** The effect of the dose alone. */
  @Override
  public Effect effect(Trial trial, Work work) {
    return run(
        trial,
        work,
        (model, fitter, main) -> fitter.effect(options.family(model, trial, main.part(0)), main));
  }

  /** The test of each β as the effect of the dose. */
  @Override
  public List<TestResult> test(Trial trial, double[] betas, Work work) {
    return run(
        trial,
        work,
        (model, fitter, main) ->
            fitter.tests(options.family(model, trial, main.part(0)), betas, main));
  }

  private <T> T run(Trial trial, Work work, Task<T> task) {
    Work.requireMemory(BYTES_PER_ROW * trial.rows(), "An analysis of " + trial.rows() + " rows");
    Design design = options.test().design(trial);
    return TestOptions.firstWithinLimits(
        options.candidates(design),
        candidate ->
            task.run(
                options.model(design, candidate, work.part(0.1)),
                new EffectFitter(options.test().with(candidate)),
                work.attempt().part(0.9).fitting(BYTES_PER_ROW_AND_THREAD * trial.rows())));
  }
}
