package org.exactiv.rank;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** Runs the tests and inversions of one fit side by side. */
record Fitter(Plan plan, List<Double> levels, double nullValue) {
  RankFit fit(Trial trial, Work work) {
    boolean complied = true;
    for (int row : plan.design().rows()) {
      complied &= trial.dose(row) == trial.assigned(row);
    }
    List<Trial> terms = complied ? List.of(trial) : List.of(trial, trial.intentionToTreat());
    Work each = work.part(1.0 / terms.size());
    AtomicReference<List<RankFit.Point>> outline = new AtomicReference<>(List.of());
    AtomicReference<TestResult> ofDose = new AtomicReference<>();
    AtomicReference<TestResult> ofAssignment =
        nullValue == 0 || complied ? ofDose : new AtomicReference<>();
    List<Family.Inverted> inverted =
        work.map(
            terms.size(),
            term -> {
              Family family = plan.family(terms.get(term), work.part(0));
              // At β = 0 the dose plays no part, so the two effects share one test.
              if (term > 0 && nullValue == 0) {
                return family.invert(levels, each);
              }
              Family.Inverted result =
                  testAndInvert(family, term == 0 ? ofDose : ofAssignment, each);
              if (term == 0) {
                outline.set(Outline.of(family, result, plan, trial, work));
              }
              return result;
            });
    return new RankFit(
        effect(inverted.get(terms.size() - 1), ofAssignment),
        effect(inverted.get(0), ofDose),
        plan.design().idleStrata(),
        uptake(trial, plan.design()),
        Objects.requireNonNull(outline.get()));
  }

  Effect effect(Trial trial, Work work) {
    AtomicReference<TestResult> test = new AtomicReference<>();
    return effect(testAndInvert(plan.family(trial, work.part(0)), test, work), test);
  }

  private Effect effect(Family.Inverted inverted, AtomicReference<TestResult> test) {
    return new Effect(
        inverted.estimate(),
        Objects.requireNonNull(test.get()),
        inverted.sets(),
        plan.distribution());
  }

  private Family.Inverted testAndInvert(
      Family family, AtomicReference<TestResult> test, Work work) {
    AtomicReference<Family.Inverted> inverted = new AtomicReference<>();
    work.forEach(
        2,
        task -> {
          if (task == 0) {
            inverted.set(family.invert(levels, work));
          } else {
            test.set(family.test(nullValue, work.part(0)));
          }
        });
    return Objects.requireNonNull(inverted.get());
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
