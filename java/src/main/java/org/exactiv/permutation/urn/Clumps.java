package org.exactiv.permutation.urn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;

/**
 * Urns in which many people tie, and most of the others lie about one gap away, as events do from
 * those who are followed to the end of a study. A few may lie several gaps away, as clusters with
 * several events do. Then S = base + gap·K + D, where K counts the gaps of the far people who are
 * drawn and D is small, so the sums lie in a narrow clump for each K.
 *
 * @param strata one for each copy of an urn
 * @param offsets the urns of D
 */
public record Clumps(List<Split> strata, long base, long gap, Strata offsets) {
  /** With more people outside the ties, the chances of K alone would cost a millisecond. */
  private static final int MOST_OUTSIDE = 1000;

  /** Urns with more people than this outside the ties for each inside are not looked into. */
  private static final int MOST_PER_TIED = 4;

  /** More people near the ties smooth the sum enough for a transform of the whole. */
  private static final int MOST_NEAR = 250;

  /** With fewer standard deviations of D in a gap, the clumps merge. */
  private static final double LEAST_GAP = 4;

  /** The cost of a clump grows with the square of the gaps that people have beyond their first. */
  private static final int MOST_EXTRA = 48;

  /** A share of an urn's widest gap that parts far people from near: that one may span three. */
  private static final double PARTING = 0.3;

  /**
   * One urn, turned so that its far people lie above its tie.
   *
   * @param near what each adds to D, of the people outside the tie but on its side of the gap
   * @param far the same of those across the gap
   * @param extra for each of those, the gaps beyond the first; ascending
   */
  public record Split(int size, int draws, long[] near, long[] far, int[] extra) {
    /** The people in the tie. */
    public int tied() {
      return size - near.length - far.length;
    }

    /** The law of the number of far people drawn. */
    public Hypergeometric farDrawn() {
      return new Hypergeometric(size, far.length, draws);
    }

    /** How many of the far people, who come first, lie just one gap away. */
    public int singles() {
      return new IntRange(0, extra.length - 1).firstWhere(person -> extra[person] > 0);
    }

    public int totalExtra() {
      return Arrays.stream(extra).sum();
    }

    private Split inGapsOf(double unit) {
      int[] gaps = new int[far.length];
      Arrays.setAll(gaps, i -> (int) Math.min(MOST_EXTRA + 1, Math.max(0, far[i] / unit - 0.5)));
      return new Split(size, draws, near, far, gaps);
    }

    private Split lowered(long gap) {
      long[] lowered = new long[far.length];
      Arrays.setAll(lowered, i -> far[i] - (1 + extra[i]) * gap);
      return new Split(size, draws, near, lowered, extra);
    }
  }

  /** Empty unless the sums do lie in clumps. */
  public static Optional<Clumps> of(Strata strata) {
    if (strata.classes() > 2 * MOST_OUTSIDE || !manyTie(strata)) {
      return Optional.empty();
    }
    List<Split> splits = new ArrayList<>();
    long base = 0;
    for (Stratum stratum : strata.list()) {
      for (int copy = 0; copy < stratum.copies; copy++) {
        base += split(stratum, splits) - stratum.least;
      }
    }
    if (splits.stream().mapToInt(each -> each.near.length).sum() > MOST_NEAR) {
      return Optional.empty();
    }
    long[] far = splits.stream().flatMapToLong(each -> Arrays.stream(each.far)).sorted().toArray();
    splits.replaceAll(each -> each.inGapsOf((double) far[far.length / 2]));
    int extra = splits.stream().mapToInt(Split::totalExtra).sum();
    if (extra > MOST_EXTRA) {
      return Optional.empty();
    }
    long gap = (long) (Arrays.stream(far).asDoubleStream().sum() / (far.length + extra));
    splits.replaceAll(each -> each.lowered(gap));
    Strata offsets = Strata.of(offsets(splits));
    return offsets.span() > 0 && LEAST_GAP * offsets.sd() * (double) offsets.step() < (double) gap
        ? Optional.of(new Clumps(splits, base, gap, offsets))
        : Optional.empty();
  }

  private static boolean manyTie(Strata strata) {
    long tied = 0;
    long outside = 0;
    for (Stratum stratum : strata.list()) {
      int count = stratum.counts[stratum.largestTie()];
      tied += (long) stratum.copies * count;
      outside += (long) stratum.copies * (stratum.size - count);
    }
    return outside < MOST_PER_TIED * tied && outside <= MOST_OUTSIDE;
  }

  /**
   * Splits an urn at its first wide gap, and returns its sum less the distances from the tie. Far
   * people below the tie add to that sum by being left out, so then those left out count as the
   * draws.
   */
  private static long split(Stratum stratum, List<Split> splits) {
    long[] scores = stratum.scores;
    int above = 1;
    for (int e = 2; e < scores.length; e++) {
      above = scores[e] - scores[e - 1] > scores[above] - scores[above - 1] ? e : above;
    }
    int tie = stratum.largestTie();
    int sign = tie < above ? 1 : -1;
    double parting = PARTING * (double) (scores[above] - scores[above - 1]);
    above = sign > 0 ? tie + 1 : tie;
    while ((double) (scores[above] - scores[above - 1]) < parting) {
      above += sign;
    }
    long[] outside = new long[stratum.size - stratum.counts[tie]];
    int far = 0;
    for (int e = 0, person = 0; e < scores.length; e++) {
      int people = e == tie ? 0 : stratum.counts[e];
      Arrays.fill(outside, person, person + people, sign * (scores[e] - scores[tie]));
      person += people;
      far += e < above == tie < above ? 0 : people;
    }
    Arrays.sort(outside);
    int near = outside.length - far;
    int draws = sign > 0 ? stratum.draws : stratum.size - stratum.draws;
    splits.add(
        new Split(
            stratum.size,
            draws,
            Arrays.copyOf(outside, near),
            Arrays.copyOfRange(outside, near, outside.length),
            new int[far]));
    return sign > 0 ? draws * scores[tie] : stratum.total - draws * scores[tie];
  }

  private static Urns offsets(List<Split> splits) {
    int[] start = new int[splits.size() + 1];
    for (int s = 0; s < splits.size(); s++) {
      start[s + 1] = start[s] + splits.get(s).size - splits.get(s).tied() + 1;
    }
    long[] scores = new long[start[splits.size()]];
    int[] counts = new int[scores.length];
    Arrays.fill(counts, 1);
    for (int s = 0; s < splits.size(); s++) {
      Split split = splits.get(s);
      System.arraycopy(split.near, 0, scores, start[s], split.near.length);
      System.arraycopy(split.far, 0, scores, start[s] + split.near.length, split.far.length);
      // The entry that is left over is the tie's.
      Arrays.sort(scores, start[s], start[s + 1]);
      counts[Arrays.binarySearch(scores, start[s], start[s + 1], 0)] = split.tied();
    }
    return new Urns(start, splits.stream().mapToInt(Split::draws).toArray(), scores, counts);
  }
}
