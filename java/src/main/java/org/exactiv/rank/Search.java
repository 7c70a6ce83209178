package org.exactiv.rank;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.rank.Question.Verdict;
import org.exactiv.work.Work;

/**
 * Answers questions about every β by branch and bound. A span is settled whole where bounds on the
 * statistic and on the critical values prove the answer, swept where it is short, and otherwise
 * cut. Where it is cut affects only the speed.
 */
final class Search {
  /** A reference is renewed when its age costs more than this share of the other uncertainty. */
  private static final double STALE = 0.25;

  private final Work work;
  private final long allCrossings;

  /**
   * A span and the questions that are still open in it.
   *
   * @param radius bounds the scores in the span from those at either end
   * @param stalls how many cuts in a row have stalled
   * @param share its part of the progress
   */
  private record Branch(
      Span span,
      List<Question> open,
      Reference reference,
      Drift radius,
      int stalls,
      double share) {}

  private Search(Work work, long allCrossings) {
    this.work = work;
    this.allCrossings = allCrossings;
  }

  static void answer(Span span, List<Question> questions, Reference reference, Work work) {
    Drift radius = span.scorer().radius(span.first(), span.last());
    new Search(work, span.crossings())
        .explore(new Branch(span, questions, reference, radius, 0, 1));
  }

  /** Holds on to no span that it has cut, since the rankings of a large trial are large. */
  private void explore(Branch start) {
    List<Branch> branches = step(start);
    while (branches.size() == 1) {
      branches = step(branches.get(0));
    }
    AtomicReferenceArray<Branch> waiting =
        new AtomicReferenceArray<>(branches.toArray(new Branch[0]));
    work.forEach(waiting.length(), i -> explore(waiting.getAndSet(i, null)));
  }

  private List<Branch> step(Branch branch) {
    Span span = branch.span();
    if (span.isEmpty()) {
      return List.of();
    }
    if (span.isShort()) {
      Sweep.answer(span, branch.open(), branch.reference(), work);
      work.advance(branch.share());
      return List.of();
    }
    Span.Cut cut = span.cut(whereToCut(branch));
    Scorer scorer = span.scorer();
    Ranking anchor = cut.above().first();
    Case middle = new Case(scorer, anchor, branch.reference());
    List<Span> halves = List.of(cut.below(), cut.above());
    List<Drift> radii =
        List.of(scorer.radius(span.first(), anchor), scorer.radius(anchor, span.last()));
    List<Branch> branches = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      List<Question> open = settle(halves.get(i), branch.open(), middle, radii.get(i));
      if (isStale(halves.get(i), open, middle, radii.get(i))) {
        middle.renew();
        open = settle(halves.get(i), open, middle, radii.get(i));
      }
      if (!open.isEmpty()) {
        double share = branch.share() * (i == 0 || !branches.isEmpty() ? 0.45 : 0.8);
        int stalls = halves.get(i).stallsAfter(span, branch.stalls());
        branches.add(
            new Branch(halves.get(i), open, middle.reference(), radii.get(i), stalls, share));
      }
    }
    if (cut.hasCrossings()) {
      Case point = new Case(scorer, cut.scores(), middle.reference());
      for (Question question : branch.open()) {
        question.answers().markAt(cut.beta(), point.decide(question, cut.statistic()).value());
      }
    }
    work.advance(branch.share() - branches.stream().mapToDouble(Branch::share).sum());
    return branches;
  }

  /** Marks the answers that hold throughout the span, and returns the other questions. */
  private static List<Question> settle(Span span, List<Question> asked, Case end, Drift radius) {
    Range statistic = span.first().statisticUntil(span.last());
    List<Question> open = new ArrayList<>();
    for (Question question : asked) {
      Verdict verdict =
          question.judge(statistic, end.reference().distribution(), end.drift().plus(radius));
      if (verdict == null) {
        open.add(question);
      } else {
        question.answers().markAbove(span.low(), verdict.value());
      }
    }
    return open;
  }

  private static boolean isStale(Span span, List<Question> open, Case end, Drift radius) {
    if (end.drift().largest() == 0 || open.isEmpty()) {
      return false;
    }
    if (end.reference().isBlank()) {
      return true;
    }
    Range statistic = span.first().statisticUntil(span.last());
    NullDistribution distribution = end.reference().distribution();
    for (Question question : open) {
      double age = widest(question.thresholds(statistic, distribution, end.drift()));
      double rest =
          statistic.width() + widest(question.thresholds(statistic, distribution, radius));
      if (age > STALE * rest) {
        return true;
      }
    }
    return false;
  }

  private static double widest(List<Range> ranges) {
    double widest = 0;
    for (Range range : ranges) {
      widest = Math.max(widest, range.width());
    }
    return widest;
  }

  private double whereToCut(Branch branch) {
    Span span = branch.span();
    double fraction = fractionToCut(branch);
    if (!span.isBounded() || branch.stalls() > 0) {
      double least = branch.stalls() > 1 ? 0.25 : 0.02;
      return span.quantile(Math.max(least, Math.min(1 - least, fraction)), branch.stalls());
    }
    return span.low() + fraction * (span.high() - span.low());
  }

  /**
   * Aims at the middle one of the thresholds that the statistic may reach, and goes just far enough
   * past it for the bounds to settle the larger side. Over a wide span the statistic bends, and the
   * aim is less sure.
   */
  private double fractionToCut(Branch branch) {
    Span span = branch.span();
    Range statistic = span.first().statisticUntil(span.last());
    double start = span.first().statistic();
    double change = span.last().statistic() - start;
    List<Double> fractions = new ArrayList<>();
    double doubt = 0;
    for (Question question : branch.open()) {
      for (Range threshold :
          question.thresholds(statistic, branch.reference().distribution(), branch.radius())) {
        if (threshold.high() >= statistic.low() && threshold.low() <= statistic.high()) {
          fractions.add((threshold.middle() - start) / change);
          doubt = Math.max(doubt, threshold.width() / 2);
        }
      }
    }
    if (fractions.isEmpty() || change == 0) {
      return 0.5;
    }
    fractions.sort(null);
    double aim = Math.max(0, Math.min(1, fractions.get(fractions.size() / 2)));
    doubt += (statistic.width() - Math.abs(change)) / 2;
    double nearer = Math.min(aim, 1 - aim);
    double bend = Math.min(0.2, 3.0 * span.crossings() / allCrossings);
    double clearance =
        Math.max(
            1.2 * doubt / (doubt + Math.abs(change)), 0.3 * span.mostListed() / span.crossings());
    double cut = Math.min(0.5, nearer + (1 - nearer) * (clearance + bend * nearer));
    return aim < 0.5 ? cut : 1 - cut;
  }
}
