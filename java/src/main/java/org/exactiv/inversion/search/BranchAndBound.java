package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.exactiv.inversion.TestFamily;
import org.exactiv.inversion.search.Criterion.Verdict;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Answers criteria about every β by branch and bound. A bracket is settled whole where bounds on
 * the statistic and on the critical values prove the answer, swept where it is short, and otherwise
 * cut. Where it is cut affects only the speed.
 */
public final class BranchAndBound {
  /** A drift is worth removing when it costs more than this share of the other uncertainty. */
  private static final double LOOSE = 0.25;

  private final Criteria criteria;
  private final RareArm rareArm;
  private final CutAim aim;
  private final Work work;

  /**
   * A bracket and the criteria that are still open in it.
   *
   * @param radius bounds the scores in the bracket from those at either end
   * @param envelope bounds the critical values in the bracket, where it is much sharper than that
   * @param borrowed whether that is a wider bracket's, since its own would not spare it a cut
   * @param stalls how many cuts in a row have stalled
   * @param share its part of the progress
   */
  private record Branch(
      Bracket bracket,
      List<Criterion> open,
      ReferenceDistribution reference,
      Drift radius,
      @Nullable EnvelopeBounds envelope,
      boolean borrowed,
      int stalls,
      double share) {
    List<Range> thresholds() {
      List<Range> thresholds = new ArrayList<>();
      for (Criterion criterion : open) {
        thresholds.addAll(
            envelope == null
                ? criterion.thresholds(bracket.statistic(), reference.distribution(), radius)
                : criterion.thresholds(bracket.statistic(), envelope, Drift.NONE));
      }
      return thresholds;
    }
  }

  /** The criteria that bounds on the critical values, widened by a drift, have left open. */
  private record Judged(List<Criterion> open, CriticalBounds bounds, Drift drift, Drift radius) {}

  private BranchAndBound(Criteria criteria, RareArm rareArm, CutAim aim, Work work) {
    this.criteria = criteria;
    this.rareArm = rareArm;
    this.aim = aim;
    this.work = work;
  }

  /** The estimate and the sets, from the bracket of the whole line. */
  public static TestFamily.Inverted invert(
      Bracket line,
      Criteria criteria,
      Design design,
      Function<SortedScores, NullDistribution> distribution,
      Work work) {
    // Scores of 0 have a null distribution that costs nothing and rejects the far values of β.
    ReferenceDistribution blank =
        ReferenceDistribution.of(SortedScores.zeros(design.randomization()), distribution);
    new BranchAndBound(criteria, new RareArm(design), new CutAim(line.crossings()), work)
        .explore(new Branch(line, criteria.openOn(line), blank, line.radius(), null, false, 0, 1));
    return criteria.answers();
  }

  /** Holds on to no bracket that it has cut, since those of a large trial are large. */
  private void explore(Branch start) {
    List<Branch> branches = step(start);
    while (branches.size() == 1) {
      branches = step(branches.get(0));
    }
    // Once the first change of sign is behind, the search is for the last.
    int flip = !branches.isEmpty() && criteria.changesSignBelow(branches.get(0).bracket()) ? 1 : 0;
    AtomicReferenceArray<Branch> waiting =
        new AtomicReferenceArray<>(branches.toArray(new Branch[0]));
    work.forEach(waiting.length(), i -> explore(waiting.getAndSet(i ^ flip, null)));
  }

