package org.exactiv.permutation.transform;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;
import org.exactiv.permutation.urn.Clumps;
import org.exactiv.permutation.urn.Clumps.Split;

/**
 * The transform of a few neighbouring {@link Clumps}. That of D is kept for each value of K, as the
 * coefficients of a polynomial, and the strata's polynomials are multiplied. Counts with a
 * negligible chance are left out. Thread-safe.
 */
public final class ClumpTransform {
  /** Covers the rounding in a stratum's chances, as a share of each. */
  private static final double ROUNDING = 1e-11;

  /** One complex product and sum, at one frequency. */
  private static final double CELL_COST = 0.6;

  private static final double ROTATION_COST = 4;

  private final long gap;
  private final List<Factor> factors = new ArrayList<>();
  private final double[] chances;
  private final double negligible;

  /**
   * A stratum and its likely counts.
   *
   * @param soFar the likely numbers of gaps from this stratum and those before it
   * @param chances by the place of a number of far people, and then of near ones
   */
  private record Factor(
      Split split, IntRange far, IntRange near, IntRange soFar, double[][] chances) {
    /** The numbers of gaps that the likely numbers of far people can have. */
    IntRange gaps() {
      return new IntRange(far.first(), far.last() + split.totalExtra());
    }
  }

  /** A complex number for each of some counts, at each frequency of a batch. */
  private record Rows(IntRange counts, double[][] re, double[][] im) {
    Rows(IntRange counts, int size) {
      this(counts, new double[counts.size()][size], new double[counts.size()][size]);
    }

    static Rows ofNobody(IntRange counts, int size) {
      Rows rows = new Rows(counts, size);
      Arrays.fill(rows.re[0], 1);
      return rows;
    }

    double[] re(int count) {
      return re[count - counts.first()];
    }

    double[] im(int count) {
      return im[count - counts.first()];
    }

    void addProduct(int count, double[] re1, double[] im1, double[] re2, double[] im2) {
      mix(re(count), 1, 1, re1, re2, -1, im1, im2);
      mix(im(count), 1, 1, re1, im2, 1, im1, re2);
    }
  }

  /** All the counts that are left out have at most the negligible chance. */
  public ClumpTransform(Clumps clumps, double negligible) {
    this.negligible = negligible;
    gap = clumps.gap();
    double each = negligible / (6 * clumps.strata().size());
    double[] soFar = {1};
    for (Split split : clumps.strata()) {
      double[] ofFar = chances(split.farDrawn());
      soFar = MathArrays.convolve(soFar, chancesOfGaps(split, ofFar));
      IntRange far = likely(ofFar, each);
      int people = split.near().length;
      IntRange near =
          likely(chances(new Hypergeometric(split.size(), people, split.draws())), each);
      double[][] joint = new double[far.size()][near.size()];
      for (int k = far.first(); k <= far.last(); k++) {
        var law = new Hypergeometric(split.tied() + people, people, split.draws() - k);
        for (int j = near.first(); j <= near.last(); j++) {
          joint[k - far.first()][j - near.first()] = ofFar[k] * Math.exp(law.logProbability(j));
        }
      }
      factors.add(new Factor(split, far, near, likely(soFar, each), joint));
    }
    chances = soFar;
  }

  private static double[] chances(Hypergeometric law) {
    double[] chances = new double[law.marked() + 1];
    Arrays.setAll(chances, count -> Math.exp(law.logProbability(count)));
    return chances;
  }

  /** The law of a stratum's part of K, by the recursion of {@link #ofSubsets} at frequency 0. */
  private static double[] chancesOfGaps(Split split, double[] ofFar) {
    double[][] ofExtra = new double[split.totalExtra() + 1][ofFar.length];
    Arrays.fill(ofExtra[0], 1);
    for (int seen = split.singles() + 1, most = 0; seen < ofFar.length; seen++) {
      int extra = split.extra()[seen - 1];
      most += extra;
      for (int e = most; e >= 0; e--) {
        for (int k = seen; k > 0; k--) {
          double with = e < extra ? 0 : ofExtra[e - extra][k - 1];
          ofExtra[e][k] = ((seen - k) * ofExtra[e][k] + k * with) / seen;
        }
      }
    }
    double[] chances = new double[ofFar.length + split.totalExtra()];
    for (int e = 0; e < ofExtra.length; e++) {
      for (int k = 0; k < ofFar.length; k++) {
        chances[k + e] += ofFar[k] * ofExtra[e][k];
      }
    }
    return chances;
  }

  /** The counts that are left once at most this chance is cut from each end. */
  private static IntRange likely(double[] chances, double cut) {
    int first = 0;
    for (double lost = chances[0]; lost <= cut; lost += chances[first]) {
      first++;
    }
    int last = chances.length - 1;
    for (double lost = chances[last]; lost <= cut; lost += chances[last]) {
      last--;
    }
    return new IntRange(first, last);
  }

  /** The values of K. */
  public IntRange counts() {
    return new IntRange(0, chances.length - 1);
  }

  /** The chance that K is one of these. */
  public double chance(IntRange counts) {
    return Arrays.stream(chances, counts.first(), counts.first() + counts.size()).sum();
  }

  /** A bound on the rounding in such a chance. */
  public double rounding(double chance) {
    return ROUNDING * factors.size() * chance + 1e-310;
  }

  /** A bound on the error in the transform of clumps with this chance, at any frequency. */
  public double error(double chance) {
    int people = factors.stream().mapToInt(each -> each.split.size() - each.split.tied()).sum();
    return negligible
        + 2 * rounding(chance)
        + 2 * (people + 1) * FrequencyBatch.STEP_ERROR * chance;
  }

