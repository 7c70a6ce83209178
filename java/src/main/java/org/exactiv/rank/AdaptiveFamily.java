package org.exactiv.rank;

import java.util.List;
import java.util.Objects;
import org.exactiv.inversion.StepFunction;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.rank.Question.Verdict;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Tests by ranks with Wei–Johnson weights c = Σ⁻¹ζ, where ζ counts the treated-control pairs of
 * each visit. The statistic that is compared is the deviate c′T/√(c′Σc).
 */
final class AdaptiveFamily implements Family {
  private static final double FUZZ = 1e-10;

  private final Plan plan;
  private final Design design;
  private final Responses responses;
  private final Lines lines;
  private final double[] pairs;
  private final NullDistribution standardNormal;
  private final NullDistribution degenerate;

  /** Null for the normal distribution. */
  private final @Nullable AdaptiveDraws draws;

  AdaptiveFamily(Plan plan, Responses responses, Work work) {
    this.plan = plan;
    this.responses = responses;
    design = plan.design();
    lines = new Lines(design, responses, false);
    pairs = new double[design.visits()];
    for (int block = 0; block < design.blocks(); block++) {
      int size = design.blockStart()[block + 1] - design.blockStart()[block];
      double treated = design.treatedRows(block);
      pairs[design.blockVisit()[block]] += treated * (size - treated);
    }
    standardNormal = NullDistribution.normal(design.randomization(), 1);
    degenerate = NullDistribution.normal(design.randomization(), 0);
    draws =
        plan.listed() == null ? null : new AdaptiveDraws(design, lines, plan.assignments(), work);
  }

  @Override
  public TestResult test(double beta, Work work) {
    VisitScores scores = VisitScores.at(design, lines, responses.toInner(beta));
    Whitener whitener = new Whitener(scores.covariance());
    double[] direction = whitener.whiten(pairs);
    double[][] columns = whitener.columns();
    double[] weights = new double[columns.length];
    for (int visit = 0; visit < weights.length; visit++) {
      weights[visit] = Whitener.dot(columns[visit], direction, direction.length);
    }
    double deviate = deviate(scores, whitener);
    NullDistribution distribution =
        draws == null ? normal(deviate) : draws.follower(work).renew(scores, whitener);
    double observed = Double.isNaN(deviate) ? 0 : deviate;
    double probability =
        plan.alternative()
            .probability(side -> distribution.tail(side, side.orient(observed) - fuzz()));
    double statistic = Whitener.dot(weights, scores.statistics(), weights.length);
    return plan.result(statistic, deviate, probability, weights);
  }

  @Override
  public double deviate(double beta) {
    VisitScores scores = VisitScores.at(design, lines, responses.toInner(beta));
    return deviate(scores, new Whitener(scores.covariance()));
  }

  private double deviate(VisitScores scores, Whitener whitener) {
    double[] direction = whitener.whiten(pairs);
    return Whitener.dot(direction, whitener.whiten(scores.statistics()), direction.length)
        / Math.sqrt(Whitener.dot(direction, direction, direction.length));
  }

  @Override
  public Inverted invert(List<Double> levels, Work work) {
    Span line =
        Span.between(
            Tour.scorer(design, lines), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    // Scoring the draws again costs about as much as one more breakpoint for each 100 of them.
    double cost = draws == null ? 1 : 1 + plan.assignments().count() / 100.0;
    Tour.requireFeasible(
        cost * line.crossings(),
        design.visits(),
        "Wei-Johnson weights",
        draws == null
            ? "Use equal or fixed visit weights."
            : "Each 100 draws count as one more pass: use the normal distribution or fewer draws.");
    Questions questions = new Questions(plan.alternative(), levels, responses, FUZZ);
    new Tour(design, lines, () -> new Judge(questions.all(), work.part(0)), work).through(line, 1);
    return questions.answers();
  }

  private double fuzz() {
    return draws == null ? 0 : FUZZ;
  }

  private NullDistribution normal(double deviate) {
    return Double.isNaN(deviate) ? degenerate : standardNormal;
  }

  /** Answers the questions along a stretch of the line. */
  private final class Judge implements Tour.Observer {
    private final List<Question> questions;
    private final List<StepFunction.Pen> pens;
    private final AdaptiveDraws.@Nullable Follower follower;

    Judge(List<Question> questions, Work work) {
      this.questions = questions;
      pens = questions.stream().map(question -> question.answers().pen()).toList();
      follower = draws == null ? null : draws.follower(work);
    }

    @Override
    public void see(double low, double high, VisitScores scores) {
      Whitener whitener = new Whitener(scores.covariance());
      double deviate = deviate(scores, whitener);
      Range observed = Range.of(Double.isNaN(deviate) ? 0 : deviate);
      NullDistribution distribution = follower == null ? normal(deviate) : follower.latest();
      Drift drift = follower == null ? Drift.NONE : follower.drift(scores);
      for (int q = 0; q < questions.size(); q++) {
        Verdict verdict = questions.get(q).judge(observed, distribution, drift);
        if (verdict == null && follower != null) {
          distribution = follower.renew(scores, whitener);
          drift = Drift.NONE;
          verdict = questions.get(q).judge(observed, distribution, drift);
        }
        pens.get(q).mark(low, low == high, Objects.requireNonNull(verdict).value());
      }
    }
  }
}
