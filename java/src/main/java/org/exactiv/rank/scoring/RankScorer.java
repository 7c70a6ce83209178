package org.exactiv.rank.scoring;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.exactiv.inversion.lines.Crossings;
import org.exactiv.inversion.lines.Lines;
import org.exactiv.inversion.search.Bracket;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.Design;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;
import org.jspecify.annotations.Nullable;

/** Turns an order of the lines into Wei–Lachin scores, the statistic, and a {@link Ranking}. */
public final class RankScorer {
  /**
   * With more doses than this so many lines could tie at once that a bound on ties is of no use.
   */
  private static final int MOST_DOSES_FOR_SPREAD = 1024;

  private final Lines lines;
  private final TieGroups groups;
  private final double[] visitWeight;
  private final double leverage;
  private final boolean pooled;
  private final Randomization randomization;

  private final Lifts lifts;
  private final double[] lift;
  private final DoseLevels levels;
  private final Rises rises;

  /** Whether the groups are just the lines, unweighted, and those with no outcome. */
  private final boolean oneCellPerStratum;

  /** The sorted scores of every order, where no two rows share a line and so no order has ties. */
  private final @Nullable SortedScores untied;

  private final Optional<Drift> spread;
  private final double fuzz;

  /**
   * Where the strata are pooled, their scores do not sum to 0, so the assignment is centred, as it
   * is where chances are uneven. Otherwise it is not, and the statistic stays a whole number.
   */
  public RankScorer(
      Design design, Lines lines, TieGroups groups, double[] visitWeight, boolean pooled) {
    this.lines = lines;
    this.groups = groups;
    this.visitWeight = visitWeight;
    this.pooled = pooled;
    randomization = design.randomization();
    leverage = randomization.leverage(!pooled);
    lifts = Lifts.of(design, lines, pooled || !randomization.hasEvenChances());
    lift = lifts.ofLine();
    levels = DoseLevels.of(lines);
    rises = new Rises(lines, lifts, levels);
    boolean whole = lifts.halves();
    for (double weight : visitWeight) {
      whole &= weight == Math.rint(weight);
    }
    double size = 0;
    for (int cell = 0; cell < lines.cells(); cell++) {
      double mass = lines.massOfCell(cell);
      size += Math.abs(weight(cell)) * mass * mass * Math.max(-lifts.least(), lifts.greatest());
    }
    oneCellPerStratum =
        groups.shared()
            && !pooled
            && Arrays.equals(visitWeight, new double[] {1})
            && lines.cells() == randomization.strata();
    fuzz = whole ? 0 : 0x1p-46 * size;
    spread =
        oneCellPerStratum && !lines.isUntied() && levels.most() <= MOST_DOSES_FOR_SPREAD
            ? Optional.of(levels.spread(leverage))
            : Optional.empty();
    untied =
        oneCellPerStratum && lines.isUntied() ? inOrder(Buckets.sequence(lines.count())) : null;
  }

  Lines lines() {
    return lines;
  }

  Randomization randomization() {
    return randomization;
  }

  TieGroups groups() {
    return groups;
  }

  double weight(int cell) {
    return visitWeight[lines.visit(cell)];
  }

  double leverage() {
    return leverage;
  }

  /** How far rounding can move the statistic: 0 unless it has fractions. */
  double fuzz() {
    return fuzz;
  }

  Lifts lifts() {
    return lifts;
  }

  /** The change in the statistic, before the weight, when one line rises past another. */
  double effectOfCrossing(int riser, int faller) {
    return 2 * (lift[riser] * lines.mass(faller) - lift[faller] * lines.mass(riser));
  }

  /** Adds a share of the scores for an order to the groups', and returns that of the statistic. */
  double score(int[] order, double share, double[] scores) {
    double[] ofLine = lines.scores(order);
    double statistic = 0;
    for (int cell = 0; cell < lines.cells(); cell++) {
      for (int line = lines.cellStart(cell); line < lines.cellStart(cell + 1); line++) {
        double score = share * weight(cell) * ofLine[line];
        statistic += score * lift[line];
        groups.add(scores, line, score);
      }
    }
    return statistic;
  }

