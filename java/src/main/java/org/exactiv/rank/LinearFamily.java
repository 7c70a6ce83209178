package org.exactiv.rank;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Polynomial;
import org.exactiv.inversion.StepFunction;
import org.exactiv.inversion.Tally;
import org.exactiv.permutation.Gaussian;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Side;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/** Tests by mean or studentized scores, which are linear in β. */
final class LinearFamily implements Family {
  private static final int DRAWS_PER_TASK = 8192;
  private static final double BYTES_PER_STUDENTIZED_DRAW = 400;

  private final Plan plan;
  private final Totals totals;
  private final boolean studentized;
  private final Ratio observed;

  /** Null for the normal distribution. */
  private final @Nullable Ratios drawn;

  LinearFamily(Plan plan, Responses responses, Work work) {
    this.plan = plan;
    totals = Totals.of(plan.design(), responses, plan.weighting());
    studentized = plan.options().scores() == Scores.STUDENTIZED;
    observed = ratios(this::observedSum).get(0);
    if (studentized && plan.listed() != null) {
      int draws = plan.assignments().count();
      Work.requireMemory(BYTES_PER_STUDENTIZED_DRAW * draws, draws + " studentized draws");
    }
    drawn =
        plan.listed() == null
            ? null
            : ratios((values, from, to) -> plan.assignments().sums(values, from, to, work));
  }

  @Override
  public TestResult test(double beta, Work work) {
    double gamma = totals.toGamma(beta);
    double probability =
        drawn == null ? normalProbability(gamma) : countedProbability(drawn, gamma);
    double deviate = observed.at(gamma);
    double statistic =
        studentized
            ? deviate
            : observed.numerator(gamma)
                * totals.length()
                * Ratios.spread(plan.design().randomization());
    return plan.result(statistic, deviate, probability, plan.weighting().weights());
  }

  @Override
  public double deviate(double beta) {
    return observed.at(totals.toGamma(beta));
  }

  @Override
  public Inverted invert(List<Double> levels, Work work) {
    List<ConfidenceSet> sets = new ArrayList<>();
    Tally tally = drawn == null ? null : tally(drawn, work);
    for (double level : levels) {
      StepFunction kept = new StepFunction(totals::toBeta);
      double leastTail = plan.alternative().leastTail(level);
      if (tally == null) {
        markNormal(kept, (1 - level) / plan.alternative().sides().size());
      } else {
        markCounted(kept, tally, leastTail * plan.alternative().sides().size());
      }
      sets.add(kept.support(level));
    }
    return new Inverted(totals.toBeta(observed.root()), sets);
  }

  private Ratios ratios(Ratios.Summer summer) {
    Randomization randomization = plan.design().randomization();
    return studentized
        ? Ratios.studentized(randomization, totals, summer)
        : Ratios.mean(randomization, totals, summer);
  }

  private double[] observedSum(double[] values, int from, int to) {
    double sum = 0;
    for (int unit = from; unit < to; unit++) {
      sum += totals.assigned()[unit] * values[unit];
    }
    return new double[] {sum};
  }

  private Duel duel(Ratio rival) {
    return studentized ? Duel.Quartic.of(rival, observed) : Duel.Lines.of(rival, observed);
  }

  private double normalProbability(double gamma) {
    double deviate = observed.at(gamma);
    return Double.isNaN(deviate)
        ? 1
        : plan.alternative().probability(side -> Gaussian.upperTail(side.orient(deviate)));
  }

  private double countedProbability(Ratios rivals, double gamma) {
    int atLeast = 0;
    int atMost = 0;
    for (int i = 0; i < rivals.count(); i++) {
      int sign = duel(rivals.get(i)).sign(gamma);
      atLeast += sign >= 0 ? 1 : 0;
      atMost += sign <= 0 ? 1 : 0;
    }
    return probability(atLeast, atMost);
  }

  /** A list of all assignments holds the observed one; random draws need it added. */
  private double probability(int atLeast, int atMost) {
    double self = plan.distribution() == Distribution.MONTE_CARLO ? 1 : 0;
    double total = self + plan.assignments().count();
    return plan.alternative()
        .probability(side -> (self + (side == Side.UPPER ? atLeast : atMost)) / total);
  }

  private Tally tally(Ratios rivals, Work work) {
    int tasks = (rivals.count() + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK;
    List<Tally> parts =
        work.map(
            tasks,
            task -> {
              Tally part = new Tally();
              int end = Math.min(rivals.count(), (task + 1) * DRAWS_PER_TASK);
              for (int i = task * DRAWS_PER_TASK; i < end; i++) {
                duel(rivals.get(i)).trace(part);
              }
              work.advance(1.0 / tasks);
              return part;
            });
    Tally tally = new Tally();
    parts.forEach(tally::add);
    return tally;
  }

  private void markCounted(StepFunction kept, Tally tally, double leastProbability) {
    StepFunction.Pen pen = kept.pen();
    tally.sweep(
        (gamma, atPoint, atLeast, atMost) ->
            pen.mark(gamma, atPoint, probability(atLeast, atMost) >= leastProbability ? 1 : 0));
  }

  /** The verdict changes only where the deviate is ±z, or where the numerator or variance is 0. */
  private void markNormal(StepFunction kept, double tail) {
    double z = Gaussian.upperQuantile(tail);
    Polynomial line = Polynomial.of(observed.a(), -observed.b());
    Polynomial variance = Polynomial.of(observed.u(), -2 * observed.v(), observed.w());
    double[] roots =
        Polynomial.difference(line.times(line), variance.times(Polynomial.of(z * z))).roots();
    double[] knots = Arrays.copyOf(roots, roots.length + 1);
    knots[roots.length] = Double.isNaN(observed.root()) ? 0 : observed.root();
    Arrays.sort(knots);
    double alpha = tail * plan.alternative().sides().size();
    kept.markAbove(Double.NEGATIVE_INFINITY, keeps(knots[0] - 1 - Math.abs(knots[0]), alpha));
    for (int i = 0; i < knots.length; i++) {
      if (i + 1 == knots.length || !Tally.coincide(knots[i], knots[i + 1])) {
        double next = i + 1 < knots.length ? knots[i + 1] : knots[i] + 2 + Math.abs(knots[i]);
        kept.markAt(knots[i], keeps(knots[i], alpha * (1 - 1e-6)));
        kept.markAbove(knots[i], keeps((knots[i] + next) / 2, alpha));
      }
    }
  }

  private int keeps(double gamma, double alpha) {
    return normalProbability(gamma) >= alpha ? 1 : 0;
  }
}
