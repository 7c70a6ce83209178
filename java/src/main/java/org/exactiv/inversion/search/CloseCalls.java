package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The values of β that a sweep could not judge, kept so that the closest call can go first.
 *
 * <p>Away from the end of a set, the statistic gains its margin about as fast as the scores drift.
 * So one null distribution speaks for many values of β farther out, and for few nearer in. Working
 * outward from the end needs several times fewer than passing through it. With a rare arm, a {@link
 * CallRun} does better still near the end.
 */
final class CloseCalls {
  /** Far more than lie within doubt of one end. */
  private static final int MOST_CALLS = 1024;

  /** The drift grows with the distance, so after this many failures the rest are not tried. */
  private static final int MOST_FAILURES = 24;

  /** A distribution of one call's own does as well for fewer. */
  private static final int SHORTEST_RUN = 3;

  private final Randomization randomization;
  private final double leverage;
  private final int capacity;
  private final Work work;

  /** In the order of β. */
  private final List<Call> waiting = new ArrayList<>();

  /** One question about one β, and where its answer goes. */
  record Call(Criterion criterion, double statistic, SortedScores scores, IntConsumer answer) {}

  /** The place of the call nearest to a threshold, and that threshold, if there are any. */
  private record Closest(int place, @Nullable Range threshold) {}

  /** For calls whose scores each take this many steps to fetch. */
  CloseCalls(Randomization randomization, double leverage, long steps, Work work) {
    this.randomization = randomization;
    this.leverage = leverage;
    this.work = work;
    capacity = (int) Math.min(MOST_CALLS, ReferenceDistribution.DEAR_STEPS / Math.max(1, steps));
  }

  /** Whether so many can wait that the order matters. */
  boolean isWorthwhile() {
    return capacity > MOST_FAILURES;
  }

  void add(Call call) {
    waiting.add(call);
  }

  boolean isFull() {
    return !waiting.isEmpty() && waiting.size() >= capacity;
  }

  /** Answers all that wait, and returns the reference that served the last one added. */
  ReferenceDistribution settle(ReferenceDistribution nearby) {
    ReferenceDistribution own = nearby;
    ReferenceDistribution latest = null;
    int next = waiting.size() / 2;
    while (!waiting.isEmpty()) {
      work.checkCancelled();
      Call call = waiting.remove(next);
      own = nearby.renew(call.scores);
      call.answer.accept(own.decide(call.criterion, call.statistic).value());
      NullDistribution focused = own.distribution().focusedAt(call.statistic);
      if (judgeFrom(next, 1, call, focused) && latest == null) {
        latest = own;
      }
      judgeFrom(next - 1, -1, call, focused);
      next =
          EnvelopeBounds.suit(randomization, own.distribution())
              ? judgeRuns(call, own, focused)
              : closest(thresholds(call, focused)).place;
    }
    return latest == null ? own : latest;
  }

  /**
   * Answers runs of calls for as long as that beats a distribution of their own, and returns the
   * place of the closest call that is left.
   */
  private int judgeRuns(Call decided, ReferenceDistribution own, NullDistribution focused) {
    List<Range> thresholds = thresholds(decided, own.distribution().smoothedAt(decided.statistic));
    Closest closest = closest(thresholds);
    while (closest.threshold != null) {
      work.checkCancelled();
      Call call = waiting.get(closest.place);
      if (!call.criterion.equals(decided.criterion)) {
        break;
      }
      CallRun run = new CallRun(waiting, closest.place, closest.threshold, randomization);
      // The decided call's distribution tells how far this one's would reach.
      if (run.places().cardinality() < SHORTEST_RUN
          || judge(run.farthest(), call, focused) != null) {
        break;
      }
      boolean answered = judgeRun(run, own).get(closest.place);
      closest = closest(thresholds);
      if (!answered) {
        break;
      }
    }
    return closest.place;
  }

  /** Answers what the run's edge can, and returns the places that those calls had. */
  private BitSet judgeRun(CallRun run, ReferenceDistribution nearby) {
    EnvelopeBounds bounds = run.bounds(nearby);
    BitSet answered = new BitSet();
    for (int i = run.places().length() - 1; i >= 0; i = run.places().previousSetBit(i - 1)) {
      Call call = waiting.get(i);
      Verdict verdict = call.criterion.judge(Range.of(call.statistic), bounds, Drift.NONE);
      if (verdict != null) {
        waiting.remove(i).answer.accept(verdict.value());
        answered.set(i);
      }
    }
    return answered;
  }

  /**
   * Answers what a decided call's distribution can, from a place on in one direction, and tells
   * whether that included the farthest.
   */
  private boolean judgeFrom(int place, int direction, Call decided, NullDistribution distribution) {
    int failures = 0;
    for (int i = place; i >= 0 && i < waiting.size() && failures < MOST_FAILURES; i += direction) {
      Call call = waiting.get(i);
      Verdict verdict = judge(call, decided, distribution);
      failures = verdict == null ? failures + 1 : 0;
      if (verdict != null) {
        call.answer.accept(verdict.value());
        waiting.remove(i);
        i -= Math.max(0, direction);
      }
    }
    return failures == 0;
  }

  /** The answer to one call from the distribution of another, if that can tell. */
  private @Nullable Verdict judge(Call call, Call other, NullDistribution distribution) {
    Drift drift = other.scores.driftTo(call.scores, leverage);
    return call.criterion.judge(Range.of(call.statistic), distribution, drift);
  }

  private static List<Range> thresholds(Call decided, CriticalBounds bounds) {
    return decided.criterion.thresholds(Range.of(decided.statistic), bounds, Drift.NONE);
  }

  private Closest closest(List<Range> thresholds) {
    Closest closest = new Closest(0, null);
    double least = Double.POSITIVE_INFINITY;
    for (Range threshold : thresholds) {
      for (int i = 0; i < waiting.size(); i++) {
        double distance = Math.abs(waiting.get(i).statistic - threshold.middle());
        closest = distance < least ? new Closest(i, threshold) : closest;
        least = Math.min(least, distance);
      }
    }
    return closest;
  }
}