  private List<Branch> step(Branch branch) {
    Bracket bracket = branch.bracket();
    if (bracket.isEmpty() || criteria.needNoAnswer(bracket, branch.open())) {
      work.advance(branch.share());
      return List.of();
    }
    EnvelopeBounds outer = branch.envelope();
    if (bracket.isShort()
        && !branch.borrowed()
        && (outer == null || rareArm.leavesFewDoubts(bracket, branch.open(), outer))) {
      BreakpointSweep.answer(
          bracket,
          branch.open(),
          branch.reference(),
          outer,
          rareArm.design().randomization(),
          work);
      work.advance(branch.share());
      return List.of();
    }
    Bracket.Cut cut = bracket.cutAt(aim.whereToCut(bracket, branch.thresholds(), branch.stalls()));
    criteria.noteSign(cut.above(), branch.open());
    Midpoint middle = new Midpoint(cut, branch.reference());
    Optional<Drift> spread = branch.reference().isBlank() ? Optional.empty() : bracket.spread();
    List<Branch> branches = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      Bracket half = i == 0 ? cut.below() : cut.above();
      Judged judged = judge(half, i == 0, branch, middle, spread);
      List<Criterion> open = judged.open;
      if (!open.isEmpty()) {
        Range before = half.statistic();
        half = half.sharpened(clearRange(half, open, judged.bounds, judged.drift));
        open =
            half.statistic().equals(before)
                ? open
                : settle(half, open, judged.bounds, judged.drift);
      }
      if (!open.isEmpty()) {
        double share = branch.share() * (i == 0 || !branches.isEmpty() ? 0.45 : 0.8);
        int stalls = Bisection.stalls(half, bracket, branch.stalls());
        EnvelopeBounds envelope = judged.bounds instanceof EnvelopeBounds own ? own : null;
        branches.add(
            new Branch(
                half,
                open,
                middle.reference(),
                judged.radius,
                envelope,
                envelope != null && envelope == outer,
                stalls,
                share));
      }
    }
    if (cut.isBreakpoint()) {
      decideBreakpoint(cut, branch, middle.reference(), spread);
    }
    work.advance(branch.share() - branches.stream().mapToDouble(Branch::share).sum());
    return branches;
  }

  /** Settles what it can of one half of a branch, by the cheapest bounds that are sharp enough. */
  private Judged judge(
      Bracket half, boolean below, Branch parent, Midpoint middle, Optional<Drift> spread) {
    EnvelopeBounds outer = parent.envelope();
    List<Criterion> open =
        outer == null ? parent.open() : settle(half, parent.open(), outer, Drift.NONE);
    if (Criteria.askOnlySign(open)) {
      NullDistribution unused = middle.reference().distribution();
      return new Judged(settle(half, open, unused, Drift.NONE), unused, Drift.NONE, Drift.NONE);
    }
    if (spread.isPresent()) {
      NullDistribution distribution = middle.reference().distribution();
      open = settle(half, open, distribution, spread.get());
      if (!isLoose(half, open, distribution, spread.get(), Drift.NONE)) {
        return new Judged(open, distribution, spread.get(), spread.get());
      }
    }
    EnvelopeBounds envelope = rareArm.envelope(half, open, middle.reference(), outer);
    if (envelope != null) {
      return new Judged(
          settle(half, open, envelope, Drift.NONE), envelope, Drift.NONE, half.radius());
    }
    Drift radius = below ? middle.radiusBelow() : half.radius();
    open = settleNear(half, open, middle.scores(), radius);
    return new Judged(
        open, middle.reference().distribution(), middle.scores().drift().plus(radius), radius);
  }

  /** The scores just above a cut, which are fetched only if they are needed. */
  private static final class Midpoint {
    private final Bracket.Cut cut;
    private final ReferenceDistribution inherited;
    private @Nullable PointTest scores;

    Midpoint(Bracket.Cut cut, ReferenceDistribution inherited) {
      this.cut = cut;
      this.inherited = inherited;
    }

    PointTest scores() {
      if (scores == null) {
        scores = new PointTest(cut.above().firstScores(), cut.above().leverage(), inherited);
      }
      return scores;
    }

    ReferenceDistribution reference() {
      return scores == null ? inherited : scores.reference();
    }

    /** These scores are an end of the upper half, but lie across the cut from the lower one. */
    Drift radiusBelow() {
      Bracket below = cut.below();
      return cut.isBreakpoint()
          ? below.radius().plus(scores().driftTo(below.lastScores(), below.leverage()))
          : below.radius();
    }
  }

  /** One whose scores are those of a gap beside it takes that gap's answers. */
  private static void decideBreakpoint(
      Bracket.Cut cut, Branch branch, ReferenceDistribution reference, Optional<Drift> spread) {
    if (cut.isAsBelow() && !cut.below().isEmpty()) {
      return;
    }
    if (cut.isAsAbove() && !cut.above().isEmpty()) {
      branch.open().forEach(criterion -> criterion.answers().markAsAbove(cut.beta()));
      return;
    }
    PointTest point = null;
    Range statistic = Range.of(cut.statistic());
    for (Criterion criterion : branch.open()) {
      Verdict verdict =
          branch.envelope() != null
              ? criterion.judge(statistic, branch.envelope(), Drift.NONE)
              : spread
                  .map(drift -> criterion.judge(statistic, reference.distribution(), drift))
                  .orElse(null);
      if (verdict == null) {
        point =
            point == null ? new PointTest(cut.scores(), cut.above().leverage(), reference) : point;
        verdict = point.decide(criterion, cut.statistic());
      }
      criterion.answers().markAt(cut.beta(), verdict.value());
    }
  }

  /**
   * Settles from the scores at one end, with a null distribution of their own if that should help.
   */
  private static List<Criterion> settleNear(
      Bracket bracket, List<Criterion> asked, PointTest end, Drift radius) {
    NullDistribution distribution = end.reference().distribution();
    List<Criterion> open = settle(bracket, asked, distribution, end.drift().plus(radius));
    if (open.isEmpty()
        || end.drift().largest() == 0
        || !(end.reference().isBlank()
            || isLoose(bracket, open, distribution, end.drift(), radius))) {
      return open;
    }
    end.renew();
    return settle(bracket, open, end.reference().distribution(), radius);
  }

  /** Marks the answers that hold throughout the bracket, and returns the other criteria. */
  private static List<Criterion> settle(
      Bracket bracket, List<Criterion> asked, CriticalBounds bounds, Drift drift) {
    Range statistic = bracket.statistic();
    List<Criterion> open = new ArrayList<>();
    for (Criterion criterion : asked) {
      Verdict verdict = criterion.judge(statistic, bounds, drift);
      if (verdict == null) {
        open.add(criterion);
      } else {
        criterion.answers().markAbove(bracket.low(), verdict.value());
      }
    }
    return open;
  }

  /** The widest range around the statistic at the low end that no threshold can lie in. */
  private static Range clearRange(
      Bracket bracket, List<Criterion> open, CriticalBounds bounds, Drift drift) {
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    for (Criterion criterion : open) {
      for (Range threshold : criterion.thresholds(bracket.statistic(), bounds, drift)) {
        if (threshold.middle() < bracket.firstStatistic()) {
          low = Math.max(low, threshold.high());
        } else {
          high = Math.min(high, threshold.low());
        }
      }
    }
    return new Range(low, high);
  }

  /** Whether a drift that could be avoided matters beside the rest of the uncertainty. */
  private static boolean isLoose(
      Bracket bracket,
      List<Criterion> open,
      NullDistribution distribution,
      Drift avoidable,
      Drift radius) {
    Range statistic = bracket.statistic();
    for (Criterion criterion : open) {
      List<Criterion> one = List.of(criterion);
      double cost = Criteria.widestDoubt(one, statistic, distribution, avoidable);
      double rest = statistic.width() + Criteria.widestDoubt(one, statistic, distribution, radius);
      if (cost > LOOSE * rest) {
        return true;
      }
    }
    return false;
  }
}
