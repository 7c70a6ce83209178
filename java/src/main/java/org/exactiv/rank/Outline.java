package org.exactiv.rank;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.permutation.Gaussian;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;

/**
 * A cheap outline of the p-value curve, kept with a fit so that it can be drawn without the core.
 * The deviate is calculated at a few values of β, fewer in a large trial where it is nearly linear,
 * and interpolated between them.
 */
final class Outline {
  private static final int STEPS = 96;
  private static final int LARGE_TRIAL = 5000;
  private static final double MARGIN = 0.35;

  private Outline() {}

  static List<RankFit.Point> of(
      Family family, Family.Inverted inverted, Plan plan, Trial trial, Work work) {
    DoubleSummaryStatistics features = new DoubleSummaryStatistics();
    boolean unbounded = false;
    include(features, inverted.estimate());
    for (ConfidenceSet set : inverted.sets()) {
      for (Piece piece : set.pieces()) {
        include(features, piece.low());
        include(features, piece.high());
        unbounded |= Double.isInfinite(piece.high() - piece.low());
      }
    }
    if (features.getCount() == 0) {
      features.accept(0);
    }
    double width = features.getMax() - features.getMin();
    double margin =
        width > 0 ? (unbounded ? 1 : MARGIN) * width : naturalWidth(trial, plan.design());
    double low = features.getMin() - margin;
    double span = width + 2 * margin;
    int stride = STEPS / (trial.rows() > LARGE_TRIAL ? 4 : 16);
    List<Double> deviates =
        work.map(STEPS / stride + 1, knot -> family.deviate(low + span * knot * stride / STEPS));
    List<RankFit.Point> points = new ArrayList<>();
    for (int step = 0; step <= STEPS; step++) {
      double left = deviates.get(step / stride);
      double right = deviates.get((step + stride - 1) / stride);
      double deviate = left + (right - left) * (step % stride) / stride;
      double probability =
          Double.isNaN(deviate)
              ? 1
              : plan.alternative().probability(side -> Gaussian.upperTail(side.orient(deviate)));
      points.add(new RankFit.Point(low + span * step / STEPS, probability));
    }
    return points;
  }

  private static void include(DoubleSummaryStatistics features, double beta) {
    if (Double.isFinite(beta)) {
      features.accept(beta);
    }
  }

  /** The effect that would carry the outcome across its range, over the range of the dose. */
  private static double naturalWidth(Trial trial, Design design) {
    DoubleSummaryStatistics outcome = new DoubleSummaryStatistics();
    DoubleSummaryStatistics dose = new DoubleSummaryStatistics();
    for (int row : design.rows()) {
      outcome.accept(trial.outcome(row));
      dose.accept(trial.dose(row));
    }
    double width = (outcome.getMax() - outcome.getMin()) / (dose.getMax() - dose.getMin());
    return width > 0 && Double.isFinite(width) ? width : 1;
  }
}
