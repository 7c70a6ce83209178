package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.permutation.Range;

/**
 * Chooses where to cut a bracket, which affects only the speed.
 *
 * @param allCrossings those of the whole line
 */
record CutAim(long allCrossings) {
  /** Parts are aimed this much narrower than would just be settled, since the statistic bends. */
  private static final double SAFETY = 1.1;

  /** Jumps can all lie near one end, so after so many stalls they no longer draw a cut. */
  private static final int MOST_STALLS_AT_JUMPS = 2;

  /**
   * A β inside the bracket.
   *
   * @param thresholds bounds on the values of the statistic at which an open answer changes
   * @param stalls how many cuts in a row have stalled
   */
  double whereToCut(Bracket bracket, List<Range> thresholds, int stalls) {
    double aim = aim(bracket, thresholds, stalls);
    // A short bracket is cut only for the sake of closer envelopes.
    return bracket.isShort() && stalls <= MOST_STALLS_AT_JUMPS ? bracket.nearestJump(aim) : aim;
  }

  private double aim(Bracket bracket, List<Range> thresholds, int stalls) {
    double fraction = fractionToCut(bracket, thresholds);
    if (!Double.isFinite(bracket.high() - bracket.low()) || stalls > 0) {
      double least = stalls > 1 ? 0.25 : 0.02;
      return Bisection.quantile(bracket, Math.max(least, Math.min(1 - least, fraction)), stalls);
    }
    return Bisection.inside(bracket, bracket.low() + fraction * (bracket.high() - bracket.low()));
  }

  /**
   * Aims at the middle one of the thresholds that the statistic may reach, and goes just far enough
   * past it for the bounds to settle the larger side. Over a wide bracket the statistic bends, and
   * the aim is less sure.
   */
  private double fractionToCut(Bracket bracket, List<Range> thresholds) {
    Range statistic = bracket.statistic();
    double start = bracket.firstStatistic();
    double change = bracket.lastStatistic() - start;
    List<Double> fractions = new ArrayList<>();
    double doubt = 0;
    for (Range threshold : thresholds) {
      if (threshold.high() >= statistic.low() && threshold.low() <= statistic.high()) {
        fractions.add((threshold.middle() - start) / change);
        doubt = Math.max(doubt, threshold.width() / 2);
      }
    }
    if (fractions.isEmpty() || change == 0) {
      return 0.5;
    }
    fractions.sort(null);
    double slack = (statistic.width() - Math.abs(change)) / 2;
    if (slack > Math.abs(change)) {
      return evenFraction(fractions, change, slack, doubt);
    }
    double aim = Math.max(0, Math.min(1, fractions.get(fractions.size() / 2)));
    doubt += slack;
    double nearer = Math.min(aim, 1 - aim);
    double bend = Math.min(0.2, 3.0 * bracket.crossings() / allCrossings);
    double clearance =
        Math.max(
            1.2 * doubt / (doubt + Math.abs(change)),
            0.3 * bracket.mostSwept() / bracket.crossings());
    double cut = Math.min(0.5, nearer + (1 - nearer) * (clearance + bend * nearer));
    return aim < 0.5 ? cut : 1 - cut;
  }

  /**
   * With a weak instrument the bounds on the statistic are much wider than its change. If it stays
   * clear of the thresholds, a few equal parts will be settled, and halving could make twice as
   * many.
   */
  private static double evenFraction(
      List<Double> fractions, double change, double slack, double doubt) {
    double margin = Double.POSITIVE_INFINITY;
    for (double fraction : fractions) {
      margin = Math.min(margin, Math.abs(fraction - 0.5) * Math.abs(change) - doubt);
    }
    double parts = Math.ceil(SAFETY * slack / margin);
    return parts >= 2 && Double.isFinite(parts) ? Math.floor(parts / 2) / parts : 0.5;
  }
}
