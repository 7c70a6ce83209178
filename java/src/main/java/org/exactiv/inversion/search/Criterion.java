package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.inversion.StepFunction;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.Side;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of every β: whether it is kept at a level, or the sign of its statistic. One search
 * answers several, so that they share its work.
 */
public sealed interface Criterion {
  /**
   * An answer that is proved.
   *
   * @param margin it also holds after any change in the statistic and {@link Drift#shift} of the
   *     scores that add up to less than this
   */
  record Verdict(int value, double margin) {}

  /** Where the answers go. */
  StepFunction answers();

  /**
   * The answer for a statistic anywhere in the range and scores anywhere within the drift, or null
   * if that is too little to go on. A single value with no drift always has an answer.
   */
  @Nullable Verdict judge(Range statistic, CriticalBounds bounds, Drift drift);

  /** Bounds on each value of the statistic at which the answer changes. */
  List<Range> thresholds(Range statistic, CriticalBounds bounds, Drift drift);

  /** The sign of the statistic. */
  record Sign(StepFunction answers, double fuzz) implements Criterion {
    int of(double statistic) {
      return statistic > fuzz ? 1 : statistic < -fuzz ? -1 : 0;
    }

    @Override
    public @Nullable Verdict judge(Range statistic, CriticalBounds bounds, Drift drift) {
      int sign = of(statistic.low());
      return sign == of(statistic.high())
          ? new Verdict(sign, Math.max(statistic.low(), -statistic.high()) - fuzz)
          : null;
    }

    @Override
    public List<Range> thresholds(Range statistic, CriticalBounds bounds, Drift drift) {
      return List.of(Range.of(0));
    }
  }

  /** 1 where every tail is at least the given one, and otherwise 0. */
  record Acceptance(StepFunction answers, List<Side> sides, double leastTail, double fuzz)
      implements Criterion {
    /** A drift widens the bounds on a critical value by less than this many times its norm. */
    private static final double WIDENING = 16;

    @Override
    public @Nullable Verdict judge(Range statistic, CriticalBounds bounds, Drift drift) {
      double margin = Double.POSITIVE_INFINITY;
      for (Side side : sides) {
        Range observed = seenFrom(side, statistic);
        Range critical = critical(bounds, side, drift, observed);
        if (observed.low() > critical.high()) {
          return verdict(0, observed.low() - critical.high(), bounds);
        }
        margin = Math.min(margin, critical.low() - observed.high());
      }
      return margin >= 0 ? verdict(1, margin, bounds) : null;
    }

    @Override
    public List<Range> thresholds(Range statistic, CriticalBounds bounds, Drift drift) {
      List<Range> thresholds = new ArrayList<>();
      for (Side side : sides) {
        Range critical = critical(bounds, side, drift, seenFrom(side, statistic));
        if (Double.isFinite(critical.middle())) {
          thresholds.add(side.orient(critical));
        }
      }
      return thresholds;
    }

    /**
     * Bounds are only as close as a small share of the statistic's range. Where the scores hardly
     * drift, closer ones cost little and spare whole cuts.
     */
    private Range critical(CriticalBounds bounds, Side side, Drift drift, Range observed) {
      Range critical = bounds.critical(side, leastTail, drift, observed);
      for (int round = 0; round < 2; round++) {
        boolean overlaps = critical.high() >= observed.low() && critical.low() <= observed.high();
        if (!overlaps
            || critical.width() >= observed.width()
            || critical.width() <= WIDENING * drift.norm()) {
          break;
        }
        critical = bounds.critical(side, leastTail, drift, critical);
      }
      return critical;
    }

    private Range seenFrom(Side side, Range statistic) {
      Range oriented = side.orient(statistic);
      return new Range(oriented.low() - fuzz, oriented.high() - fuzz);
    }

    private Verdict verdict(int value, double margin, CriticalBounds bounds) {
      return new Verdict(value, margin / Math.max(1, bounds.sensitivity(leastTail)));
    }
  }
}
