package org.exactiv.rank.scoring;

import java.util.Optional;
import java.util.function.Function;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.search.BreakpointCursor;
import org.exactiv.permutation.CriticalBounds;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.SortedScores;
import org.jspecify.annotations.Nullable;

/** The scores and the statistic as crossings are applied, and their drift from an earlier state. */
final class RankCursor implements BreakpointCursor {
  private final RankScorer scorer;
  private final TieGroups groups;
  private final Crossings crossings;
  private final int[] order;
  private final double[] scores;

  /** The earlier scores. Exchangeable groups of one stratum and size may trade theirs. */
  private final double[] anchor;

  /** Scratch space, made on first use and all 0 between uses. */
  private double[] sinceBreakpoint = {};

  /** The distribution of plain ranks, once a breakpoint has asked for it. */
  private @Nullable NullDistribution untied;

  private double statistic;
  private double statisticBefore;
  private double travel;
  private double sum;
  private double squares;
  private double largest;

  RankCursor(RankScorer scorer, Ranking start, Crossings crossings) {
    this.crossings = crossings;
    this.scorer = scorer;
    groups = scorer.groups();
    scores = scorer.scores(start);
    order = start.order();
    anchor = scores.clone();
    statistic = start.statistic();
  }

  @Override
  public double beta() {
    return crossings.beta();
  }

  @Override
  public SortedScores scores() {
    return scorer.sortedInGap(scores, order);
  }

  @Override
  public long stepsToScore() {
    return scores.length;
  }

  @Override
  public double statisticAtBreakpoint() {
    return (statisticBefore + statistic) / 2;
  }

  @Override
  public double travelIn() {
    return travel / 2;
  }

  @Override
  public double travelOut() {
    return travel / 2;
  }

  @Override
  public Drift driftSinceBreakpoint() {
    if (sinceBreakpoint.length == 0) {
      sinceBreakpoint = new double[scores.length];
    }
    addHalfSteps(sinceBreakpoint, 1);
    double total = 0;
    double squared = 0;
    double most = 0;
    for (int i = 0; i < 2 * crossings.size(); i++) {
      int line = i % 2 == 0 ? crossings.riser(i / 2) : crossings.faller(i / 2);
      for (int at = groups.memberStart()[line]; at < groups.memberStart()[line + 1]; at++) {
        int group = groups.members()[at];
        double change = Math.abs(sinceBreakpoint[group]);
        sinceBreakpoint[group] = 0;
        total += groups.size()[group] * change;
        squared += groups.size()[group] * change * change;
        most = change > most ? change : most;
      }
    }
    return new Drift(total * scorer.leverage() + scorer.fuzz(), Math.sqrt(squared), most);
  }

  /** Adds the change in each score from the breakpoint to the present gap, times a sign. */
  private void addHalfSteps(double[] to, int sign) {
    Lines lines = scorer.lines();
    for (int i = 0; i < crossings.size(); i++) {
      double weight = sign * scorer.weight(crossings.cell(i));
      groups.add(to, crossings.riser(i), weight * lines.mass(crossings.faller(i)));
      groups.add(to, crossings.faller(i), -weight * lines.mass(crossings.riser(i)));
    }
  }

  @Override
  public double statistic() {
    return statistic;
  }

  @Override
  public Drift drift() {
    // Fractional scores leave rounding in the running sums, which the fuzz covers.
    double rounding = largest > 0 ? scorer.fuzz() : 0;
    return new Drift(
        Math.abs(sum) * scorer.leverage() + rounding, Math.sqrt(Math.abs(squares)), largest);
  }

  @Override
  public void dropAnchor() {
    System.arraycopy(scores, 0, anchor, 0, scores.length);
    sum = 0;
    squares = 0;
    largest = 0;
  }

  @Override
  public boolean next() {
    if (!crossings.next()) {
      return false;
    }
    Lines lines = scorer.lines();
    statisticBefore = statistic;
    travel = 0;
    for (int i = 0; i < crossings.size(); i++) {
      int riser = crossings.riser(i);
      int faller = crossings.faller(i);
      double weight = scorer.weight(crossings.cell(i));
      move(riser, 2 * weight * lines.mass(faller));
      move(faller, -2 * weight * lines.mass(riser));
      rematch(riser, faller);
      statistic += weight * scorer.effectOfCrossing(riser, faller);
      travel += 4 * Math.abs(weight) * lines.mass(riser) * lines.mass(faller);
    }
    return true;
  }

  @Override
  public SortedScores scoresAtBreakpoint() {
    SortedScores ranks = scorer.plainRanks();
    if (ranks != null) {
      double[] midranks = ranks.scores().clone();
      for (int i = 0; i < crossings.size(); i++) {
        midranks[place(crossings.riser(i), crossings.cell(i))]--;
        midranks[place(crossings.faller(i), crossings.cell(i))]++;
      }
      return new SortedScores(ranks.start(), midranks, ranks.counts());
    }
    double[] halfway = scores.clone();
    addHalfSteps(halfway, -1);
    return scorer.sorted(halfway, order);
  }

  @Override
  public Optional<CriticalBounds> boundsAtBreakpoint(
      Function<SortedScores, NullDistribution> source) {
    SortedScores ranks = scorer.plainRanks();
    if (ranks == null || crossings.size() > 1) {
      return Optional.empty();
    }
    untied = untied == null ? source.apply(ranks) : untied;
    return untied.isOverAllShuffles()
        ? Optional.of(new OneTieBounds(untied, scorer.randomization(), crossings.cell(0)))
        : Optional.empty();
  }

  /** Where a line now stands, if the scores are plain ranks. */
  private int place(int line, int cell) {
    return (int) ((scores[line] + groups.start()[cell] + groups.start()[cell + 1] - 1) / 2);
  }

  private void move(int line, double change) {
    for (int i = groups.memberStart()[line]; i < groups.memberStart()[line + 1]; i++) {
      int group = groups.members()[i];
      set(group, scores[group] + change, anchor[group]);
    }
  }

  /** With one visit and no ties, two people only trade scores, and this keeps the drift at 0. */
  private void rematch(int riser, int faller) {
    int one = groups.members()[groups.memberStart()[riser]];
    int other = groups.members()[groups.memberStart()[faller]];
    if (groups.exchangeable()
        && (scores[one] - scores[other]) * (anchor[one] - anchor[other]) < 0
        && groups.size()[one] == groups.size()[other]
        && groups.stratum()[one] == groups.stratum()[other]) {
      double traded = anchor[one];
      set(one, scores[one], anchor[other]);
      set(other, scores[other], traded);
    }
  }

  private void set(int group, double score, double anchored) {
    double was = Math.abs(scores[group] - anchor[group]);
    double is = Math.abs(score - anchored);
    int size = groups.size()[group];
    sum += size * (is - was);
    squares += size * (is - was) * (is + was);
    largest = is > largest ? is : largest;
    scores[group] = score;
    anchor[group] = anchored;
  }
}
