package org.exactiv.bridge;

import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.rank.ModelCheck;
import org.exactiv.rank.RankAnalysis;
import org.exactiv.rank.RankFit;
import org.exactiv.rank.Scores;
import org.exactiv.rank.VisitWeights;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** What R asks of a rank analysis. */
final class RankBridge {
  private enum Weights {
    EQUAL,
    WEI_JOHNSON,
    FIXED
  }

  private enum Check {
    OMNIBUS,
    TREND,
    CONTRAST
  }

  private RankBridge() {}

  static Reply fit(Request request, Work work) {
    RankFit fit = analysis(request).fit(TrialRequests.read(request), work);
    return EffectReplies.fit(List.of(fit.intentionToTreat(), fit.dose()), fit.outline())
        .numbers("weights", fit.dose().test().visitWeights(), Double::doubleValue)
        .numbers("idle_strata", fit.idleStrata())
        .numbers("uptake", fit.uptake());
  }

  static Reply sets(Request request, Work work) {
    return EffectReplies.sets(analysis(request).effect(TrialRequests.read(request), work).sets());
  }

  static Reply tests(Request request, Work work) {
    return EffectReplies.tests(
        analysis(request).test(TrialRequests.read(request), request.numbers("beta"), work));
  }

  /** The sets of the reply are the one that was checked and the reinforced one. */
  static Reply check(Request request, Work work) {
    ModelCheck check =
        switch (request.choice("test", Check.class)) {
          case OMNIBUS -> ModelCheck.omnibus();
          case TREND -> ModelCheck.trend();
          case CONTRAST -> ModelCheck.contrast(request.numbers("contrast"));
        };
    Trial trial = TrialRequests.read(request);
    ConfidenceSet set = analysis(request).effect(trial, work.part(0.3)).sets().get(0);
    ModelCheck.Result result =
        check
            .withAlpha(request.number("alpha"))
            .withLeastPerArm(request.integer("min_per_arm"))
            .run(trial, set, work.part(0.7));
    return EffectReplies.sets(List.of(set, result.reinforced()))
        .numbers("visits", result.visits(), visit -> visit + 1)
        .numbers("contrast", result.contrast(), Double::doubleValue)
        .numbers("statistic", result.statistic())
        .numbers("beta", result.beta())
        .numbers("df", result.degreesOfFreedom())
        .numbers("p.value", result.probability())
        .flag("singular", result.singular());
  }

  /** The analysis that R's {@code rank_request()} describes. */
  static RankAnalysis analysis(Request request) {
    VisitWeights weights =
        switch (request.choice("weighting", Weights.class)) {
          case EQUAL -> VisitWeights.equal();
          case WEI_JOHNSON -> VisitWeights.weiJohnson();
          case FIXED -> VisitWeights.of(request.numbers("visit_weights"));
        };
    Scores scores = request.choice("scores", Scores.class);
    return TestRequests.read(request)
        .applyTo(RankAnalysis.withDefaults().with(scores).with(weights));
  }
}
