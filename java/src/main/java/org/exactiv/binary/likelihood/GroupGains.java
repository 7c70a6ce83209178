package org.exactiv.binary.likelihood;

import java.util.Arrays;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;

/**
 * The {@link Gains} of one group, from its factors for each number of always-takers hidden among
 * the takers, and for each number merged from the fewest on.
 *
 * <p>Once some are hidden, the unaffected and the leavers together number takers + net − hidden. By
 * Vandermonde's identity, merging these two types cannot lower the likelihood, which bounds all the
 * ways to split them.
 *
 * @param peak the number hidden whose factor is greatest. The factors are concave in that number.
 * @param greatestMerged the greatest factor of any number merged
 */
record GroupGains(
    OutcomeGroup group,
    Side side,
    double logNull,
    int[] hidden,
    int peak,
    int fewest,
    int[] merged,
    int greatestMerged) {
  /** What the groups of one outcome share. */
  record Side(
      LogBinomials logs, Apportionments shares, IntRange nets, int mostLeaving, double slope) {}

  static GroupGains of(OutcomeGroup group, double logNull, Side side) {
    int[] hidden = new int[group.mostHidden(group.takers()) + 1];
    int peak = 0;
    for (int i = 0; i < hidden.length; i++) {
      hidden[i] = Gains.units(side.logs.split(group.alwaysTakers(), i) - side.slope * i);
      peak = hidden[i] > hidden[peak] ? i : peak;
    }
    int fewest = Math.max(0, group.takers() + side.nets.first() - (hidden.length - 1));
    int[] merged = side.shares.merged(group, fewest, group.takers() + side.nets.last(), logNull);
    for (int i = 0; i < merged.length; i++) {
      merged[i] -= Gains.units(side.slope * (fewest + i - group.takers()));
    }
    return new GroupGains(
        group,
        side,
        logNull,
        hidden,
        peak,
        fewest,
        merged,
        Gains.greatest(merged, 0, merged.length));
  }

  /** At least every gain. */
  int bound() {
    return hidden[peak] + greatestMerged;
  }

  /** For each net, at least every gain that reaches the floor. */
  int[] bounds(int floor) {
    int[] bounds = new int[side.nets.size()];
    Arrays.fill(bounds, Gains.NONE);
    int needed = floor - hidden[peak];
    int fewestHidden = lastHidden(floor, -1);
    int mostHidden = lastHidden(floor, 1);
    for (int i = 0; i < merged.length; i++) {
      if (merged[i] >= needed) {
        int index = fewest + i - group.takers() - side.nets.first();
        int end = Math.min(mostHidden + 1, bounds.length - index);
        for (int h = Math.max(fewestHidden, -index); h < end; h++) {
          bounds[index + h] = Math.max(bounds[index + h], merged[i] + hidden[h]);
        }
      }
    }
    return bounds;
  }

  /** Past this number hidden, going up from the peak or with −1 down, no gain reaches the floor. */
  private int lastHidden(int floor, int direction) {
    int needed = floor - greatestMerged - Gains.ROUNDING;
    int end = direction > 0 ? hidden.length - 1 : 0;
    int last = peak;
    while (last != end && hidden[last + direction] >= needed) {
      last += direction;
    }
    return last;
  }

  /** How many values min(left, arrived) can take with this net number leaving. */
  int steps(int net) {
    return Math.max(0, Math.min(group.takers() + net, side.mostLeaving) - Math.max(0, net) + 1);
  }

  /**
   * The gains with this net at min(left, arrived) = 0, 1, 2, …, for at most so many steps. One
   * below the floor may be understated.
   */
  int[] diagonal(int net, int mostSteps, int floor) {
    int[] values = new int[Math.min(mostSteps, steps(net))];
    Arrays.fill(values, Gains.NONE);
    int offset = Math.max(0, net);
    int most = Math.min(lastHidden(floor, 1), group.takers() + net - offset);
    for (int h = lastHidden(floor, -1); h <= most; h++) {
      int together = group.takers() + net - h;
      if (merged[together - fewest] + hidden[h] >= floor) {
        double factor = side.logs.split(group.alwaysTakers(), h) - side.slope * net - logNull;
        side.shares.raise(values, group, together, offset, factor);
      }
    }
    return values;
  }

  /** The gain in full precision, and without the slope. */
  double exact(int left, int arrived) {
    return group.logLikelihood(side.logs, left, arrived) - logNull;
  }
}
