package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;

/**
 * The values of β that a sweep could not judge, kept so that the closest call can go first.
 *
 * <p>Away from the end of a set, the statistic gains its margin about as fast as the scores drift.
 * So one null distribution speaks for many values of β farther out, and for few nearer in. Working
 * outward from the end needs several times fewer than passing through it.
 */
final class CloseCalls {
  /** Far more than lie within doubt of one end. */
  private static final int MOST_CALLS = 1024;

  /** The drift grows with the distance, so after this many failures the rest are not tried. */
  private static final int MOST_FAILURES = 24;

  private final double leverage;
  private final int capacity;
  private final Work work;

  /** In the order of β. */
  private final List<Call> waiting = new ArrayList<>();

  /** One question about one β, and where its answer goes. */
  record Call(Criterion criterion, double statistic, SortedScores scores, IntConsumer answer) {}

  /** For calls whose scores each take this many steps to fetch. */
  CloseCalls(double leverage, long steps, Work work) {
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
    ReferenceDistribution latest = null;
    int next = waiting.size() / 2;
    while (!waiting.isEmpty()) {
      work.checkCancelled();
      Call call = waiting.remove(next);
      ReferenceDistribution own = nearby.renew(call.scores);
      call.answer.accept(own.decide(call.criterion, call.statistic).value());
      NullDistribution focused = own.distribution().focusedAt(call.statistic);
      if (judgeFrom(next, 1, call, focused) && latest == null) {
        latest = own;
      }
      judgeFrom(next - 1, -1, call, focused);
      next = closest(call, focused);
    }
    return latest == null ? nearby : latest;
  }

  /**
   * Answers what a decided call's distribution can, from a place on in one direction, and tells
   * whether that included the farthest.
   */
  private boolean judgeFrom(int place, int direction, Call decided, NullDistribution distribution) {
    int failures = 0;
    for (int i = place; i >= 0 && i < waiting.size() && failures < MOST_FAILURES; i += direction) {
      Call call = waiting.get(i);
      Drift drift = decided.scores.driftTo(call.scores, leverage);
      Verdict verdict = call.criterion.judge(Range.of(call.statistic), distribution, drift);
      failures = verdict == null ? failures + 1 : 0;
      if (verdict != null) {
        call.answer.accept(verdict.value());
        waiting.remove(i);
        i -= Math.max(0, direction);
      }
    }
    return failures == 0;
  }

  /** The place of the call nearest to a threshold, as far as a decided one has found those. */
  private int closest(Call decided, NullDistribution distribution) {
    int closest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (Range threshold :
        decided.criterion.thresholds(Range.of(decided.statistic), distribution, Drift.NONE)) {
      for (int i = 0; i < waiting.size(); i++) {
        double distance = Math.abs(waiting.get(i).statistic - threshold.middle());
        closest = distance < least ? i : closest;
        least = Math.min(least, distance);
      }
    }
    return closest;
  }
}
