package org.exactiv.rank;

import java.util.List;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;

/** Tests by ranks or aligned ranks, with fixed visit weights. */
final class RankFamily implements Family {
  private final Plan plan;
  private final Responses responses;
  private final Randomization randomization;
  private final Scorer scorer;
  private final boolean pooled;

  private record Observed(double statistic, double[] scores, double deviate) {}

  RankFamily(Plan plan, Responses responses, boolean pooled) {
    this.plan = plan;
    this.responses = responses;
    this.pooled = pooled;
    Design design = plan.design();
    randomization = design.randomization();
    Lines lines = new Lines(design, responses, pooled);
    scorer =
        new Scorer(design, lines, Holders.of(design, lines), plan.weighting().multiples(), pooled);
  }

  @Override
  public TestResult test(double beta, Work work) {
    Observed observed = observe(beta);
    SortedScores sorted = scorer.holders().sorted(observed.scores);
    NullDistribution distribution = distribution(sorted, work);
    double probability =
        plan.alternative()
            .probability(
                side -> distribution.tail(side, side.orient(observed.statistic) - scorer.fuzz()));
    double sum = observed.statistic + (pooled ? sorted.expectation(randomization) : 0);
    if (plan.weighting().whole() && randomization.isBinary()) {
      sum = Math.rint(sum);
    }
    Weighting weighting = plan.weighting();
    return plan.result(
        sum * weighting.unit(), observed.deviate(), probability, weighting.weights());
  }

  @Override
  public double deviate(double beta) {
    return observe(beta).deviate();
  }

  @Override
  public Inverted invert(List<Double> levels, Work work) {
    Questions questions = new Questions(plan.alternative(), levels, responses, scorer.fuzz());
    search(questions, work);
    return questions.answers();
  }

  private void search(Questions questions, Work work) {
    Span line = Span.between(scorer, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    // Scores of 0 have a null distribution that costs nothing and rejects the far values of β.
    Reference start =
        Reference.of(
            SortedScores.zeros(randomization), scores -> distribution(scores, work.part(0)));
    Search.answer(line, questions.openOn(line), start, work);
  }

  private Observed observe(double beta) {
    Ordering ordering = Ordering.at(scorer.lines(), responses.toInner(beta));
    double[] scores = new double[scorer.holders().count()];
    double statistic = 0;
    for (int[] order : ordering.distinct()) {
      statistic += scorer.score(order, 1.0 / ordering.distinct().size(), scores);
    }
    Holders holders = scorer.holders();
    double variance = randomization.variance(holders.start(), scores, holders.size());
    return new Observed(statistic, scores, statistic / Math.sqrt(variance));
  }

  private NullDistribution distribution(SortedScores scores, Work work) {
    return switch (plan.distribution()) {
      case EXACT -> NullDistribution.exact(randomization, scores, work);
      case MONTE_CARLO -> NullDistribution.monteCarlo(plan.assignments(), scores, work);
      case NORMAL, AUTO -> NullDistribution.normal(randomization, scores.variance(randomization));
    };
  }
}
