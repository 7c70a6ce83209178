package org.exactiv.permutation.counting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.work.Work;

/** Estimates the lists that an {@link MeetInTheMiddle} would hold, and finds its cheapest cut. */
public final class MeetingPlanner {
  private static final int MOST_CLASSES = 6000;
  private static final int FEW_CLASSES = 30;

  /**
   * The states on one side after each class, and the cost so far, for as long as it is in budget.
   */
  private final double[] states;

  private final double[] costs;
  private final double deviations;
  private int steps;
  private double closedRange;
  private double closedVariance;
  private int wideClasses;

  private MeetingPlanner(List<TiltedStratum> line, int classes, boolean ascending, Limits limits) {
    states = new double[classes + 1];
    costs = new double[classes + 1];
    states[0] = 1;
    deviations = 2 * Math.sqrt(-2 * Math.log(limits.light) - 14);
    for (int s = 0; s < line.size() && costs[steps] < limits.budget; s++) {
      pass(line.get(ascending ? s : line.size() - 1 - s), ascending, limits.budget);
    }
  }

  /** States below {@code light} are dropped, and a plan is of no use above the budget. */
  public record Limits(double light, double budget, int queries) {}

  public static CostedMethod plan(Tilt tilt, Limits limits, Work work) {
    long classes = tilt.strata.classes();
    if (classes > MOST_CLASSES) {
      return CostedMethod.NONE;
    }
    List<TiltedStratum> line = new ArrayList<>();
    tilt.factors.forEach(f -> line.addAll(Collections.nCopies(f.stratum().copies, f)));
    line.sort(Comparator.comparingLong(factor -> factor.stratum().span));
    MeetingPlanner left = new MeetingPlanner(line, (int) classes, true, limits);
    MeetingPlanner right = new MeetingPlanner(line, (int) classes, false, limits);
    // With many distinct scores a fit needs dozens of distributions, and holds several at once.
    double mostBytes = CostedMethod.MAX_BYTES / (classes > FEW_CLASSES ? 4 : 1);
    CostedMethod best = CostedMethod.NONE;
    for (int s = 0, cut = 0; s < line.size(); s++) {
      for (int e = 0; e < line.get(s).stratum().classes(); e++, cut++) {
        int rest = (int) classes - cut;
        if (cut > left.steps || rest > right.steps) {
          continue;
        }
        double both = left.states[cut] + right.states[rest];
        double query = Math.min(1.5 * both, 50 * Math.min(left.states[cut], right.states[rest]));
        double cost = left.costs[cut] + right.costs[rest] + 4 * both + limits.queries * query;
        double bytes = both * MeetInTheMiddle.STATE_BYTES;
        if (cost < best.cost() && bytes < mostBytes) {
          int cutStratum = s;
          int cutClass = e;
          best =
              new CostedMethod(
                  cost,
                  () -> {
                    Work.requireMemory(bytes, "The exact distribution");
                    return new MeetInTheMiddle(
                        tilt, line, cutStratum, cutClass, limits.light, work);
                  });
        }
      }
    }
    return best;
  }

  // The states are at most the combinations of counts, and at most the rows times the sums in each.
  private void pass(TiltedStratum factor, boolean ascending, double budget) {
    PoissonSampling coins = factor.coins();
    Stratum stratum = coins.stratum;
    int classes = stratum.classes();
    double before = states[steps];
    double combinations = 1;
    double multisets = 1;
    double variance = 0;
    double people = 0;
    double widest = 1;
    for (int i = 0; i < classes && costs[steps] < budget; i++) {
      int e = ascending ? i : classes - 1 - i;
      boolean last = i == classes - 1;
      double width = Math.min(stratum.choices(e), width(coins.weight(e)));
      double distance =
          (double) (ascending ? stratum.scores[e] : stratum.range() - stratum.scores[e]);
      variance += coins.weight(e);
      people += stratum.counts[e];
      if (!last) {
        // The states that are heavy enough fill an ellipsoid, not a box.
        boolean wide = stratum.counts[e] > 2 * width && width > 30;
        combinations *= width * (wide ? 1.23 / Math.sqrt(++wideClasses + 0.5) : 1);
        multisets *= (stratum.draws + i + 1.0) / (i + 1);
        widest = wide ? widest : Math.max(widest, width);
      } else {
        // Any one class's count follows from the others', so it may as well be the widest's.
        combinations *= Math.min(1, width / widest);
      }
      double rows = Math.min(Math.min(people, stratum.size - people), stratum.draws) + 1;
      double range = closedRange + distance * Math.min(people / 3, stratum.draws);
      double spread = deviations * Math.sqrt(closedVariance + variance * distance * distance / 8);
      double lattice = Math.min(rows, width(variance)) * (1 + Math.min(range, spread));
      states[steps + 1] = Math.min(before * Math.min(combinations, multisets), lattice);
      double merging = states[steps] > 1.5 * rows || i > 1 ? 4 * Math.log(width) : 0;
      double made = Math.min(states[steps] * (last ? 1 : width), states[steps + 1] * width);
      costs[steps + 1] = costs[steps] + made * (4 + merging) + 60 * Math.min(rows, width(variance));
      costs[++steps] += 200 + 10 * width;
    }
    closedRange += (double) stratum.span;
    closedVariance += factor.variance();
  }

  private double width(double variance) {
    return deviations * Math.sqrt(variance) + 8;
  }
}
