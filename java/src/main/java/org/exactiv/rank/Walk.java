package org.exactiv.rank;

import org.exactiv.permutation.Drift;

/** The scores and the statistic as crossings are applied, and their drift from an earlier state. */
final class Walk {
  private final Scorer scorer;
  private final Holders holders;
  private final double[] scores;

  /** The earlier scores. Any holders of one stratum and size may trade theirs. */
  private final double[] anchor;

  private double statistic;
  private double sum;
  private double squares;
  private double largest;

  Walk(Scorer scorer, Ranking start) {
    this.scorer = scorer;
    holders = scorer.holders();
    scores = start.scores().clone();
    anchor = scores.clone();
    statistic = start.statistic();
  }

  double[] scores() {
    return scores;
  }

  double statistic() {
    return statistic;
  }

  Drift drift() {
    // Fractional scores leave rounding in the running sums, which the fuzz covers.
    double rounding = largest > 0 ? scorer.fuzz() : 0;
    return new Drift(
        Math.abs(sum) * scorer.leverage() + rounding, Math.sqrt(Math.abs(squares)), largest);
  }

  /** Measures the drift from the present scores. */
  void dropAnchor() {
    System.arraycopy(scores, 0, anchor, 0, scores.length);
    sum = 0;
    squares = 0;
    largest = 0;
  }

  /** Applies the crossings of one breakpoint, and returns a bound on Σ |Δq| for them. */
  double pass(Crossings crossings) {
    Lines lines = scorer.lines();
    double travel = 0;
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
    return travel;
  }

  /** The scores at the breakpoint that was just passed. */
  double[] scoresAt(Crossings crossings) {
    Lines lines = scorer.lines();
    double[] halfway = scores.clone();
    for (int i = 0; i < crossings.size(); i++) {
      double weight = scorer.weight(crossings.cell(i));
      holders.add(halfway, crossings.riser(i), -weight * lines.mass(crossings.faller(i)));
      holders.add(halfway, crossings.faller(i), weight * lines.mass(crossings.riser(i)));
    }
    return halfway;
  }

  private void move(int line, double change) {
    for (int i = holders.memberStart()[line]; i < holders.memberStart()[line + 1]; i++) {
      int holder = holders.members()[i];
      set(holder, scores[holder] + change, anchor[holder]);
    }
  }

  /** With one visit and no ties, two people only trade scores, and this keeps the drift at 0. */
  private void rematch(int riser, int faller) {
    int one = holders.members()[holders.memberStart()[riser]];
    int other = holders.members()[holders.memberStart()[faller]];
    if ((scores[one] - scores[other]) * (anchor[one] - anchor[other]) < 0
        && holders.size()[one] == holders.size()[other]
        && holders.stratum()[one] == holders.stratum()[other]) {
      double traded = anchor[one];
      set(one, scores[one], anchor[other]);
      set(other, scores[other], traded);
    }
  }

  private void set(int holder, double score, double anchored) {
    double was = Math.abs(scores[holder] - anchor[holder]);
    double is = Math.abs(score - anchored);
    int size = holders.size()[holder];
    sum += size * (is - was);
    squares += size * (is - was) * (is + was);
    largest = is > largest ? is : largest;
    scores[holder] = score;
    anchor[holder] = anchored;
  }
}
