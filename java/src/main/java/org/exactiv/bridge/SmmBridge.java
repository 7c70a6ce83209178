package org.exactiv.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.smm.Caution;
import org.exactiv.smm.Column;
import org.exactiv.smm.DoseTrial;
import org.exactiv.smm.ErrorBounds;
import org.exactiv.smm.Estimate;
import org.exactiv.smm.ScoreEquations;
import org.exactiv.smm.SmmAnalysis;
import org.exactiv.smm.SmmFit;
import org.exactiv.smm.Term;
import org.exactiv.smm.Tradeoff;
import org.exactiv.work.Work;

/** The structural mean model, for R. */
public final class SmmBridge {
  private SmmBridge() {}

  /**
   * Fits the model.
   *
   * @param baseline the covariates, error instruments and modifiers, column after column
   * @param counts how many columns each of those three has
   * @param names of the outcome, the dose and each baseline column
   * @param bounds two numbers, or none
   */
  public static Job fit(
      double[] outcome,
      double[] dose,
      boolean[] treated,
      double[] baseline,
      int[] counts,
      String[] names,
      double[] bounds,
      double level) {
    return new Job(
        work -> {
          Work.requireMemory(2.0 * Double.BYTES * baseline.length, "The structural mean model");
          int rows = treated.length;
          List<Column> columns = new ArrayList<>();
          for (int j = 0; j < names.length - 2; j++) {
            columns.add(
                new Column(names[j + 2], Arrays.copyOfRange(baseline, j * rows, (j + 1) * rows)));
          }
          DoseTrial trial =
              new DoseTrial(
                  treated,
                  new Column(names[1], dose),
                  new Column(names[0], outcome),
                  columns.subList(0, counts[0]),
                  columns.subList(counts[0], counts[0] + counts[1]),
                  columns.subList(counts[0] + counts[1], columns.size()));
          SmmAnalysis analysis = SmmAnalysis.withDefaults().withLevel(level);
          if (bounds.length > 0) {
            analysis = analysis.with(new ErrorBounds(bounds[0], bounds[1]));
          }
          return reply(analysis.fit(trial, work));
        });
  }

  /** The sets of a saved fit's terms at another level. */
  public static Job sets(
      String[] terms,
      double[] estimates,
      double[] stdErrors,
      double[] equations,
      double[] bounds,
      double level) {
    return new Job(
        work -> {
          List<ConfidenceSet> sets = new ArrayList<>();
          for (int i = 0; i < terms.length; i++) {
            Term term = Reply.constant(Term.class, terms[i]);
            if (term == Term.IMPROVED || term == Term.UNIFORM) {
              ScoreEquations saved = ScoreEquations.fromArray(equations);
              ErrorBounds range = new ErrorBounds(bounds[0], bounds[1]);
              Estimate estimate =
                  term == Term.UNIFORM ? saved.uniform(range, level) : saved.improved(range, level);
              sets.add(estimate.set());
            } else {
              sets.add(Estimate.wald(estimates[i], stdErrors[i], level));
            }
          }
          return describe(sets);
        });
  }

  /** The improved estimate and the uniform set of a saved fit, for bounds of each size. */
  public static Job sensitivity(double[] equations, double meanDose, double[] sizes, double level) {
    return new Job(
        work -> {
          ScoreEquations saved = ScoreEquations.fromArray(equations);
          List<Estimate> estimates =
              work.map(
                  sizes.length,
                  i -> {
                    work.advance(1.0 / sizes.length);
                    return saved.uniform(ErrorBounds.within(sizes[i]), level);
                  });
          ErrorBounds widest = ErrorBounds.within(Arrays.stream(sizes).max().orElse(0));
          Reply reply = describe(estimates.stream().map(Estimate::set).toList());
          return cautions(reply, Caution.ifNearDose(widest, meanDose).stream().toList())
              .numbers("estimate", estimates, Estimate::value);
        });
  }

  /** A row for each element of the first three arrays; the rest are as in {@link Tradeoff}. */
  public static Job tradeoff(
      double[] people,
      double[] rSquared,
      double[] delta,
      double effect,
      double doseMean,
      double doseSd,
      double outcomeSd,
      double confounding,
      double errorSd) {
    return new Job(
        work -> {
          List<Tradeoff> cases = new ArrayList<>();
          List<Piece> ranges = new ArrayList<>();
          for (int i = 0; i < people.length; i++) {
            work.advance(1.0 / people.length);
            cases.add(
                new Tradeoff(
                    people[i],
                    rSquared[i],
                    effect,
                    doseMean,
                    doseSd,
                    outcomeSd,
                    confounding,
                    errorSd));
            ranges.add(cases.get(i).standardIsBetter());
          }
          List<Integer> rows = IntStream.range(0, people.length).boxed().toList();
          return new Reply()
              .numbers("delta.low", ranges, Piece::low)
              .numbers("delta.high", ranges, Piece::high)
              .numbers("bias.standard", rows, i -> cases.get(i).standardBias(delta[i]))
              .numbers("var.standard", rows, i -> cases.get(i).standardVariance(delta[i]))
              .numbers("mse.standard", rows, i -> cases.get(i).standardMse(delta[i]))
              .numbers("mse.adjusted", cases, Tradeoff::adjustedVariance)
              .flags("adjusting.pays", rows, i -> cases.get(i).adjustingPays(delta[i]));
        });
  }

  private static Reply reply(SmmFit fit) {
    List<Estimate> estimates = fit.estimates();
    Reply reply =
        describe(estimates.stream().map(Estimate::set).toList())
            .labels("estimator", estimates, Estimate::term)
            .texts(
                "modifier",
                estimates.stream().map(e -> e.modifier().orElse("")).toArray(String[]::new))
            .numbers("estimate", estimates, Estimate::value)
            .numbers("std.error", estimates, e -> e.stdError().orElse(Double.NaN))
            .numbers(
                "covariance",
                Arrays.stream(fit.covariance()).flatMapToDouble(Arrays::stream).toArray())
            .numbers("mean.dose", fit.meanDose())
            .numbers("statistic", fit.strength().map(s -> s.statistic()).orElse(Double.NaN))
            .numbers("r.squared", fit.strength().map(s -> s.rSquared()).orElse(Double.NaN))
            .numbers(
                "equations", fit.equations().map(ScoreEquations::toArray).orElse(new double[0]));
    fit.residuals().forEach((term, values) -> reply.numbers("resid." + Reply.label(term), values));
    return cautions(reply, fit.cautions());
  }

  private static Reply describe(List<ConfidenceSet> sets) {
    return new Reply().sets("pieces", sets).hulls("hull", sets);
  }

  private static Reply cautions(Reply reply, List<Caution> cautions) {
    return reply
        .labels("caution.kind", cautions, Caution::kind)
        .texts("caution.message", cautions.stream().map(Caution::message).toArray(String[]::new));
  }
}