  /** A new array of each group's score. */
  double[] scores(Ranking ranking) {
    if (ranking.traffic() != null) {
      return ranking.traffic().scores().clone();
    }
    double[] scores = new double[groups.count()];
    for (int cell = 0; cell < lines.cells(); cell++) {
      scoreCell(cell, ranking.order(), scores);
    }
    return scores;
  }

  private void scoreCell(int cell, int[] order, double[] scores) {
    int shift = groups.start()[cell] - lines.cellStart(cell);
    long balance = -lines.massOfCell(cell);
    for (int i = lines.cellStart(cell), end = lines.cellStart(cell + 1); i < end; i++) {
      int mass = lines.mass(order[i]);
      scores[order[i] + shift] = (double) (balance + mass);
      balance += 2L * mass;
    }
  }

  SortedScores sorted(Ranking ranking) {
    if (ranking.traffic() != null) {
      return groups.sorted(ranking.traffic().scores());
    }
    return ownScores(ranking.order());
  }

  /** Whether each group's score is that of one line, so that an order has them sorted. */
  boolean hasOwnScores() {
    return oneCellPerStratum;
  }

  /**
   * The sorted scores of an order with no ties, where they are the lines' {@link #hasOwnScores
   * own}.
   */
  SortedScores ownScores(int[] order) {
    return untied != null ? untied : inOrder(order);
  }

  /** The sorted scores of every order, where each group is one line and one unit; or else null. */
  @Nullable SortedScores plainRanks() {
    return groups.count() == lines.count() ? untied : null;
  }

  /** The groups' scores between two breakpoints, sorted, with an order that nearly has them so. */
  SortedScores sortedInGap(double[] scores, int[] order) {
    return untied != null ? untied : sorted(scores, order);
  }

  double statistic(int[] order) {
    double statistic = 0;
    for (int cell = 0; cell < lines.cells(); cell++) {
      statistic += weight(cell) * sum(cell, order);
    }
    return statistic;
  }

  /** The scores at the crossings that lead from one ranking to the next. */
  SortedScores sortedHalfway(Ranking before, Ranking after) {
    double[] halfway = scores(before);
    double[] next = scores(after);
    for (int group = 0; group < halfway.length; group++) {
      halfway[group] = (halfway[group] + next[group]) / 2;
    }
    return sorted(halfway, before.order());
  }

  /**
   * The groups' scores, sorted. An order of the lines that nearly has them so spares most of the
   * work.
   */
  SortedScores sorted(double[] scores, int[] order) {
    if (!oneCellPerStratum) {
      return groups.sorted(scores);
    }
    // The last group of a stratum may be those with no outcome, whose score is 0.
    double[] sorted = new double[scores.length];
    int[] counts = groups.size().clone();
    for (int cell = 0; cell < lines.cells(); cell++) {
      arrange(cell, scores, order, sorted, counts);
      KeySort.sortNearlySorted(sorted, counts, groups.start()[cell], groups.start()[cell + 1]);
    }
    return new SortedScores(groups.start(), sorted, counts);
  }

  private void arrange(int cell, double[] scores, int[] order, double[] sorted, int[] counts) {
    int shift = groups.start()[cell] - lines.cellStart(cell);
    for (int i = lines.cellStart(cell), end = lines.cellStart(cell + 1); i < end; i++) {
      sorted[i + shift] = scores[order[i] + shift];
      counts[i + shift] = lines.mass(order[i]);
    }
  }

  /** With one visit, the order of the lines is that of the scores. */
  private SortedScores inOrder(int[] order) {
    double[] scores = new double[groups.count()];
    int[] counts = new int[groups.count()];
    for (int cell = 0; cell < lines.cells(); cell++) {
      int entry = groups.start()[cell];
      int last = groups.start()[cell + 1] - 1;
      boolean unobservedToCome = last - entry == lines.cellStart(cell + 1) - lines.cellStart(cell);
      double balance = -lines.massOfCell(cell);
      for (int i = lines.cellStart(cell); i < lines.cellStart(cell + 1); i++) {
        int mass = lines.mass(order[i]);
        if (unobservedToCome && balance + mass >= 0) {
          counts[entry++] = groups.size()[last];
          unobservedToCome = false;
        }
        scores[entry] = balance + mass;
        counts[entry++] = mass;
        balance += 2.0 * mass;
      }
    }
    return new SortedScores(groups.start(), scores, counts);
  }

