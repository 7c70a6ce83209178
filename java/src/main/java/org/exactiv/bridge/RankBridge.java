package org.exactiv.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.Effect;
import org.exactiv.rank.ModelCheck;
import org.exactiv.rank.RankAnalysis;
import org.exactiv.rank.RankFit;
import org.exactiv.rank.Scores;
import org.exactiv.rank.TestResult;
import org.exactiv.rank.VisitWeights;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** What R asks of a rank analysis. */
public final class RankBridge {
  /** The first of the choices. */
  private enum Task {
    /** Both effects; the values are the null and then the levels. */
    FIT,
    /** The sets of the dose effect; the values are the levels. */
    SETS,
    /** Tests of the dose effect; the values are the β. */
    TESTS,
    /** The values are those of {@link CompareReply#of}. */
    COMPARE,
    /** The values are the level, α, the people needed in an arm, and then any contrast. */
    OMNIBUS,
    TREND,
    CONTRAST
  }

  private RankBridge() {}

  /**
   * Runs a task on a trial, whose columns are those of {@link Columns}.
   *
   * @param choices the task, the scores, the visit weights ("equal", "wei_johnson" or "fixed"), the
   *     alternative and the distribution
   * @param numbers the draws, the seed, and then any fixed visit weights
   */
  public static Job run(
      double[] assigned,
      double[] dose,
      double[] outcome,
      double[] covariates,
      int[] person,
      int[] visit,
      int[] stratum,
      int[] cluster,
      String[] choices,
      double[] numbers,
      double[] values) {
    Columns columns =
        new Columns(assigned, dose, outcome, covariates, person, visit, stratum, cluster);
    return new Job(
        work -> {
          Trial trial = columns.trial();
          RankAnalysis analysis = analysis(choices, numbers);
          return switch (Reply.constant(Task.class, choices[0])) {
            case FIT ->
                fit(analysis.withNull(values[0]).withLevels(from(1, values)).fit(trial, work));
            case SETS -> hulls(new Reply(), analysis.withLevels(values).effect(trial, work).sets());
            case TESTS -> tests(new Reply(), "tests", analysis.test(trial, values, work));
            case COMPARE ->
                CompareReply.of(
                    analysis, Reply.constant(Alternative.class, choices[3]), trial, values, work);
            case OMNIBUS -> check(ModelCheck.omnibus(), analysis, trial, values, work);
            case TREND -> check(ModelCheck.trend(), analysis, trial, values, work);
            case CONTRAST ->
                check(ModelCheck.contrast(from(3, values)), analysis, trial, values, work);
          };
        });
  }

  private static RankAnalysis analysis(String[] choices, double[] numbers) {
    VisitWeights weights =
        switch (choices[2]) {
          case "equal" -> VisitWeights.equal();
          case "wei_johnson" -> VisitWeights.weiJohnson();
          default -> VisitWeights.of(from(2, numbers));
        };
    return RankAnalysis.withDefaults()
        .with(Reply.constant(Scores.class, choices[1]))
        .with(weights)
        .with(Reply.constant(Alternative.class, choices[3]))
        .with(Reply.constant(Distribution.class, choices[4]))
        .withDraws((int) numbers[0], (long) numbers[1]);
  }

  private static Reply fit(RankFit fit) {
    List<Effect> effects = List.of(fit.intentionToTreat(), fit.dose());
    List<ConfidenceSet> sets = new ArrayList<>(fit.intentionToTreat().sets());
    sets.addAll(fit.dose().sets());
    return hulls(tests(new Reply(), "effects", effects.stream().map(Effect::test).toList()), sets)
        .numbers("effects.estimate", effects, Effect::estimate)
        .texts("distribution", Reply.label(fit.dose().distribution()))
        .numbers("weights", fit.dose().test().visitWeights(), Double::doubleValue)
        .numbers("idle_strata", fit.idleStrata())
        .numbers("uptake", fit.uptake())
        .numbers("outline.beta", fit.outline(), RankFit.Point::beta)
        .numbers("outline.p.value", fit.outline(), RankFit.Point::probability);
  }

  private static Reply tests(Reply reply, String name, List<TestResult> tests) {
    return reply
        .numbers(name + ".statistic", tests, TestResult::statistic)
        .numbers(name + ".deviate", tests, TestResult::deviate)
        .numbers(name + ".p.value", tests, TestResult::probability)
        .numbers(name + ".mc.error", tests, TestResult::monteCarloError);
  }

  private static Reply hulls(Reply reply, List<ConfidenceSet> sets) {
    return reply
        .sets("pieces", sets)
        .numbers("sets.conf.level", sets, ConfidenceSet::level)
        .hulls("sets", sets);
  }

  /** The sets of the reply are the one that was checked and the reinforced one. */
  private static Reply check(
      ModelCheck check, RankAnalysis analysis, Trial trial, double[] values, Work work) {
    ConfidenceSet set = analysis.withLevels(values[0]).effect(trial, work.part(0.3)).sets().get(0);
    ModelCheck.Result result =
        check.withAlpha(values[1]).withLeastPerArm((int) values[2]).run(trial, set, work.part(0.7));
    return hulls(new Reply(), List.of(set, result.reinforced()))
        .numbers("visits", result.visits(), visit -> visit + 1)
        .numbers("contrast", result.contrast(), Double::doubleValue)
        .numbers("statistic", result.statistic())
        .numbers("beta", result.beta())
        .numbers("df", result.degreesOfFreedom())
        .numbers("p.value", result.probability())
        .flag("singular", result.singular());
  }

  private static double[] from(int first, double[] values) {
    return Arrays.copyOfRange(values, first, values.length);
  }
}