  /** About the cost of each frequency. */
  public double cost() {
    double cells = 0;
    int people = 0;
    for (int s = 0; s < factors.size(); s++) {
      Factor factor = factors.get(s);
      people += factor.split.size() - factor.split.tied();
      cells += cells(factor.split.far().length, factor.far);
      cells += cells(factor.split.near().length, factor.near);
      int before = s == 0 || s == factors.size() - 1 ? 1 : factors.get(s - 1).soFar.size();
      cells +=
          factor.far.size() * (2 + 0.5 * factor.near.size()) + 0.75 * factor.gaps().size() * before;
      int multiples = factor.split.far().length - factor.split.singles();
      cells +=
          factor.split.totalExtra() * (2 + multiples / 2.0) * (factor.far.size() + multiples / 3.0);
    }
    return CELL_COST * cells + ROTATION_COST * people;
  }

  private static double cells(int people, IntRange counts) {
    double width = counts.size();
    return (double) counts.last() * (people - counts.first()) - width * width / 2 + people;
  }

  /**
   * The mean of exp(iθX) times the indicator that K is one of the counts, where X is D and a gap
   * for each count past the first. Returns the real parts and then the imaginary ones.
   */
  public double[][] evaluate(IntRange counts, FrequencyBatch batch) {
    int fewestToCome = factors.stream().mapToInt(each -> each.gaps().first()).sum();
    int mostToCome = factors.stream().mapToInt(each -> each.gaps().last()).sum();
    Rows product = Rows.ofNobody(new IntRange(0, 0), batch.size());
    for (Factor factor : factors) {
      fewestToCome -= factor.gaps().first();
      mostToCome -= factor.gaps().last();
      IntRange useful =
          new IntRange(
              Math.max(factor.soFar.first(), counts.first() - mostToCome),
              Math.min(factor.soFar.last(), counts.last() - fewestToCome));
      product = multiply(product, ofStratum(factor, batch), useful, batch.size());
    }
    Rows sum = new Rows(new IntRange(0, 0), batch.size());
    for (int k = product.counts.first(); k <= product.counts.last(); k++) {
      sum.addProduct(
          0, batch.cosines((k - counts.first()) * gap), batch.sines, product.re(k), product.im(k));
    }
    return new double[][] {sum.re(0), sum.im(0)};
  }

  private static Rows multiply(Rows one, Rows other, IntRange counts, int size) {
    Rows product = new Rows(counts, size);
    for (int i = one.counts.first(); i <= one.counts.last(); i++) {
      int last = Math.min(other.counts.last(), counts.last() - i);
      for (int k = Math.max(other.counts.first(), counts.first() - i); k <= last; k++) {
        product.addProduct(i + k, one.re(i), one.im(i), other.re(k), other.im(k));
      }
    }
    return product;
  }

  /** For each number of gaps, its chance times the transform of the stratum's part of D. */
  private static Rows ofStratum(Factor factor, FrequencyBatch batch) {
    Split split = factor.split;
    List<Rows> far = ofSubsets(split.far(), split.extra(), factor.far, batch);
    Rows near = ofSubsets(split.near(), new int[split.near().length], factor.near, batch).get(0);
    Rows rows = new Rows(factor.gaps(), batch.size());
    double[] re = new double[batch.size()];
    double[] im = new double[batch.size()];
    for (int k = factor.far.first(); k <= factor.far.last(); k++) {
      Arrays.fill(re, 0);
      Arrays.fill(im, 0);
      for (int j = factor.near.first(); j <= factor.near.last(); j++) {
        double chance = factor.chances[k - factor.far.first()][j - factor.near.first()];
        addScaled(re, chance, near.re(j));
        addScaled(im, chance, near.im(j));
      }
      for (int e = 0; e < far.size(); e++) {
        rows.addProduct(k + e, re, im, far.get(e).re(k), far.get(e).im(k));
      }
    }
    return rows;
  }

  /**
   * For each of the sizes, the mean of exp(iθ·sum) over the subsets of these people, in one part
   * for each number of extra gaps that a subset has.
   */
  private static List<Rows> ofSubsets(
      long[] people, int[] extra, IntRange sizes, FrequencyBatch batch) {
    List<Rows> parts = new ArrayList<>();
    parts.add(Rows.ofNobody(new IntRange(0, sizes.last()), batch.size()));
    for (int seen = 1; seen <= people.length; seen++) {
      double[] cosines = batch.cosines(people[seen - 1]);
      int fewest = Math.max(1, sizes.first() - (people.length - seen));
      int step = extra[seen - 1];
      for (int added = 0; added < step; added++) {
        parts.add(new Rows(new IntRange(fewest - 1, sizes.last()), batch.size()));
      }
      for (int e = parts.size() - 1; e >= 0; e--) {
        Rows rows = parts.get(e);
        Rows without = parts.get(Math.max(0, e - step));
        for (int k = Math.min(seen, sizes.last()); k >= fewest; k--) {
          double share = (double) k / seen;
          double with = e < step ? 0 : share;
          double[] re = without.re(k - 1);
          double[] im = without.im(k - 1);
          mix(rows.re(k), 1 - share, with, re, cosines, -with, im, batch.sines);
          mix(rows.im(k), 1 - share, with, im, cosines, with, re, batch.sines);
        }
      }
    }
    return parts;
  }

  private static void mix(
      double[] sum,
      double kept,
      double a,
      double[] w,
      double[] x,
      double b,
      double[] y,
      double[] z) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] = kept * sum[f] + (a * w[f] * x[f] + b * y[f] * z[f]);
    }
  }

  private static void addScaled(double[] sum, double scale, double[] terms) {
    for (int f = 0; f < sum.length; f++) {
      sum[f] += scale * terms[f];
    }
  }
}
