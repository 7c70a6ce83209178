package org.exactiv.permutation.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.KahanSum;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.permutation.urn.Urns;

/**
 * The tails of one urn in which most people tie, given the number k drawn from outside the tie.
 *
 * <p>With rare events and one censoring time, the sums lie in narrow clumps, one for each k, which
 * no transform of the whole can afford to resolve. But all clumps except one lie wholly on one side
 * of a value, and that one is a draw from a small urn. With few draws, the sums with k = 0 or 1 are
 * atoms that would hold any bounds apart. Clumps over several urns are left to {@link
 * org.exactiv.permutation.fourier.ClumpInversion}. Thread-safe; an answer depends only on the
 * arguments.
 */
final class ConditionedTails {
  /** Each clump that holds the value takes a distribution of its own. */
  private static final int MOST_CLUMPS = 6;

  /** In standard deviations: a value this near to a sum is that sum, but for rounding. */
  private static final double NEAR = 1e-7;

  /** An atom with this chance is more than the coarsest bounds on a usual tail are apart. */
  private static final double LOG_HEAVY = Math.log(2e-3);

  /** Covers the rounding in a hypergeometric chance, down to where that underflows. */
  private static final double ROUNDING = 1e-11;

  private final Stratum stratum;
  private final long tied;
  private final long[] scores;
  private final int[] counts;
  private final Hypergeometric law;

  /** For each k, the sum of the lowest k scores outside the tie. */
  private final long[] lowest;

  private final Function<Urns, TieredDistribution> source;
  private final ConcurrentMap<Integer, TieredDistribution> clumps = new ConcurrentHashMap<>();

  private ConditionedTails(Stratum stratum, int tie, Function<Urns, TieredDistribution> source) {
    this.stratum = stratum;
    this.source = source;
    tied = stratum.scores[tie];
    int[] others = IntStream.range(0, stratum.classes()).filter(e -> e != tie).toArray();
    scores = Arrays.stream(others).mapToLong(e -> stratum.scores[e]).toArray();
    counts = Arrays.stream(others).map(e -> stratum.counts[e]).toArray();
    law = new Hypergeometric(stratum.size, stratum.size - stratum.counts[tie], stratum.draws);
    lowest = new long[law.marked() + 1];
    for (int e = 0, k = 0; e < scores.length; e++) {
      for (int end = k + counts[e]; k < end; k++) {
        lowest[k + 1] = lowest[k] + scores[e];
      }
    }
  }

  /** Empty unless there is one urn, and over half of it ties. */
  static Optional<ConditionedTails> of(Strata strata, Function<Urns, TieredDistribution> source) {
    Stratum stratum = strata.list().get(0);
    int tie = stratum.largestTie();
    return strata.count() == 1 && stratum.counts[tie] > stratum.size / 2
        ? Optional.of(new ConditionedTails(stratum, tie, source))
        : Optional.empty();
  }

  /**
   * Whether this is the better way to the tails at s: one clump holds it, or an atom is there. For
   * a verdict, so is a heavy atom close by, which other bounds would have to resolve.
   */
  boolean suits(long s, Purpose purpose) {
    double deviation = Math.sqrt(stratum.variance());
    if (purpose != Purpose.P_VALUE
        && Math.abs(room(s, 0)) < EnclosedTails.COARSEST * deviation
        && law.logProbability(0) > LOG_HEAVY) {
      return true;
    }
    long near = 1 + (long) (NEAR * deviation);
    int above = new IntRange(0, scores.length - 1).firstWhere(e -> scores[e] >= room(s, 1) - near);
    boolean atAtom =
        Math.abs(room(s, 0)) <= near
            || (above < scores.length && scores[above] <= room(s, 1) + near);
    return atAtom || holding(s).size() <= 1;
  }

  /** P(S ≤ s) or P(S > s), refined until the bounds suffice; unknown if too many clumps hold s. */
  BoundedValue tail(long s, boolean atMost, Purpose purpose, Predicate<BoundedValue> suffice) {
    List<Integer> holding = holding(s);
    if (holding.size() > MOST_CLUMPS) {
      return BoundedValue.UNKNOWN;
    }
    holding.sort(Comparator.comparingDouble(k -> -law.logProbability(k)));
    double whole = whollyInside(s, atMost);
    double[] chances = holding.stream().mapToDouble(k -> Math.exp(law.logProbability(k))).toArray();
    BoundedValue[] parts =
        holding.stream()
            .map(k -> clump(k).cheapest(room(s, k), atMost, purpose, roughest -> true))
            .toArray(BoundedValue[]::new);
    for (int i = 0; i < parts.length && !suffice.test(total(whole, chances, parts)); i++) {
      int part = i;
      int k = holding.get(i);
      Predicate<BoundedValue> enough =
          tail -> {
            BoundedValue[] tried = parts.clone();
            tried[part] = tail;
            return EnclosedTails.isNarrow(tail) || suffice.test(total(whole, chances, tried));
          };
      parts[i] = clump(k).cheapest(room(s, k), atMost, purpose, enough);
    }
    return total(whole, chances, parts);
  }

  /** A tail as the chance of the clumps wholly inside it, and a part of each that holds its end. */
  private static BoundedValue total(double whole, double[] chances, BoundedValue[] parts) {
    double value = whole;
    double error = 0;
    for (int i = 0; i < parts.length; i++) {
      value += chances[i] * parts[i].value();
      error += chances[i] * parts[i].error();
    }
    return new BoundedValue(value, error + ROUNDING * (value + error) + 1e-310);
  }

  /** The values of k whose clumps have sums both at most s and above it. */
  private List<Integer> holding(long s) {
    List<Integer> holding = new ArrayList<>();
    IntRange support = law.support();
    for (int k = support.first(); k <= support.last(); k++) {
      if (lowest[k] <= room(s, k) && room(s, k) < highest(k)) {
        holding.add(k);
      }
    }
    return holding;
  }

  private double whollyInside(long s, boolean atMost) {
    KahanSum chance = new KahanSum();
    IntRange support = law.support();
    for (int k = support.first(); k <= support.last(); k++) {
      if (atMost ? highest(k) <= room(s, k) : room(s, k) < lowest[k]) {
        chance.add(Math.exp(law.logProbability(k)));
      }
    }
    return chance.value();
  }

  /** The most that k scores from outside the tie can add up to, if S is at most s. */
  private long room(long s, int k) {
    return s + stratum.least - (stratum.draws - k) * tied;
  }

  private long highest(int k) {
    return lowest[law.marked()] - lowest[law.marked() - k];
  }

  // Making one starts no task, so the map's lock is safe.
  private TieredDistribution clump(int drawn) {
    return clumps.computeIfAbsent(
        drawn,
        k -> source.apply(new Urns(new int[] {0, scores.length}, new int[] {k}, scores, counts)));
  }
}
