package org.exactiv.rank.scoring;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.exactiv.inversion.RejectionRule;
import org.exactiv.inversion.TestFamily;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.lines.Ordering;
import org.exactiv.inversion.lines.Responses;
import org.exactiv.inversion.lines.VisitMultiples;
import org.exactiv.inversion.search.BranchAndBound;
import org.exactiv.inversion.search.Criteria;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.SortedScores;
import org.exactiv.permutation.TailProbability;
import org.exactiv.work.Work;

/** Tests by ranks or aligned ranks, with fixed visit weights. */
public final class RankTests implements TestFamily {
  /** With more distinct scores than this, two values of β seldom share them all. */
  private static final int MOST_SHARED_SCORES = 512;

  private final NullModel model;
  private final RejectionRule rule;
  private final Responses responses;
  private final Randomization randomization;
  private final RankScorer scorer;
  private final VisitMultiples multiples;
  private final boolean centred;

  /** For the variance under a scheme, which takes a pass over its assignments. */
  private final Work deviateWork;

  /** A tied outcome has the same test over long stretches of β, which is worked out once. */
  private final Map<TestKey, TailProbability> known = new ConcurrentHashMap<>();

  /** All that a p-value depends on. Buffers, unlike arrays, are equal by their contents. */
  private record TestKey(double statistic, DoubleBuffer scores, IntBuffer counts) {}

  private record Observed(double statistic, Supplier<SortedScores> sorted, double deviate) {}

  /** Pooled strata are ranked together, as aligned ranks are. */
  public RankTests(
      NullModel model,
      RejectionRule rule,
      Responses responses,
      VisitMultiples multiples,
      boolean pooled,
      Work work) {
    this.multiples = multiples;
    this.model = model;
    this.rule = rule;
    this.responses = responses;
    deviateWork = work;
    Design design = model.design();
    randomization = design.randomization();
    centred = pooled || !randomization.hasEvenChances();
    Lines lines = new Lines(design, responses, pooled);
    scorer =
        new RankScorer(design, lines, TieGroups.of(design, lines), multiples.multiples(), pooled);
  }

  @Override
  public Test test(double beta, Work work) {
    Observed observed = observe(beta);
    SortedScores sorted = observed.sorted.get();
    TailProbability probability = probability(observed.statistic, sorted, work);
    double sum = observed.statistic + (centred ? sorted.expectation(randomization) : 0);
    if (multiples.whole() && randomization.isBinary()) {
      sum = Math.rint(sum);
    }

    return new Test(
        sum * multiples.unit(),
        observed.deviate(),
        probability.value(),
        multiples.weights(),
        probability.relativeError());
  }

  @Override
  public double deviate(double beta) {
    return observe(beta).deviate();
  }

  @Override
  public double largeEffect() {
    return responses.largeEffect();
  }

  @Override
  public Inverted invert(List<Double> levels, Work work) {
    return BranchAndBound.invert(
        RankBracket.between(scorer, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY),
        new Criteria(rule, levels, responses::toOuter, scorer.fuzz()),
        model.design(),
        scores -> model.distribution(scores, work.part(0)),
        work);
  }

  private TailProbability probability(double statistic, SortedScores sorted, Work work) {
    if (sorted.scores().length > MOST_SHARED_SCORES) {
      return rule.probability(model.distribution(sorted, work), statistic, scorer.fuzz());
    }
    // No lock is held meanwhile, because a distribution may run tasks of its own on the pool.
    TestKey key =
        new TestKey(statistic, DoubleBuffer.wrap(sorted.scores()), IntBuffer.wrap(sorted.counts()));
    TailProbability probability = known.get(key);
    if (probability == null) {
      probability = rule.probability(model.distribution(sorted, work), statistic, scorer.fuzz());
      known.put(key, probability);
    }
    return probability;
  }

  private Observed observe(double beta) {
    Ordering ordering = Ordering.at(scorer.lines(), responses.toInner(beta));
    if (scorer.hasOwnScores() && !ordering.hasCrossings()) {
      double statistic = scorer.statistic(ordering.below());
      SortedScores sorted = scorer.ownScores(ordering.below());
      double variance = model.variance(sorted, deviateWork);
      return new Observed(statistic, () -> sorted, statistic / Math.sqrt(variance));
    }
    double[] scores = new double[scorer.groups().count()];
    double statistic = 0;
    for (int[] order : ordering.distinct()) {
      statistic += scorer.score(order, 1.0 / ordering.distinct().size(), scores);
    }
    TieGroups groups = scorer.groups();
    // A variance needs no sorting.
    double variance =
        model.variance(new SortedScores(groups.start(), scores, groups.size()), deviateWork);
    return new Observed(
        statistic, () -> scorer.sorted(scores, ordering.below()), statistic / Math.sqrt(variance));
  }
}
