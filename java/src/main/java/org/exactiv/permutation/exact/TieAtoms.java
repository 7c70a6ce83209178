package org.exactiv.permutation.exact;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.numbers.combinatorics.LogBinomialCoefficient;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.permutation.urn.Tails;

/**
 * The likely values of S at which every stratum draws only from its few largest ties.
 *
 * <p>Bounds of any resolution blur such an atom, and with few draws the critical value often lies
 * on one. But its place and its chance are known. So a tail that holds it is at least that chance
 * plus the tail a little before it, and one that does not is at most the tail a little past it,
 * less that chance. Immutable.
 */
final class TieAtoms {
  /** A lighter atom is left out, which keeps the list short. */
  private static final double LIGHTEST = 1e-4;

  private static final int MOST_TIES = 4;

  /** With more draws in a stratum, there are many atoms and none is heavy. */
  private static final int MOST_DRAWS = 64;

  /** Covers the rounding in the chances. */
  private static final double CAUTION = 1 - 1e-6;

  /** At most the chance of each value. */
  private final NavigableMap<Long, Double> chances;

  TieAtoms(Strata strata) {
    NavigableMap<Long, Double> sums = new TreeMap<>(Map.of(0L, CAUTION));
    for (int s = 0; s < strata.list().size() && !sums.isEmpty(); s++) {
      Stratum stratum = strata.list().get(s);
      NavigableMap<Long, Double> own = ofOne(stratum);
      for (int copy = 0; copy < stratum.copies && !sums.isEmpty(); copy++) {
        sums = added(sums, own);
      }
    }
    chances = sums;
  }

  private static NavigableMap<Long, Double> ofOne(Stratum stratum) {
    NavigableMap<Long, Double> sums = new TreeMap<>();
    if (stratum.draws <= MOST_DRAWS) {
      int[] counts = stratum.counts;
      List<Integer> ties =
          IntStream.range(0, counts.length)
              .filter(e -> counts[e] > 1 && counts[e] * stratum.share() >= LIGHTEST)
              .boxed()
              .sorted(Comparator.comparingInt(e -> -counts[e]))
              .limit(MOST_TIES)
              .toList();
      list(stratum, ties, new Part(stratum.draws, -stratum.least, -stratum.logSubsets()), sums);
    }
    return sums;
  }

  /** The draws that are left, the sum so far, and the log chance of each way to finish. */
  private record Part(int left, long sum, double log) {}

  /** Lists the ways to take the draws that are left from these ties. */
  private static void list(Stratum stratum, List<Integer> ties, Part part, Map<Long, Double> sums) {
    int people = ties.stream().mapToInt(e -> stratum.counts[e]).sum();
    double chance =
        people < part.left
            ? 0
            : Math.exp(part.log + LogBinomialCoefficient.value(people, part.left));
    if (chance < LIGHTEST) {
      return;
    }
    if (part.left == 0) {
      sums.merge(part.sum, chance, Double::sum);
      return;
    }
    int e = ties.get(0);
    for (int k = 0; k <= Math.min(part.left, stratum.counts[e]); k++) {
      double log = part.log + LogBinomialCoefficient.value(stratum.counts[e], k);
      Part next = new Part(part.left - k, part.sum + k * stratum.scores[e], log);
      list(stratum, ties.subList(1, ties.size()), next, sums);
    }
  }

  private static NavigableMap<Long, Double> added(Map<Long, Double> one, Map<Long, Double> other) {
    NavigableMap<Long, Double> sums = new TreeMap<>();
    one.forEach(
        (sum, chance) ->
            other.forEach(
                (more, share) -> {
                  if (chance * share >= LIGHTEST) {
                    sums.merge(sum + more, chance * share, Double::sum);
                  }
                }));
    return sums;
  }

  boolean hasWithin(long s, long distance) {
    return !chances.subMap(s - distance, s + distance).isEmpty();
  }

  /**
   * Narrows bounds on P(S ≤ s) by the heaviest atom nearby, if there is one.
   *
   * @param tails the source of those bounds, for any whole s
   * @param blur how far from an atom they are free of it
   */
  BoundedValue narrowed(BoundedValue atMost, long s, Tails tails, long blur) {
    return chances.subMap(s - blur, true, s + blur, false).entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(
            atom -> {
              boolean holds = atom.getKey() <= s;
              double low = tails.atMost(atom.getKey() - 1 - blur).low();
              double high = tails.atMost(atom.getKey() + blur).high();
              return BoundedValue.between(
                  Math.max(atMost.low(), holds ? low + atom.getValue() : low),
                  Math.min(atMost.high(), holds ? high : high - atom.getValue()));
            })
        .orElse(atMost);
  }
}
