package org.exactiv.bridge;

import java.util.Arrays;
import java.util.List;
import org.exactiv.power.Adherence;
import org.exactiv.power.Counts;
import org.exactiv.power.Errors;
import org.exactiv.power.PowerStudy;
import org.exactiv.power.Scenario;
import org.exactiv.power.Visits;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;

/** What R asks of a power study. */
public final class PowerBridge {
  private PowerBridge() {}

  /**
   * Runs one batch of trials. The reply counts the rank, intention-to-treat and two-stage analyses.
   *
   * @param choices the kind of adherence, the errors, the distribution and the alternative
   * @param design the effect, the allocation, the level and the seed
   * @param adherence the mean dose of the treated and of the controls, and the confounding
   * @param errors the scale, the degrees of freedom and the correlation between visits
   * @param observed the chance of attending each visit
   * @param batch the people in a trial, the number of the first trial, and how many to run
   */
  public static Job batch(
      String[] choices,
      double[] design,
      double[] adherence,
      double[] errors,
      double[] observed,
      int[] batch) {
    return new Job(
        work -> {
          Adherence.Kind kind = Reply.constant(Adherence.Kind.class, choices[0]);
          Scenario scenario =
              new Scenario(
                  design[0],
                  design[1],
                  new Adherence(kind, adherence[0], adherence[1], adherence[2]),
                  new Errors(Reply.constant(Errors.Shape.class, choices[1]), errors[0], errors[1]),
                  new Visits(Arrays.stream(observed).boxed().toList(), errors[2]));
          PowerStudy study =
              new PowerStudy(
                  scenario,
                  Reply.constant(Distribution.class, choices[2]),
                  Reply.constant(Alternative.class, choices[3]),
                  design[2],
                  (long) design[3]);
          PowerStudy.Totals totals = study.run(batch[0], batch[1], batch[2], work);
          List<Counts> rows = List.of(totals.rank(), totals.intentionToTreat(), totals.twoStage());
          return new Reply()
              .numbers("counts.answered", rows, Counts::answered)
              .numbers("counts.rejected", rows, Counts::rejected)
              .numbers("counts.covered", rows, Counts::covered)
              .numbers("counts.weak", rows, row -> totals.weak())
              .numbers("targets", design[0], scenario.effectOfAssignment(), design[0])
              .numbers("treated", scenario.treated(batch[0]));
        });
  }
}
