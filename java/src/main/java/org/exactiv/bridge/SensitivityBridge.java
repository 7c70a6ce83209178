package org.exactiv.bridge;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.lines.VisitMultiples;
import org.exactiv.rank.Effect;
import org.exactiv.rank.EffectAnalysis;
import org.exactiv.rank.Scores;
import org.exactiv.rank.TestOptions;
import org.exactiv.rank.TestResult;
import org.exactiv.sensitivity.Completions;
import org.exactiv.sensitivity.Departure;
import org.exactiv.sensitivity.DirectEffect;
import org.exactiv.sensitivity.EventCounts;
import org.exactiv.sensitivity.ExtremeCase;
import org.exactiv.sensitivity.FittedTrial;
import org.exactiv.sensitivity.HiddenBias;
import org.exactiv.sensitivity.MissingShift;
import org.exactiv.sensitivity.Scenario;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/**
 * What R asks about the sensitivity of a rank fit or of an average effect. Each task gives a row
 * for each of the "sizes" of its departure, and the tipping point.
 */
final class SensitivityBridge {
  private final Request request;
  private final Reply reply = new Reply();
  private final List<Scenario> rows = new ArrayList<>();

  /** The share of the progress that one row or tipping point makes. */
  private final Work each;

  private final FittedTrial fitted;

  private SensitivityBridge(Request request, Work work) {
    this.request = request;
    each = work.part(1 / request.number("steps"));
    fitted =
        new FittedTrial(
            request.has("scores")
                ? new Repeated<>(RankBridge.analysis(request))
                : new Repeated<>(CaceBridge.analysis(request)),
            TestRequests.read(request),
            TrialRequests.read(request));
  }

  static Reply direct(Request request, Work work) {
    SensitivityBridge bridge = new SensitivityBridge(request, work);
    bridge.add(new DirectEffect(bridge.fitted));
    return bridge.finish();
  }

  static Reply gamma(Request request, Work work) {
    SensitivityBridge bridge = new SensitivityBridge(request, work);
    VisitMultiples multiples =
        request.has("visit_weights")
            ? VisitMultiples.of(request.numbers("visit_weights"))
            : VisitMultiples.equal(bridge.fitted.trial().visits());
    boolean aligned = request.choice("scores", Scores.class) == Scores.ALIGNED;
    bridge.add(new HiddenBias(bridge.fitted, aligned, multiples, work.part(0)));
    return bridge.finish();
  }

  /** After the rows of any shifts comes that of any "worst" case. */
  static Reply missing(Request request, Work work) {
    SensitivityBridge bridge = new SensitivityBridge(request, work);
    FittedTrial scheduled = bridge.fitted.with(Completions.scheduled(bridge.fitted.trial()));
    if (request.has("sizes")) {
      bridge.add(new MissingShift(scheduled, work.part(0)));
    }
    if (request.has("worst")) {
      bridge.addWorst(scheduled);
    }
    return bridge.finish();
  }

  private void add(Departure departure) {
    for (double size : request.numbers("sizes")) {
      rows.add(departure.at(size, each));
    }
    reply.numbers("tipping", departure.tippingPoint(each));
  }

  private void addWorst(FittedTrial scheduled) {
    double noEffect = request.number("no_effect");
    ExtremeCase.Outcomes outcomes = request.choice("worst", ExtremeCase.Outcomes.class);
    rows.add(new ExtremeCase(scheduled, outcomes, noEffect).scenario(each));
    Trial trial = scheduled.trial();
    if (outcomes == ExtremeCase.Outcomes.BINARY && trial.units() == trial.rows()) {
      EventCounts counts = EventCounts.of(scheduled, noEffect, each);
      reply
          .numbers("counts.treated", counts.cells(), EventCounts.Cell::treated)
          .numbers("counts.control", counts.cells(), EventCounts.Cell::control)
          .flags("counts.treated.higher", counts.cells(), EventCounts.Cell::treatedHigher)
          .numbers("counts.p.value", counts.cells(), EventCounts.Cell::probability)
          .texts("counts_distribution", Reply.label(counts.distribution()));
    }
  }

  private Reply finish() {
    List<ConfidenceSet> sets = rows.stream().map(Scenario::set).toList();
    return reply
        .numbers("rows.estimate", rows, Scenario::estimate)
        .numbers("rows.p.value", rows, Scenario::probability)
        .hulls("rows", sets)
        .labels("rows.distribution", rows, Scenario::distribution)
        .sets("pieces", sets);
  }

  private record Repeated<A extends EffectAnalysis<A, Trial>>(A fitted)
      implements FittedTrial.Analysis {
    @Override
    public Effect effect(TestOptions options, Trial trial, Work work) {
      return options.applyTo(fitted).effect(trial, work);
    }

    @Override
    public TestResult test(TestOptions options, Trial trial, Work work) {
      return options.applyTo(fitted).test(trial, new double[] {options.nullValue()}, work).get(0);
    }
  }
}
