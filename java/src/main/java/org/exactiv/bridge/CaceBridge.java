package org.exactiv.bridge;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.average.AverageAnalysis;
import org.exactiv.average.AverageFit;
import org.exactiv.average.Compliers;
import org.exactiv.average.Scale;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/** What R asks about the average effect among compliers. */
final class CaceBridge {
  private CaceBridge() {}

  static Reply fit(Request request, Work work) {
    AverageFit fit = analysis(request).fit(TrialRequests.read(request), work);
    return EffectReplies.fit(List.of(fit.intentionToTreat(), fit.dose()), fit.outline())
        .numbers("effects.std.error", fit.intentionToTreatError(), fit.doseError())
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

  /**
   * A row of "groups" for the three shares, the four mean outcomes, and each group of a profile.
   */
  static Reply compliers(Request request, Work work) {
    Trial trial = TrialRequests.read(request);
    Compliers compliers = Compliers.of(trial, request.number("level"));
    double[][] baseline =
        request.has("baseline") ? request.columns("baseline", trial.rows()) : new double[0][];
    Work each = work.part(1.0 / (2 + baseline.length));
    List<Compliers.Quantity> rows = new ArrayList<>(compliers.shares(each));
    rows.addAll(compliers.outcomes(each));
    for (double[] column : baseline) {
      rows.addAll(compliers.profile(column, each));
    }
    return new Reply()
        .numbers("groups.estimate", rows, Compliers.Quantity::estimate)
        .numbers("groups.std.error", rows, Compliers.Quantity::standardError)
        .hulls("groups", rows.stream().map(Compliers.Quantity::set).toList());
  }

  /** The analysis that R's {@code cace_request()} describes. */
  static AverageAnalysis analysis(Request request) {
    return TestRequests.read(request)
        .applyTo(AverageAnalysis.withDefaults().with(request.choice("scale", Scale.class)));
  }
}
