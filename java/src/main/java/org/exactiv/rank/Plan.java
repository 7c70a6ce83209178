package org.exactiv.rank;

import java.util.Arrays;
import java.util.Objects;
import org.exactiv.permutation.Assignments;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The options made definite for one design: what the two effects of a fit share.
 *
 * @param distribution never {@code AUTO}
 * @param listed the assignments to compare with, where the distribution goes through a list
 */
record Plan(
    Options options,
    Design design,
    Weighting weighting,
    Distribution distribution,
    @Nullable Assignments listed) {

  static Plan of(Options options, Design design, Distribution distribution, Work work) {
    Assignments listed = null;
    if (distribution == Distribution.MONTE_CARLO) {
      listed = Assignments.random(design.randomization(), options.draws(), options.seed(), work);
    } else if (distribution == Distribution.EXACT && options.scores() == Scores.MEAN) {
      listed = Assignments.all(design.randomization(), work);
    }
    Weighting weighting = Weighting.of(options.weights(), design.visits());
    return new Plan(options, design, weighting, distribution, listed);
  }

  /** The tests of the dose effect in a trial with this design. */
  Family family(Trial trial, Work work) {
    Responses responses = Responses.of(trial, design, work);
    return switch (options.scores()) {
      case MEAN, STUDENTIZED -> new LinearFamily(this, responses, work);
      case ALIGNED -> new RankFamily(this, responses.aligned(design), true);
      case RANK ->
          options.isAdaptive()
              ? new AdaptiveFamily(this, responses, work)
              : new RankFamily(this, responses, false);
    };
  }

  Assignments assignments() {
    return Objects.requireNonNull(listed);
  }

  Alternative alternative() {
    return options.alternative();
  }

  TestResult result(double statistic, double deviate, double probability, double[] weights) {
    double error = 0;
    if (distribution == Distribution.MONTE_CARLO) {
      int sides = alternative().sides().size();
      double tail = probability / sides;
      error = sides * Math.sqrt(tail * (1 - tail) / options.draws());
    }
    return new TestResult(
        statistic, deviate, probability, error, Arrays.stream(weights).boxed().toList());
  }
}
