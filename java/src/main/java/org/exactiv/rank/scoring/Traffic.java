package org.exactiv.rank.scoring;

import org.exactiv.inversion.lines.Lines;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.PrefixSums;
import org.exactiv.permutation.Drift;

/**
 * Each group's score in one order of the lines, and running totals of the crossings since β = −∞.
 * The totals only grow, so their differences bound the scores everywhere between two orders.
 *
 * @param passings for each group, half the total variation of its score, from an arbitrary start
 * @param stir likewise, at least half the total variation of the statistic
 * @param crossings the pairs of lines that have crossed
 */
record Traffic(double[] scores, double[] passings, double stir, long crossings) {
  private static final int HALF = Integer.SIZE;
  private static final long LOW_HALF = (1L << HALF) - 1;

  static Traffic of(RankScorer scorer, DoseLevels levels, int[] order) {
    Lines lines = scorer.lines();
    TieGroups groups = scorer.groups();
    double[] scores = new double[groups.count()];
    double[] passings = new double[groups.count()];
    // Masses are counted in the high halves, and lines in the low ones.
    PrefixSums passed = new PrefixSums(levels.most());
    long[] belowAndPassed = new long[order.length];
    long crossings = 0;
    KahanSum stir = new KahanSum();
    double[] lift = scorer.lifts().ofLine();
    int[] memberStart = groups.memberStart();
    int[] members = groups.members();
    for (int cell = 0; cell < lines.cells(); cell++) {
      passed.clear(levels.inCell(cell));
      long total = 0;
      for (int i = lines.cellStart(cell); i < lines.cellStart(cell + 1); i++) {
        long mass = lines.mass(order[i]);
        long ofLargerDoses = passed.add(levels.ofLine()[order[i]], (mass << HALF) + 1);
        belowAndPassed[order[i]] = total << HALF | ofLargerDoses >>> HALF;
        crossings += ofLargerDoses & LOW_HALF;
        total += mass;
      }
      double weight = scorer.weight(cell);
      for (int line = lines.cellStart(cell); line < lines.cellStart(cell + 1); line++) {
        long below = belowAndPassed[line] >>> HALF;
        double score = (double) (2 * below + lines.mass(line) - total);
        // Those that it has passed, plus those that have passed it, less a constant.
        double met = (double) (2 * (belowAndPassed[line] & LOW_HALF) - below);
        stir.add(Math.abs(weight * lift[line]) * met);
        for (int i = memberStart[line]; i < memberStart[line + 1]; i++) {
          scores[members[i]] += weight * score;
          passings[members[i]] += Math.abs(weight) * met;
        }
      }
    }
    return new Traffic(scores, passings, stir.value(), crossings);
  }

  /**
   * The least or, with a sign of 1, the greatest score of each group on the way to another order.
   */
  double[] edge(Traffic other, int sign) {
    double[] edge = new double[scores.length];
    for (int group = 0; group < edge.length; group++) {
      edge[group] =
          (scores[group] + other.scores[group]) / 2
              + sign * Math.abs(other.passings[group] - passings[group]);
    }
    return edge;
  }

  Separation to(Traffic other, int[] groupSizes, double leverage) {
    double sum = 0;
    double squares = 0;
    double largest = 0;
    for (int group = 0; group < groupSizes.length; group++) {
      double change =
          Math.abs(other.passings[group] - passings[group])
              + Math.abs(other.scores[group] - scores[group]) / 2;
      sum += groupSizes[group] * change;
      squares += groupSizes[group] * change * change;
      largest = change > largest ? change : largest;
    }
    return new Separation(
        Math.abs(other.crossings - crossings),
        new Drift(sum * leverage, Math.sqrt(squares), largest),
        Integer.MAX_VALUE);
  }
}
