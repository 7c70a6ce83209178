package org.exactiv.average;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.exactiv.inversion.TestFamily;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.scheme.Scheme;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.Effect;
import org.exactiv.rank.EffectAnalysis;
import org.exactiv.rank.EffectFitter;
import org.exactiv.rank.TestOptions;
import org.exactiv.rank.TestResult;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Randomization inference for the average effect among compliers: β, the mean effect of assignment
 * on the outcome over its mean effect on the dose. To test β, it compares the arms' means of y −
 * β·d by a studentized difference. The test is exact if y − β·d does not depend on assignment, as
 * when there is no effect. If effects vary it holds in large samples, however weak the instrument
 * (Aronow, Chang and Lopatto 2024). A person or cluster with no outcome is left out. Immutable.
 *
 * <pre>{@code
 * AverageFit fit = AverageAnalysis.withDefaults().with(Scale.RATIO).fit(trial);
 * }</pre>
 */
public final class AverageAnalysis implements EffectAnalysis<AverageAnalysis, Trial> {
  /** The columns of both effects, their totals and their orders. */
  private static final double BYTES_PER_ROW = 350;

  private final Scale scale;
  private final TestOptions options;

  /** Until then, the null value is the scale's for no effect. */
  private final boolean nullGiven;

  /** A trial without the rows that cannot be used, and the tests of its effects. */
  private record Prepared(
      Trial trial, Design design, List<AverageTests> families, EffectFitter fitter, Work rest) {}

  private AverageAnalysis(Scale scale, TestOptions options, boolean nullGiven) {
    this.scale = scale;
    this.options = nullGiven ? options : options.withNull(scale.noEffect());
    this.nullGiven = nullGiven;
  }

  /** The difference, a two-sided test of no effect, 95% sets, exact where possible. */
  public static AverageAnalysis withDefaults() {
    return new AverageAnalysis(Scale.DIFFERENCE, TestOptions.DEFAULTS, false);
  }

  public AverageAnalysis with(Scale other) {
    return new AverageAnalysis(other, options, nullGiven);
  }

  @Override
  public AverageAnalysis with(Alternative alternative) {
    return with(options.with(alternative));
  }

  /** {@code AUTO} is exact if the assignments or their tables can be listed, else Monte Carlo. */
  @Override
  public AverageAnalysis with(Distribution distribution) {
    return with(options.with(distribution));
  }

  /** Compares the observed assignment with a scheme's; with null, with its shuffles in strata. */
  @Override
  public AverageAnalysis with(@Nullable Scheme scheme) {
    return with(options.with(scheme));
  }

  private AverageAnalysis with(TestOptions other) {
    return new AverageAnalysis(scale, other, nullGiven);
  }

  /** The number of Monte Carlo draws, and their seed. */
  @Override
  public AverageAnalysis withDraws(int draws, long seed) {
    return with(options.withDraws(draws, seed));
  }

  /** The confidence levels, each between 0 and 1. */
  @Override
  public AverageAnalysis withLevels(double... confidence) {
    return with(options.withLevels(confidence));
  }

  /** The value of β that a fit tests, in place of no effect. */
  @Override
  public AverageAnalysis withNull(double beta) {
    return new AverageAnalysis(scale, options.withNull(beta), true);
  }

  /** Both effects, on every processor. */
  public AverageFit fit(Trial trial) {
    return fit(trial, Work.withDefaults());
  }

  /** Both effects, from one distribution. */
  public AverageFit fit(Trial trial, Work work) {
    Prepared prepared = prepare(trial, true, work);
    List<AverageTests> families = prepared.families;
    // With no effect the dose plays no part, so the two effects share one test.
    EffectFitter.Effects effects =
        prepared.fitter.fit(
            families.stream().<Supplier<TestFamily>>map(family -> () -> family).toList(),
            options.nullValue() == scale.noEffect(),
            trial.rows(),
            prepared.rest);
    return new AverageFit(
        effects.intentionToTreat(),
        effects.dose(),
        families.get(families.size() - 1).tests().standardError(),
        families.get(0).tests().standardError(),
        trial.strata() - prepared.design.randomization().strata(),
        prepared.design.uptake(prepared.trial),
        effects.outline());
  }

  /** The effect of the dose alone. */
  @Override
  public Effect effect(Trial trial, Work work) {
    Prepared prepared = prepare(trial, false, work);
    return prepared.fitter.effect(prepared.families.get(0), prepared.rest);
  }

  /** The test of each β as the effect of the dose. It searches for no set. */
  @Override
  public List<TestResult> test(Trial trial, double[] betas, Work work) {
    Prepared prepared = prepare(trial, false, work);
    return prepared.fitter.tests(prepared.families.get(0), betas, prepared.rest);
  }

  private Prepared prepare(Trial whole, boolean bothEffects, Work work) {
    Work.requireMemory(BYTES_PER_ROW * whole.rows(), "An analysis of " + whole.rows() + " rows");
    requireTwoArms(whole);
    if (scale == Scale.RATIO) {
      requireRatio(whole);
    }
    // A scheme assigns everybody, so there the units with no outcome stay, and count in no arm.
    boolean kept =
        options.scheme() != null || IntStream.range(0, whole.rows()).allMatch(whole::observed);
    Trial trial = kept ? whole : whole.restrictedTo(whole::observed);
    Design design = options.design(trial);
    if (Double.isNaN(design.uptake(trial))) {
      throw ExactivException.input(
          "No stratum has outcomes from both arms at one visit, so there is nothing to compare.");
    }
    Units units = new Units(trial, design, true, work);
    Units.Values assignment = units.values(Contrast.of(trial.intentionToTreat(), scale), work);
    List<Units.Arranged> effects = new ArrayList<>();
    if (!design.allComplied(trial)) {
      effects.add(units.arrange(units.values(Contrast.of(trial, scale), work), assignment));
    }
    if (bothEffects || effects.isEmpty()) {
      effects.add(units.arrange(assignment, assignment));
    }
    AverageTests.Chosen chosen =
        AverageTests.choose(design, effects, scale, options, work.part(0.8));
    // Random draws are nearly all of the work, and otherwise the search is.
    boolean drawn = chosen.distribution() == Distribution.MONTE_CARLO;
    return new Prepared(
        trial,
        design,
        chosen.families(),
        new EffectFitter(options.with(chosen.distribution())),
        work.part(drawn ? 0.2 : 1));
  }

  static void requireTwoArms(Trial trial) {
    if (trial.isGraded()) {
      throw ExactivException.input(
          "An average effect compares two arms, coded 0 and 1, and this instrument has other"
              + " values. Compare two of its arms, or use the rank analysis.");
    }
  }

  private static void requireRatio(Trial trial) {
    for (int row = 0; row < trial.rows(); row++) {
      double dose = trial.dose(row);
      if (trial.observed(row) && (trial.outcome(row) < 0 || dose * (1 - dose) != 0)) {
        throw ExactivException.input(
            "A ratio needs a dose of 0 or 1 and an outcome that is not negative, and row "
                + (row + 1)
                + " has the dose "
                + dose
                + " and the outcome "
                + trial.outcome(row)
                + ". Use the difference.");
      }
    }
  }
}
