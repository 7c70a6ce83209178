package org.exactiv.bridge;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.survival.HazardRatio;
import org.exactiv.survival.SurvivalAnalysis;
import org.exactiv.survival.SurvivalCurve;
import org.exactiv.survival.SurvivalFit;
import org.exactiv.survival.SurvivalTrial;
import org.exactiv.survival.UsualAnalyses;
import org.exactiv.work.Work;

/** What R asks of an analysis of a time to an event. */
final class SurvivalBridge {
  private SurvivalBridge() {}

  static Reply fit(Request request, Work work) {
    SurvivalFit fit = analysis(request).fit(trial(request), work);
    List<SurvivalFit.Arm> arms = List.of(fit.control(), fit.treated());
    Reply reply = EffectReplies.fit(List.of(fit.intentionToTreat(), fit.exposure()), fit.outline());
    return addRatios(reply, List.of(fit.hazardRatio()))
        .numbers("no_effect", fit.noEffectProbability())
        .numbers("counts.people", arms, SurvivalFit.Arm::people)
        .numbers("counts.events", arms, SurvivalFit.Arm::events)
        .numbers("counts.switchers", arms, SurvivalFit.Arm::switchers)
        .numbers("counts.dropouts", arms, SurvivalFit.Arm::dropouts)
        .numbers("counts.recensored", arms, SurvivalFit.Arm::eventsRecensored)
        .numbers("idle_strata", fit.idleStrata());
  }

  static Reply sets(Request request, Work work) {
    return EffectReplies.sets(analysis(request).effect(trial(request), work).sets());
  }

  /** If they are "rough", the tests have only their p-values. */
  static Reply tests(Request request, Work work) {
    if (request.has("rough") && request.flags("rough")[0]) {
      List<Double> curve = analysis(request).curve(trial(request), request.numbers("beta"), work);
      return new Reply().numbers("tests.p.value", curve, Double::doubleValue);
    }
    return EffectReplies.tests(
        analysis(request).test(trial(request), request.numbers("beta"), work));
  }

  /**
   * A row of "ratios" for intention to treat, censoring at the switch, and leaving switchers out.
   */
  static Reply compare(Request request, Work work) {
    UsualAnalyses usual = UsualAnalyses.of(trial(request));
    return addRatios(
        new Reply(),
        List.of(usual.intentionToTreat(), usual.censoredAtSwitch(), usual.withoutSwitchers()));
  }

  /** The "steps" of the two arms as observed, and if there is a "psi", without switching. */
  static Reply curves(Request request, Work work) {
    SurvivalTrial trial = trial(request);
    List<SurvivalCurve> curves = new ArrayList<>(SurvivalCurve.observed(trial));
    if (request.has("psi")) {
      curves.addAll(SurvivalCurve.withoutSwitching(trial, request.number("psi")));
    }
    List<SurvivalCurve.Step> steps =
        curves.stream().flatMap(each -> each.steps().stream()).toList();
    return new Reply()
        .numbers("lengths", curves, curve -> curve.steps().size())
        .numbers("steps.time", steps, SurvivalCurve.Step::time)
        .numbers("steps.at.risk", steps, SurvivalCurve.Step::atRisk)
        .numbers("steps.events", steps, SurvivalCurve.Step::events)
        .numbers("steps.survival", steps, SurvivalCurve.Step::survival);
  }

  static Reply untreated(Request request, Work work) {
    List<SurvivalTrial.CensoredTime> times = trial(request).untreated(request.number("psi"));
    return new Reply()
        .numbers("time", times, SurvivalTrial.CensoredTime::time)
        .flags("event", times, SurvivalTrial.CensoredTime::event);
  }

  private static Reply addRatios(Reply reply, List<HazardRatio> ratios) {
    return reply
        .numbers("ratios.estimate", ratios, HazardRatio::estimate)
        .numbers("ratios.log.error", ratios, HazardRatio::logStandardError)
        .numbers("ratios.n", ratios, HazardRatio::people);
  }

  private static SurvivalTrial trial(Request request) {
    SurvivalTrial trial = SurvivalTrial.of(TrialRequests.read(request), request.flags("event"));
    return request.has("censor_time")
        ? trial.withCensorTimes(request.numbers("censor_time"))
        : trial;
  }

  private static SurvivalAnalysis analysis(Request request) {
    return TestRequests.read(request).applyTo(SurvivalAnalysis.withDefaults());
  }
}
