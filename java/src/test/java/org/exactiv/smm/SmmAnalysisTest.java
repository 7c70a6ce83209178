package org.exactiv.smm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class SmmAnalysisTest {
  private static final int PEOPLE = 400;
  private static final ErrorBounds QUARTER = ErrorBounds.within(0.25);

  private final Random random = new Random(1);
  private final DoseTrial trial = Trials.simulate(3, PEOPLE, -7.5, 0.15, 1);
  private final double[] dose = trial.dose().values();
  private final double[] outcome = trial.outcome().values();
  private final double[] instrument = trial.errorInstruments().get(0).values();

  @Property(tries = 100, seed = "7")
  void waldTermsAreThoseOfTheDefinitions(@ForAll long seed) {
    DoseTrial plain = Trials.simulate(seed, PEOPLE, -7.5, 0.15, 1);
    DoseTrial wide =
        plain
            .withCovariates(noise("x"))
            .withErrorInstruments(plain.errorInstruments().get(0), noise("u"));
    PlainSmm twin = new PlainSmm(wide);
    SmmFit fit = fit(wide, QUARTER);
    double psi = twin.adjusted();
    double delta = twin.profile(psi) / psi;
    assertTerm(fit, Term.STANDARD, twin.effectAt(0), twin.standardError());
    assertTerm(fit, Term.ADJUSTED, psi, twin.adjustedError(psi, psi * delta));
    assertEquals(1, fit.estimate(Term.DELTA).orElseThrow().value() / delta, 1e-8);
    boolean upper = Math.abs(twin.effectAt(0.25) - psi) < Math.abs(twin.effectAt(-0.25) - psi);
    double held = Math.abs(delta) <= 0.25 ? delta : upper ? 0.25 : -0.25;
    double bounded = twin.effectAt(held);
    assertTerm(fit, Term.BOUNDED, bounded, twin.adjustedError(bounded, bounded * held));
  }

  @Test
  void allButTheUniformSetFollowTheUnitsAndIgnoreTheOrigins() {
    DoseTrial moved =
        Trials.replace(
                trial, column("w", i -> 100 * dose[i]), column("y", i -> 1e9 * (outcome[i] + 1e4)))
            .withErrorInstruments(column("t", i -> instrument[i] + 1e5));
    List<Estimate> before = fit(trial, QUARTER).estimates();
    List<Estimate> after = fit(moved, ErrorBounds.within(25)).estimates();
    for (int i = 0; i < before.size(); i++) {
      Term term = before.get(i).term();
      double factor = term == Term.DELTA ? 100 : 1e7;
      assertEquals(before.get(i).value(), after.get(i).value() / factor, 1e-7);
      double change = Math.abs(before.get(i).set().low() - after.get(i).set().low() / factor);
      assertEquals(term == Term.UNIFORM, change > 1e-7, term.name());
    }
  }

  @Test
  void aBinaryModifierGivesTheFitsOfItsTwoGroups() {
    List<Estimate> joint = fit(trial.withModifiers(column("v", i -> i < 150 ? 0 : 1))).estimates();
    SmmFit first = fit(rows(0, 150));
    SmmFit second = fit(rows(150, PEOPLE));
    for (int i = 0; i < 2; i++) {
      assertEquals(first.estimates().get(i).value(), joint.get(2 * i).value(), 1e-9);
      assertEquals(
          second.estimates().get(i).value() - first.estimates().get(i).value(),
          joint.get(2 * i + 1).value(),
          1e-9);
      assertEquals(
          Math.sqrt(first.covariance()[i][i] + second.covariance()[i][i]),
          joint.get(2 * i + 1).stdError().orElseThrow(),
          1e-9);
    }
  }

  @Test
  void dosesOfControlsAreIgnored() {
    Column blanked = column("w", i -> trial.treated()[i] ? dose[i] : Double.NaN);
    assertEquals(
        fit(trial, QUARTER).estimates(),
        fit(Trials.replace(trial, blanked, trial.outcome()), QUARTER).estimates());
  }

  @Test
  void eachDoubtfulFitNamesItsCause() {
    assertCautions(fit(trial, QUARTER));
    assertCautions(fit(trial, ErrorBounds.within(0.9)), Caution.Kind.BOUNDS_NEAR_DOSE);
    assertCautions(fit(trial, new ErrorBounds(0.1, 0.2)), Caution.Kind.BOUNDS_EXCLUDE_ZERO);
    assertCautions(fit(trial.withErrorInstruments(noise("u"))), Caution.Kind.WEAK_INSTRUMENT);
    assertCautions(fit(trial.withErrorInstruments(), QUARTER), Caution.Kind.NO_INSTRUMENT);
    SmmFit constant = fit(Trials.replace(trial, column("w", i -> 0.7), trial.outcome()), QUARTER);
    assertCautions(constant, Caution.Kind.USELESS_INSTRUMENT);
    assertEquals(
        List.of(Term.STANDARD), constant.estimates().stream().map(Estimate::term).toList());
  }

  @Test
  void eachRefusalNamesItsCause() {
    Column twice = column("twice", i -> 2 * instrument[i]);
    assertRefused("covariate `twice`", () -> fit(trial.withCovariates(noise("x"), twice)));
    assertRefused("instrument `one`", () -> fit(trial.withErrorInstruments(column("one", i -> 1))));
    Column late = column("late", i -> trial.treated()[i] ? 0 : instrument[i]);
    assertRefused("`late` is collinear within", () -> fit(trial.withErrorInstruments(late)));
    Column arm = column("arm", i -> trial.treated()[i] ? 2 : 1);
    assertRefused("collinear with the arm", () -> fit(trial.withCovariates(arm)));
    assertRefused(
        "no exposure", () -> fit(Trials.replace(trial, column("w", i -> 0), trial.outcome())));
    Column exact = column("y", i -> trial.treated()[i] ? 3 * dose[i] - 1 : 0);
    assertRefused("fits it exactly", () -> fit(Trials.replace(trial, trial.dose(), exact)));
    assertRefused("in each arm", () -> fit(rows(0, 5)));
    assertRefused("modifiers", () -> fit(trial.withModifiers(noise("v")), QUARTER));
    assertRefused("reversed", () -> new ErrorBounds(0.2, -0.2));
    assertRefused("finite", () -> ErrorBounds.within(Double.POSITIVE_INFINITY));
    assertRefused("row 1", () -> trial.withCovariates(column("x", i -> 1.0 / i)));
    assertRefused("units", () -> trial.withCovariates(column("x", i -> 1e100 * i)));
    assertRefused(
        "level", () -> SmmAnalysis.withDefaults().withLevel(95).fit(trial, Work.withThreads(1)));
  }

  private DoseTrial rows(int from, int to) {
    return DoseTrial.of(
            Arrays.copyOfRange(trial.treated(), from, to),
            Trials.column("w", to - from, i -> dose[from + i]),
            Trials.column("y", to - from, i -> outcome[from + i]))
        .withErrorInstruments(Trials.column("t", to - from, i -> instrument[from + i]));
  }

  private Column noise(String name) {
    return column(name, i -> random.nextGaussian());
  }

  private static Column column(String name, IntToDoubleFunction value) {
    return Trials.column(name, PEOPLE, value);
  }

  private static SmmFit fit(DoseTrial trial) {
    return SmmAnalysis.withDefaults().fit(trial, Work.withThreads(1));
  }

  private static SmmFit fit(DoseTrial trial, ErrorBounds bounds) {
    return SmmAnalysis.withDefaults().with(bounds).fit(trial, Work.withThreads(1));
  }

  private static void assertTerm(SmmFit fit, Term term, double value, double stdError) {
    Estimate estimate = fit.estimate(term).orElseThrow();
    assertEquals(value, estimate.value(), 1e-9);
    assertEquals(stdError, estimate.stdError().orElseThrow(), 1e-9);
  }

  private static void assertCautions(SmmFit fit, Caution.Kind... kinds) {
    assertEquals(List.of(kinds), fit.cautions().stream().map(Caution::kind).toList());
  }

  private static void assertRefused(String cause, Executable attempt) {
    String message = assertThrows(ExactivException.class, attempt).getMessage();
    assertTrue(message.contains(cause), message);
  }
}
