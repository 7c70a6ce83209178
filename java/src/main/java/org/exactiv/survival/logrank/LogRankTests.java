package org.exactiv.survival.logrank;

import java.util.List;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.inversion.TestFamily;
import org.exactiv.inversion.search.BranchAndBound;
import org.exactiv.inversion.search.Criteria;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.SortedScores;
import org.exactiv.permutation.TailProbability;
import org.exactiv.survival.logrank.LogRankBracket.LogRankCut;
import org.exactiv.work.Work;

/** The log-rank test of each ψ (Robins and Tsiatis 1991), with everybody recensored by one rule. */
public final class LogRankTests implements TestFamily {
  /** Far below any ratio of two times, and far above the doubles that lose digits. */
  private static final double LEAST_FACTOR = 1e-150;

  private final NullModel model;
  private final RejectionRule rule;
  private final LogRankScorer scorer;
  private final Timelines belowOne;
  private final Timelines aboveOne;

  /** For the variance under a scheme, which takes a pass over its assignments. */
  private final Work deviateWork;

  /** The scores at ψ = 0, where the times are as observed. */
  private final LogRankScores observedScores;

  /** The tests for a trial with the model's design. */
  public LogRankTests(NullModel model, RejectionRule rule, FollowUp followUp, Work work) {
    deviateWork = work;
    this.model = model;
    this.rule = rule;
    Design design = model.design();
    scorer = new LogRankScorer(design);
    boolean[] observed = new boolean[scorer.people()];
    for (int person = 0; person < observed.length; person++) {
      observed[person] = followUp.events()[design.rows()[person]];
    }
    Durations times = Durations.of(followUp, design);
    belowOne = new Timelines(scorer, times, observed, true);
    aboveOne = new Timelines(scorer, times, observed, false);
    observedScores = scorer.scores(new RiskSets(atRisk(times.followUp()), observed));
  }

  @Override
  public Test test(double psi, Work work) {
    LogRankScores scores = scores(psi);
    double statistic = scores.statistic();
    SortedScores sorted = scores.sorted();
    TailProbability probability =
        rule.probability(model.distribution(sorted, work), statistic, scorer.fuzz());
    return new Test(
        Math.abs(statistic) <= scorer.fuzz() ? 0 : statistic,
        deviate(statistic, sorted),
        probability.value(),
        new double[0],
        probability.relativeError());
  }

  /** The p-value to about two digits, which is far cheaper where the distribution is exact. */
  public double roughProbability(double psi, Work work) {
    LogRankScores scores = scores(psi);
    double statistic = scores.statistic();
    NullDistribution distribution = model.distribution(scores.sorted(), work);
    return rule.probability(
        side -> distribution.roughTail(side, side.orient(statistic) - scorer.fuzz()));
  }

  @Override
  public double deviate(double psi) {
    LogRankScores scores = scores(psi);
    return deviate(scores.statistic(), scores.sorted());
  }

  /** A treatment that shortens life by a factor of e. */
  @Override
  public double largeEffect() {
    return 1;
  }

  @Override
  public Inverted invert(List<Double> levels, Work work) {
    return BranchAndBound.invert(
        wholeLine(),
        new Criteria(rule, levels, Math::log, scorer.fuzz()).withSilentEnds(),
        model.design(),
        scores -> model.distribution(scores, work.part(0)),
        work);
  }

  private WholeLine wholeLine() {
    return new WholeLine(
        new LogRankCut(
            LogRankBracket.between(belowOne, 0, 1),
            LogRankBracket.between(aboveOne, 1, Double.POSITIVE_INFINITY),
            true,
            observedScores));
  }

  private double deviate(double statistic, SortedScores scores) {
    double deviation = Math.sqrt(model.variance(scores, deviateWork));
    return deviation == 0 ? Double.NaN : statistic / deviation;
  }

  private LogRankScores scores(double psi) {
    double x = Math.max(LEAST_FACTOR, Math.exp(psi));
    return x == 1 ? observedScores : scorer.scores((x < 1 ? belowOne : aboveOne).riskSets(x));
  }

  /** How many of the stratum have a time at least each person's. */
  private int[] atRisk(double[] times) {
    double[] sorted = times.clone();
    int[] order = Buckets.sequence(times.length);
    int[] atRisk = new int[times.length];
    int[] start = scorer.groups().start();
    for (int s = 0; s + 1 < start.length; s++) {
      KeySort.sort(sorted, order, start[s], start[s + 1]);
      for (int i = start[s]; i < start[s + 1]; i++) {
        boolean tied = i > start[s] && sorted[i] == sorted[i - 1];
        atRisk[order[i]] = tied ? atRisk[order[i - 1]] : start[s + 1] - i;
      }
    }
    return atRisk;
  }
}
