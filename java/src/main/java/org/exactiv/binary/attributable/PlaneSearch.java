package org.exactiv.binary.attributable;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.exactiv.binary.fisher.BoundedTest;
import org.exactiv.binary.fisher.Row;
import org.exactiv.numeric.IntRange;

/**
 * Widens the extreme effects by the accepted hypotheses of one {@link HypothesisPlane}. The most
 * extreme candidate is always tested next, so the first that is accepted spares all the others. For
 * one thread.
 */
final class PlaneSearch {
  private final Row treated;
  private final BoundedTest test;
  private final AtomicReference<EffectLimits> found;
  private final List<Line> lines = new ArrayList<>();

  /**
   * The untested hypotheses with one number of successes. Both effects fall as the untreated
   * successes rise, so the most extreme are at the ends.
   */
  private static final class Line {
    private final int compliers;
    private final int successes;
    private int first;
    private int last;

    Line(int compliers, int successes, IntRange untreated) {
      this.compliers = compliers;
      this.successes = successes;
      first = untreated.first();
      last = untreated.last();
    }

    Hypothesis end(boolean greatest) {
      return new Hypothesis(compliers, successes, greatest ? first : last);
    }

    void drop(boolean greatest) {
      first += greatest ? 1 : 0;
      last -= greatest ? 0 : 1;
    }
  }

  /** A line, and the effect at the end that is being searched, made negative if that is the top. */
  private record Candidate(Line line, double effect) {}

  /** The extremes may be widened by other threads meanwhile. */
  PlaneSearch(
      HypothesisPlane plane, Row treated, BoundedTest test, AtomicReference<EffectLimits> found) {
    this.treated = treated;
    this.test = test;
    this.found = found;
    double floor = plane.logFloor(test.bound());
    IntRange possible = plane.successes(floor);
    for (int successes = possible.first(); successes <= possible.last(); successes++) {
      int failures = plane.compliers() - successes;
      if (test.mayAcceptTakers(treated.d1y0() - failures, treated.d1y1() - successes)) {
        lines.add(
            new Line(plane.compliers(), successes, plane.untreatedSuccesses(successes, floor)));
      }
    }
  }

  void run() {
    for (boolean greatest : new boolean[] {false, true}) {
      search(greatest, Hypothesis::acce, true);
      search(greatest, Hypothesis::acrr, false);
    }
  }

  /** Tests, in the order of an effect, all that could widen an extreme, or until one does. */
  private void search(boolean greatest, ToDoubleFunction<Hypothesis> effect, boolean untilFirst) {
    PriorityQueue<Candidate> queue =
        new PriorityQueue<>(Comparator.comparingDouble(Candidate::effect));
    double sign = greatest ? -1 : 1;
    Consumer<Line> offer =
        line -> {
          if (advance(line, greatest)) {
            queue.add(new Candidate(line, sign * effect.applyAsDouble(line.end(greatest))));
          }
        };
    lines.forEach(offer);
    while (!queue.isEmpty()) {
      Line line = queue.remove().line;
      Hypothesis hypothesis = line.end(greatest);
      if (!mayWiden(hypothesis, greatest)) {
        continue;
      }
      line.drop(greatest);
      if (test.accepts(hypothesis.adjust(treated))) {
        found.accumulateAndGet(EffectLimits.of(hypothesis), EffectLimits::union);
        if (untilFirst) {
          return;
        }
      }
      offer.accept(line);
    }
  }

  /** Drops what the cheapest bound rules out, and tells whether the end could widen an extreme. */
  private boolean advance(Line line, boolean greatest) {
    for (; line.first <= line.last && mayWiden(line.end(greatest), greatest); line.drop(greatest)) {
      if (test.bound().passes(line.end(greatest).adjust(treated))) {
        return true;
      }
    }
    return false;
  }

  // With no untreated successes the risk ratio is not finite, and says nothing of the next.
  private boolean mayWiden(Hypothesis hypothesis, boolean greatest) {
    EffectLimits extremes = Objects.requireNonNull(found.get());
    return greatest
        ? hypothesis.untreatedSuccesses() == 0 || extremes.raisedBy(hypothesis)
        : extremes.loweredBy(hypothesis);
  }
}
