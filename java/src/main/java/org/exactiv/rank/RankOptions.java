package org.exactiv.rank;

import java.util.List;
import java.util.Optional;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.inversion.TestFamily;
import org.exactiv.inversion.linear.LinearTests;
import org.exactiv.inversion.lines.Responses;
import org.exactiv.inversion.lines.VisitMultiples;
import org.exactiv.permutation.Assignments;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.Randomization;
import org.exactiv.rank.scoring.RankTests;
import org.exactiv.rank.scoring.UntiedNull;
import org.exactiv.rank.visits.WeiJohnsonTests;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/** The choices that define a rank test, and which distributions are valid for them. */
record RankOptions(Scores scores, VisitWeights weights, TestOptions test) {

  /** Mean scores are exact only by listing every assignment. */
  private static final double MOST_LISTED = 3e6;

  /** The most draws times units with Wei–Johnson weights, which score them again and again. */
  private static final double MOST_DEALT_ADAPTIVE = 2e6;

  boolean isAdaptive() {
    return weights instanceof VisitWeights.WeiJohnson;
  }

  /** The distributions to try, best first. A combination with no valid method is refused. */
  List<Distribution> candidates(Design design) {
    requireValidScores(design.randomization());
    Optional<String> obstacle = obstacleToExact(design);
    double mostDealt = isAdaptive() ? MOST_DEALT_ADAPTIVE : TestOptions.MOST_DEALT;
    return obstacle.isEmpty()
        ? test.candidatesForSum(design)
        : test.candidates(obstacle, test.affordsDraws(design, mostDealt));
  }

  NullModel model(Design design, Distribution candidate, Work work) {
    if (candidate == Distribution.EXACT && scores == Scores.MEAN) {
      return NullModel.enumerated(design, work);
    }
    NullModel model = test.model(design, candidate, work);
    return scores == Scores.RANK ? UntiedNull.keptIn(model) : model;
  }

  /** The tests of the dose effect in a trial with the model's design. */
  TestFamily family(NullModel model, Trial trial, Work work) {
    Design design = model.design();
    VisitMultiples multiples = multiples(design.visits());
    Responses responses = Responses.of(trial, design, work);
    RejectionRule rule = test.rule();
    return switch (scores) {
      case MEAN, STUDENTIZED ->
          new LinearTests(model, rule, responses, multiples, scores == Scores.STUDENTIZED, work);
      case ALIGNED -> new RankTests(model, rule, responses.aligned(design), multiples, true, work);
      case RANK ->
          isAdaptive()
              ? new WeiJohnsonTests(model, rule, responses, work)
              : new RankTests(model, rule, responses, multiples, false, work);
    };
  }

  private VisitMultiples multiples(int visits) {
    if (!(weights instanceof VisitWeights.Fixed fixed)) {
      return VisitMultiples.equal(visits);
    }
    if (fixed.weights().size() != visits) {
      throw ExactivException.input(
          "There are " + fixed.weights().size() + " visit weights for " + visits + " visits.");
    }
    return VisitMultiples.of(fixed.weights().stream().mapToDouble(Double::doubleValue).toArray());
  }

  private Optional<String> obstacleToExact(Design design) {
    if (!design.randomization().isBinary()) {
      return Optional.of("for an instrument with more than two values");
    }
    if (isAdaptive()) {
      return Optional.of("for Wei-Johnson weights, which depend on the observed arms");
    }
    if (scores == Scores.STUDENTIZED) {
      return Optional.of("for studentized scores, whose statistic is not a sum of scores");
    }
    if (scores == Scores.MEAN) {
      return Assignments.possible(design.randomization()) <= MOST_LISTED
          ? Optional.empty()
          : Optional.of("for mean scores with more than 3,000,000 possible assignments");
    }
    return multiples(design.visits()).whole()
        ? Optional.empty()
        : Optional.of("for visit weights that are not in the ratio of whole numbers up to 1,000");
  }

  private void requireValidScores(Randomization randomization) {
    if (isAdaptive() && scores != Scores.RANK) {
      throw ExactivException.input(
          "Wei-Johnson weights are defined for rank scores only: they count the pairs that a visit"
              + " compares. Use rank scores, or other visit weights.");
    }
    if (isAdaptive() && !randomization.isExchangeable()) {
      throw ExactivException.input(
          "Wei-Johnson weights come from the covariance of arms shuffled within strata, which the"
              + " supplied assignments do not have. Use equal or fixed visit weights.");
    }
    if (!randomization.isBinary() && (isAdaptive() || scores == Scores.STUDENTIZED)) {
      throw ExactivException.input(
          (isAdaptive() ? "Wei-Johnson weights" : "Studentized scores")
              + " compare two arms, and this instrument has more than two values.");
    }
  }
}
