package org.exactiv.inversion;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * A whole-number function of β that changes at finitely many points, where it may have a value of
 * its own. Every inversion ends here: a test's verdicts give a set, and a statistic's signs give an
 * estimate. Marks may arrive in any order and from any thread.
 */
public final class StepFunction {
  /** What a mark sets: the value at β, that above it, or the first to be the second. */
  private enum Place {
    AT,
    ABOVE,
    AS_ABOVE
  }

  private record Mark(double beta, Place place, int value) {}

  private record Step(double beta, int before, int at, int after) {}

  private final List<Mark> marks = new ArrayList<>();
  private final DoubleUnaryOperator rescale;

  /** The β of the marks above which the value is positive, and of those where it is negative. */
  private final DoubleSummaryStatistics positive = new DoubleSummaryStatistics();

  private final DoubleSummaryStatistics negative = new DoubleSummaryStatistics();

  /** The increasing function turns the β of the marks into the β of the results. */
  public StepFunction(DoubleUnaryOperator rescale) {
    this.rescale = rescale;
  }

  /** Sets the value from just above β until the next mark. One mark must be at −∞. */
  public synchronized void markAbove(double beta, int value) {
    marks.add(new Mark(beta + 0.0, Place.ABOVE, value));
    if (value != 0) {
      (value > 0 ? positive : negative).accept(beta);
    }
  }

  /** Whether the marks so far show both signs below β. */
  public synchronized boolean changesSignBelow(double beta) {
    return Math.max(positive.getMin(), negative.getMin()) < beta;
  }

  /** Whether the marks so far show both signs above β. */
  public synchronized boolean changesSignAbove(double beta) {
    return Math.min(positive.getMax(), negative.getMax()) >= beta;
  }

  /** Sets the value at β alone. Without it, the value just below β holds there. */
  public synchronized void markAt(double beta, int value) {
    marks.add(new Mark(beta + 0.0, Place.AT, value));
  }

  /** Gives β the value just above it, whatever that turns out to be. */
  public synchronized void markAsAbove(double beta) {
    marks.add(new Mark(beta + 0.0, Place.AS_ABOVE, 0));
  }

  /** A pen for one thread that goes along a stretch of the line in order. */
  public Pen pen() {
    return new Pen();
  }

  /** Takes the value at every point and gap, and keeps only the first and the changes. */
  public final class Pen {
    private boolean started;
    private int current;

    private Pen() {}

    /** Sets the value at β alone, or else from just above it. */
    public void mark(double beta, boolean atPoint, int value) {
      if (started && value == current) {
        return;
      }
      if (atPoint) {
        markAt(beta, value);
      } else {
        markAbove(beta, value);
        started = true;
        current = value;
      }
    }
  }

  /** The β at which the function is not 0. */
  public ConfidenceSet support(double level) {
    List<Piece> pieces = new ArrayList<>();
    double low = Double.NEGATIVE_INFINITY;
    boolean lowClosed = false;
    List<Step> steps = steps();
    for (Step step : steps.subList(1, steps.size())) {
      boolean at = step.at != 0;
      if (step.before != 0 && !(at && step.after != 0)) {
        pieces.add(new Piece(low, step.beta, lowClosed, at));
      } else if (step.before == 0 && at && step.after == 0) {
        pieces.add(new Piece(step.beta, step.beta, true, true));
      }
      if (step.after != 0 && !(at && step.before != 0)) {
        low = step.beta;
        lowClosed = at;
      }
    }
    if (steps.get(steps.size() - 1).after != 0) {
      pieces.add(new Piece(low, Double.POSITIVE_INFINITY, lowClosed, false));
    }
    return new ConfidenceSet(level, pieces);
  }

  /** The midpoint of the outermost changes; NaN if the value is the same at both infinities. */
  public double centreOfChange() {
    return centreOfChange(steps());
  }

  /**
   * The same, where a stretch of 0 that reaches an infinity says nothing, and so is no change; NaN
   * if the value is the same at both ends of the rest.
   */
  public double centreOfChangeWithinZeros() {
    List<Step> steps = steps();
    int first = 0;
    int last = steps.size() - 1;
    while (first < last && steps.get(first).after == 0) {
      first++;
    }
    while (first < last && steps.get(last).after == 0) {
      last--;
    }
    return centreOfChange(steps.subList(first, last + 1));
  }

  private static double centreOfChange(List<Step> steps) {
    Step last = steps.get(steps.size() - 1);
    return steps.get(0).after == last.after ? Double.NaN : steps.get(1).beta / 2 + last.beta / 2;
  }

  /** The value at −∞, then each point of change. */
  private synchronized List<Step> steps() {
    marks.sort(Comparator.comparingDouble(Mark::beta));
    List<Step> steps = new ArrayList<>();
    int before = 0;
    int next = 0;
    while (next < marks.size()) {
      double beta = marks.get(next).beta;
      int at = before;
      int after = before;
      boolean isAsAbove = false;
      for (; next < marks.size() && marks.get(next).beta == beta; next++) {
        Mark mark = marks.get(next);
        at = mark.place == Place.AT ? mark.value : at;
        after = mark.place == Place.ABOVE ? mark.value : after;
        isAsAbove |= mark.place == Place.AS_ABOVE;
      }
      at = isAsAbove ? after : at;
      if (steps.isEmpty() || at != before || after != before) {
        steps.add(new Step(rescale.applyAsDouble(beta), before, at, after));
      }
      before = after;
    }
    return steps;
  }
}
