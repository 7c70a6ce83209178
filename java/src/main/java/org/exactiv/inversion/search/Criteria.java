package org.exactiv.inversion.search;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.inversion.StepFunction;
import org.exactiv.inversion.TestFamily;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;

/** What an inversion asks of every β: is it kept at each level, and what sign has the statistic. */
public final class Criteria {
  private final List<Double> levels;
  private final List<Criterion.Acceptance> acceptances = new ArrayList<>();
  private final Criterion.Sign sign;
  private boolean silentEnds;

  /**
   * Starts with no answers.
   *
   * @param rescale turns the β of the search into the user's
   * @param fuzz how far rounding can move the statistic
   */
  public Criteria(
      RejectionRule rule, List<Double> levels, DoubleUnaryOperator rescale, double fuzz) {
    this.levels = levels;
    for (double level : levels) {
      StepFunction answers = new StepFunction(rescale);
      acceptances.add(new Criterion.Acceptance(answers, rule.sides(), rule.leastTail(level), fuzz));
    }
    sign = new Criterion.Sign(new StepFunction(rescale), fuzz);
  }

  /**
   * For a statistic that is 0 far out for want of data: the estimate leaves out those stretches.
   */
  public Criteria withSilentEnds() {
    silentEnds = true;
    return this;
  }

  public List<Criterion> all() {
    List<Criterion> all = new ArrayList<>(acceptances);
    all.add(sign);
    return all;
  }

  /** With one sign at both ends of the whole line there is no estimate, and no need to look. */
  List<Criterion> openOn(Bracket line) {
    int first = sign.of(line.firstStatistic());
    if (first != sign.of(line.lastStatistic()) || (silentEnds && first == 0)) {
      return all();
    }
    sign.answers().markAbove(line.low(), first);
    return List.copyOf(acceptances);
  }

  /** Records the sign just above a cut, which may spare the search for it elsewhere. */
  void noteSign(Bracket above, List<Criterion> open) {
    if (open.contains(sign) && !above.isEmpty()) {
      sign.answers().markAbove(above.low(), sign.of(above.firstStatistic()));
    }
  }

  /**
   * The estimate rests on the outermost changes of sign, so none between two others is sought.
   * Which are known by now depends on the threads, so a bracket that asks anything else goes on as
   * it is.
   */
  boolean needNoAnswer(Bracket bracket, List<Criterion> open) {
    return askOnlySign(open)
        && changesSignBelow(bracket)
        && sign.answers().changesSignAbove(bracket.high());
  }

  boolean changesSignBelow(Bracket bracket) {
    return sign.answers().changesSignBelow(bracket.low());
  }

  /** Whether none of these needs a null distribution. */
  static boolean askOnlySign(List<Criterion> open) {
    return open.stream().allMatch(Criterion.Sign.class::isInstance);
  }

  /** The width of the widest bounds on a value of the statistic at which an answer changes. */
  static double widestDoubt(
      List<Criterion> open, Range statistic, CriticalBounds bounds, Drift drift) {
    double widest = 0;
    for (Criterion criterion : open) {
      for (Range threshold : criterion.thresholds(statistic, bounds, drift)) {
        widest = Math.max(widest, threshold.width());
      }
    }
    return widest;
  }

  public TestFamily.Inverted answers() {
    List<ConfidenceSet> sets = new ArrayList<>();
    for (int i = 0; i < levels.size(); i++) {
      sets.add(acceptances.get(i).answers().support(levels.get(i)));
    }
    StepFunction signs = sign.answers();
    return new TestFamily.Inverted(
        silentEnds ? signs.centreOfChangeWithinZeros() : signs.centreOfChange(), sets);
  }
}