  /** The rises are counted only if asked for, since they cost as much as the rest. */
  Ranking rank(int[] order, boolean withRises) {
    int[] places = Crossings.places(order);
    double[] sums = new double[lines.cells()];
    double statistic = 0;
    for (int cell = 0; cell < sums.length; cell++) {
      sums[cell] = lines.isUntied() ? sumByPlaces(cell, places) : sum(cell, order);
      statistic += weight(cell) * sums[cell];
    }
    Traffic traffic = oneCellPerStratum ? null : Traffic.of(this, levels, order);
    return new Ranking(
        order, places, statistic, sums, withRises ? rises.until(order) : null, traffic);
  }

  /** Bounds on the statistic from one ranking to a later one, at the crossings too. */
  Range statisticBetween(Ranking first, Ranking last) {
    Rises.Count before = Objects.requireNonNull(first.rises());
    Rises.Count after = Objects.requireNonNull(last.rises());
    double variation = 0;
    for (int cell = 0; cell < lines.cells(); cell++) {
      double risen = rises.between(before, after, cell);
      variation += Math.abs(weight(cell)) * (2 * risen - (last.sums()[cell] - first.sums()[cell]));
    }
    Traffic start = first.traffic();
    if (start != null) {
      // Where doses fall in bands, this is the closer bound if an arm is rare.
      double stirred = Objects.requireNonNull(last.traffic()).stir() - start.stir();
      variation = Math.min(variation, 2 * (stirred + fuzz));
    }
    double width = Math.max(variation, Math.abs(last.statistic() - first.statistic()));
    return Range.of((first.statistic() + last.statistic()) / 2).widen(width / 2);
  }

  /** How far apart two rankings are, between which no more than so many lines meet. */
  Separation separation(Ranking first, Ranking last, int mostMeeting) {
    int known = Math.min(mostMeeting, levels.most());
    Traffic traffic = first.traffic();
    if (traffic != null) {
      return traffic.to(Objects.requireNonNull(last.traffic()), groups.size(), leverage);
    }
    return lines.isUntied()
        ? Separation.ofUntied(first, last, known, leverage)
        : Separation.ofTied(lines, first, last, known, leverage);
  }

  /** Bounds on the scores from one ranking to a later one. */
  ScoreEnvelope envelope(Ranking first, Ranking last) {
    Traffic before = traffic(first);
    Traffic after = traffic(last);
    return new ScoreEnvelope(
        sorted(before.edge(after, -1), first.order()),
        sorted(before.edge(after, 1), first.order()),
        !pooled,
        randomization.isBinary() ? ScoreEnvelope.logShuffles(randomization, ties()) : 0);
  }

  /** Where each unit is one row, those on one line tie at every β. */
  private int[] ties() {
    int[] ties = new int[randomization.units()];
    Arrays.fill(ties, ScoreEnvelope.UNTIED);
    for (int line = 0; groups.shared() && line < lines.count(); line++) {
      for (int row = lines.rowStart(line); row < lines.rowStart(line + 1); row++) {
        ties[lines.unit(row)] = line;
      }
    }
    return ties;
  }

  private Traffic traffic(Ranking ranking) {
    Traffic kept = ranking.traffic();
    return kept != null ? kept : Traffic.of(this, levels, ranking.order());
  }

  /** See {@link Bracket#spread}. */
  Optional<Drift> spread() {
    return spread;
  }

  /** The cell's statistic, before its weight. */
  private double sum(int cell, int[] order) {
    long balance = -lines.massOfCell(cell);
    double sum = 0;
    int end = lines.cellStart(cell + 1);
    for (int i = lines.cellStart(cell); i < end; i++) {
      int mass = lines.mass(order[i]);
      sum += (double) (balance + mass) * lift[order[i]];
      balance += 2L * mass;
    }
    return sum;
  }

  /** The same where a line's place gives its score, so that memory is read in order. */
  private double sumByPlaces(int cell, int[] places) {
    int end = lines.cellStart(cell + 1);
    double middle = lines.cellStart(cell) + end - 1.0;
    double sum = 0;
    for (int line = lines.cellStart(cell); line < end; line++) {
      sum += (2.0 * places[line] - middle) * lift[line];
    }
    return sum;
  }

  /** Whether the statistic only falls, so that a few cuts find where it passes any value. */
  boolean isMonotone() {
    return rises.areAbsent();
  }
}
