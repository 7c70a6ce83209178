package org.exactiv.rank;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/** Runs the tests and inversions of one fit side by side. */
record Fitter(Plan plan, List<Double> levels, double nullValue) {
  /** What was calculated for one effect. */
  private record Term(
      Family.Inverted inverted, @Nullable TestResult test, List<RankFit.Point> outline) {}

  RankFit fit(Trial trial, Work work) {
    boolean complied = true;
    for (int row : plan.design().rows()) {
      complied &= trial.dose(row) == trial.assigned(row);
    }
    List<Trial> terms = complied ? List.of(trial) : List.of(trial, trial.intentionToTreat());
    Work each = work.part(1.0 / terms.size());
    // At β = 0 the dose plays no part, so the two effects share one test.
    boolean oneTest = nullValue == 0;
    List<Term> results =
        work.map(
            terms.size(),
            term -> {
              Family family = plan.family(terms.get(term), work.part(0));
              Term result = analyse(family, term == 0 || !oneTest, each);
              return term > 0
                  ? result
                  : new Term(
                      result.inverted,
                      result.test,
                      Outline.of(family, result.inverted, plan, trial, work));
            });
    Term dose = results.get(0);
    Term assignment = results.get(terms.size() - 1);
    return new RankFit(
        effect(assignment.inverted, oneTest ? dose.test : assignment.test),
        effect(dose.inverted, dose.test),
        plan.design().idleStrata(),
        uptake(trial, plan.design()),
        dose.outline);
  }

  Effect effect(Trial trial, Work work) {
    Term dose = analyse(plan.family(trial, work.part(0)), true, work);
    return effect(dose.inverted, dose.test);
  }

  private Effect effect(Family.Inverted inverted, @Nullable TestResult test) {
    return new Effect(
        inverted.estimate(), Objects.requireNonNull(test), inverted.sets(), plan.distribution());
  }

  private Term analyse(Family family, boolean tested, Work work) {
    AtomicReference<Family.Inverted> inverted = new AtomicReference<>();
    AtomicReference<TestResult> test = new AtomicReference<>();
    work.forEach(
        tested ? 2 : 1,
        task -> {
          if (task == 0) {
            inverted.set(family.invert(levels, work));
          } else {
            test.set(family.test(nullValue, work.part(0)));
          }
        });
    return new Term(Objects.requireNonNull(inverted.get()), test.get(), List.of());
  }

  private static double uptake(Trial trial, Design design) {
    double products = 0;
    double squares = 0;
    for (int block = 0; block < design.blocks(); block++) {
      int from = design.blockStart()[block];
      int to = design.blockStart()[block + 1];
      double sum = 0;
      for (int i = from; i < to; i++) {
        sum += trial.assigned(design.rows()[i]);
      }
      double baseline = trial.dose(design.rows()[from]);
      for (int i = from; i < to; i++) {
        double deviation = trial.assigned(design.rows()[i]) - sum / (to - from);
        products += deviation * (trial.dose(design.rows()[i]) - baseline);
        squares += deviation * deviation;
      }
    }
    return products / squares;
  }
}
