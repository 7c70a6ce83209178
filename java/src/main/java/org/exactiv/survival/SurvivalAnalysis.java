package org.exactiv.survival;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.exactiv.inversion.TestFamily;
import org.exactiv.numeric.Gaussian;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.scheme.Scheme;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.Effect;
import org.exactiv.rank.EffectAnalysis;
import org.exactiv.rank.EffectFitter;
import org.exactiv.rank.TestOptions;
import org.exactiv.rank.TestResult;
import org.exactiv.survival.hazard.CoxModel;
import org.exactiv.survival.hazard.EventTimes;
import org.exactiv.survival.logrank.LogRankTests;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Randomization inference for the model in which a time A on treatment uses up as much life as
 * A·exp(ψ) off it (Robins and Tsiatis 1991). To test ψ, it compares the arms' untreated times by
 * the log-rank test. Immutable.
 *
 * <pre>{@code
 * SurvivalFit fit = SurvivalAnalysis.withDefaults().withLevels(0.9).fit(trial);
 * }</pre>
 */
public final class SurvivalAnalysis implements EffectAnalysis<SurvivalAnalysis, SurvivalTrial> {
  /** The lines of both effects on both sides of ψ = 0, and the open brackets. */
  private static final double BYTES_PER_ROW = 1500;

  /** The brackets that each thread holds. */
  private static final double BYTES_PER_ROW_AND_THREAD = 1000;

  /** With a rare arm, each of those brackets also holds two null distributions. */
  private static final double BYTES_PER_UNIT_AND_THREAD = 2200;

  private final TestOptions options;

  /** What is done once the distribution is chosen. */
  private interface Task<T> {
    T run(NullModel model, EffectFitter fitter, Work work);
  }

  private SurvivalAnalysis(TestOptions options) {
    this.options = options;
  }

  /** A two-sided test of no effect and 95% sets, exact where possible. */
  public static SurvivalAnalysis withDefaults() {
    return new SurvivalAnalysis(TestOptions.DEFAULTS);
  }

  /** {@code GREATER} stands for a greater ψ: more events in the treated arm, which is harm. */
  @Override
  public SurvivalAnalysis with(Alternative alternative) {
    return new SurvivalAnalysis(options.with(alternative));
  }

  @Override
  public SurvivalAnalysis with(Distribution distribution) {
    return new SurvivalAnalysis(options.with(distribution));
  }

  /** Compares the observed assignment with a scheme's, and not with its shuffles within strata. */
  @Override
  public SurvivalAnalysis with(@Nullable Scheme scheme) {
    return new SurvivalAnalysis(options.with(scheme));
  }

  /** The number of Monte Carlo draws, and their seed. */
  @Override
  public SurvivalAnalysis withDraws(int draws, long seed) {
    return new SurvivalAnalysis(options.withDraws(draws, seed));
  }

  /** The confidence levels, each between 0 and 1. */
  @Override
  public SurvivalAnalysis withLevels(double... confidence) {
    return new SurvivalAnalysis(options.withLevels(confidence));
  }

  /** The value of ψ that a fit tests. */
  @Override
  public SurvivalAnalysis withNull(double psi) {
    return new SurvivalAnalysis(options.withNull(psi));
  }

  /** Both effects, on every processor. */
  public SurvivalFit fit(SurvivalTrial trial) {
    return fit(trial, Work.withDefaults());
  }

  /** Both effects from one distribution, and the hazard ratio. */
  public SurvivalFit fit(SurvivalTrial trial, Work work) {
    requireCensorTimes(trial, options.nullValue() != 0);
    return run(trial, work, (model, fitter, main) -> fit(trial, model, fitter, main));
  }

  /** The effect of time on treatment alone. */
  @Override
  public Effect effect(SurvivalTrial trial, Work work) {
    requireCensorTimes(trial, true);
    return run(
        trial,
        work,
        (model, fitter, main) -> fitter.effect(family(model, trial, false, main), main));
  }

  /** The test of each ψ as the effect of time on treatment. */
  @Override
  public List<TestResult> test(SurvivalTrial trial, double[] psis, Work work) {
    requireCensorTimes(trial, Arrays.stream(psis).anyMatch(psi -> psi != 0));
    return run(
        trial,
        work,
        (model, fitter, main) -> fitter.tests(family(model, trial, false, main), psis, main));
  }

  /** The p-value of each ψ for a plot: an exact one is only within about 0.004 of {@link #test}. */
  public List<Double> curve(SurvivalTrial trial, double[] psis, Work work) {
    requireCensorTimes(trial, true);
    if (Arrays.stream(psis).anyMatch(Double::isNaN)) {
      throw ExactivException.input("A value of psi to test is NaN.");
    }
    return run(
        trial,
        work,
        (model, fitter, main) -> {
          LogRankTests tests = family(model, trial, false, main);
          return main.map(
              psis.length,
              i -> {
                main.advance(1.0 / psis.length);
                return tests.roughProbability(psis[i], main.part(0));
              });
        });
  }

  private SurvivalFit fit(SurvivalTrial trial, NullModel model, EffectFitter fitter, Work work) {
    Counterfactuals times = new Counterfactuals(trial);
    Supplier<TestFamily> exposure = () -> family(model, trial, false, work);
    Supplier<TestFamily> assignment = () -> family(model, trial, true, work);
    Supplier<TestResult> ofNoEffect =
        () -> fitter.tests(exposure.get(), new double[] {0}, work.part(0)).get(0);
    boolean switching = times.anySwitched(0) || times.anySwitched(1);
    boolean testsNoEffect = options.nullValue() == 0;
    EffectFitter.Effects effects;
    if (trial.hasCensorTimes()) {
      // At ψ = 0 the exposure plays no part, so the two effects share one test.
      effects =
          fitter.fit(
              switching ? List.of(exposure, assignment) : List.of(exposure),
              testsNoEffect,
              trial.trial().rows(),
              work);
    } else {
      Effect tested =
          new Effect(Double.NaN, ofNoEffect.get(), List.of(), fitter.options().distribution());
      effects = new EffectFitter.Effects(tested, tested, List.of());
    }
    double psi = effects.dose().estimate();
    TestResult noEffect = testsNoEffect ? effects.dose().test() : ofNoEffect.get();
    boolean hasRatio = trial.hasCensorTimes() && !(switching && Double.isNaN(psi));
    return new SurvivalFit(
        effects.intentionToTreat(),
        effects.dose(),
        hasRatio ? hazardRatio(times.withoutSwitching(psi), noEffect) : HazardRatio.NONE,
        noEffect.probability(),
        arm(times, 0, psi),
        arm(times, 1, psi),
        model.design().idleStrata(),
        effects.outline());
  }

  /**
   * The Cox model's own standard error would take ψ as known. Instead the log ratio is put as many
   * standard errors from 0 as the p-value of no effect implies.
   */
  private HazardRatio hazardRatio(EventTimes times, TestResult noEffect) {
    double log = new CoxModel(times).logRatio();
    double deviate =
        Gaussian.upperQuantile(noEffect.probability() / options.alternative().sides().size());
    double error = Math.abs(log / (Double.isFinite(deviate) ? deviate : noEffect.deviate()));
    return new HazardRatio(
        Math.exp(log),
        error > 0 || Double.isNaN(log) ? error : Double.POSITIVE_INFINITY,
        times.people());
  }

  private static SurvivalFit.Arm arm(Counterfactuals times, int arm, double psi) {
    SurvivalTrial trial = times.survival();
    boolean[] kept = Double.isNaN(psi) ? trial.events() : times.untreated(psi).events();
    return new SurvivalFit.Arm(
        (int) times.rows(arm).count(),
        (int) times.rows(arm).filter(row -> trial.events()[row]).count(),
        (int) times.rows(arm).filter(trial::switched).count(),
        (int) times.rows(arm).filter(trial::droppedOut).count(),
        (int) times.rows(arm).filter(row -> trial.events()[row] && !kept[row]).count());
  }

  private LogRankTests family(NullModel model, SurvivalTrial trial, boolean asAssigned, Work work) {
    return new LogRankTests(model, options.rule(), trial.followUp(asAssigned), work.part(0));
  }

  private static void requireCensorTimes(SurvivalTrial trial, boolean needed) {
    if (needed && !trial.hasCensorTimes()) {
      throw ExactivException.input(
          "Without each person's censoring time, only the hypothesis of no effect can be tested.");
    }
  }

  private <T> T run(SurvivalTrial trial, Work work, Task<T> task) {
    int rows = trial.trial().rows();
    String what = "An analysis of " + rows + " people";
    Work.requireMemory(BYTES_PER_ROW * rows, what);
    Design design = options.design(trial.trial());
    boolean isRare = EnvelopeBounds.hasRareArm(design.randomization());
    double bytes =
        BYTES_PER_ROW_AND_THREAD * rows + (isRare ? BYTES_PER_UNIT_AND_THREAD * design.units() : 0);
    Work.requireMemory(bytes, what);
    return TestOptions.firstWithinLimits(
        options.candidatesForSum(design),
        candidate ->
            task.run(
                options.model(design, candidate, work.part(0.1)),
                new EffectFitter(options.with(candidate)),
                work.attempt().part(0.9).fitting(bytes)));
  }
}
