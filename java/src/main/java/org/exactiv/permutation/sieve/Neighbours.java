package org.exactiv.permutation.sieve;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.transform.TiltedStratum;
import org.exactiv.permutation.urn.Stratum;

/**
 * Groups of people with close scores in untilted strata. Each has a total weight W and H(θ) =
 * Σw·exp(iθx), and −log |φ| is at least Σ(W − |H|) less an offset for each stratum. The weights
 * come in one of three ways.
 *
 * <ul>
 *   <li>Where one person is drawn, |φ| ≤ 1 − Σ(W − |H|) with the chances as weights, and the
 *       logarithm of that lies below its tangents.
 *   <li>Where many are, they are the coins' variances, as in a {@link ModulusBound}. Giving each
 *       group a phase of its own only weakens that bound.
 *   <li>Any other stratum has one group. Given that just one of it is drawn, or just one is not,
 *       that is each with equal chance, whatever else is drawn. W is the chance of this event.
 * </ul>
 *
 * @param strength the bound where each |H| is its group's noise
 */
record Neighbours(List<Group> groups, double strength) {
  /** The numbers of distinct scores in a group that are tried in turn. */
  private static final int[] SIZES = {2, 3, 4, 6, 8, 16};

  /** The narrowest groups are chosen from a list with between these multiples of the strength. */
  private static final double LEAST_CHOICE = 1.1;

  private static final double MOST_CHOICE = 3;

  /** Below this strength, the offset of the coins would leave them weaker than one group. */
  private static final double LEAST_FOR_COINS = 3;

  /**
   * The classes of a stratum from one until another.
   *
   * @param weight that of each person
   * @param noise √Σw², the usual size of |H|
   * @param worth W less that
   */
  record Group(Stratum stratum, int from, int to, double weight, double noise, double worth) {
    static Group of(Stratum stratum, int from, int to, double weight) {
      double people = 0;
      double squares = 0;
      for (int e = from; e < to; e++) {
        people += stratum.counts[e];
        squares += (double) stratum.counts[e] * stratum.counts[e];
      }
      double noise = weight * Math.sqrt(squares);
      return new Group(stratum, from, to, weight, noise, weight * people - noise);
    }

    Group times(double factor) {
      return new Group(stratum, from, to, factor * weight, factor * noise, factor * worth);
    }

    double pairs() {
      return (to - from) * (to - from - 1) / 2.0;
    }

    double width() {
      return (double) (stratum.scores[to - 1] - stratum.scores[from]);
    }

    /** At least Σwᵢwⱼ·(xᵢ − xⱼ)² over pairs, divided by the noise. */
    double curvature() {
      double sum = 0;
      double squares = 0;
      for (int e = from + 1; e < to; e++) {
        double x = (double) (stratum.scores[e] - stratum.scores[from]);
        sum += weight * stratum.counts[e] * x;
        squares += weight * stratum.counts[e] * x * x;
      }
      return ((worth + noise) * squares * (1 + 1e-9) - sum * sum) / noise;
    }
  }

  /** The groups that one stratum has to offer, and the offset that taking any of them costs. */
  private record Offer(List<Group> groups, double offset) {
    double strength() {
      double strength = -offset;
      for (Group group : groups) {
        strength += group.worth;
      }
      return strength;
    }
  }

  /**
   * The smallest and narrowest groups that have the wanted strength, or else all that they can
   * have. There may be none if that is below the least. Copies of a stratum count once, since their
   * bounds fail at the same frequencies.
   */
  static Neighbours closest(Tilt tilt, double wanted, double least) {
    if (tilt.lambda != 0) {
      return new Neighbours(List.of(), 0);
    }
    List<Offer> offers = new ArrayList<>();
    double offered = 0;
    for (int size : SIZES) {
      double needed = size == SIZES[SIZES.length - 1] ? least : LEAST_CHOICE * wanted;
      if (offered < LEAST_CHOICE * wanted && most(tilt, size) > needed) {
        offers.clear();
        offered = 0;
        for (int s = 0; s < tilt.factors.size() && offered < MOST_CHOICE * wanted; s++) {
          Offer offer = offer(tilt.factors.get(s), size);
          double strength = offer.strength();
          if (strength > 0) {
            offers.add(offer);
            offered += strength;
          }
        }
      }
    }
    return narrowest(offers, wanted);
  }

  // The strength of groups of this size, were there no ties and no offsets.
  private static double most(Tilt tilt, int size) {
    double alone = Math.log(size) / 2;
    double each = 1 - 1 / Math.sqrt(size);
    double most = 0;
    for (Stratum stratum : tilt.strata.list()) {
      most += stratum.draws == 1 ? alone : each * stratum.draws * (1 - stratum.share());
    }
    return most;
  }

  private static Neighbours narrowest(List<Offer> offers, double wanted) {
    List<Group> all = new ArrayList<>();
    int[] owners = new int[offers.stream().mapToInt(offer -> offer.groups.size()).sum()];
    double[] widths = new double[owners.length];
    for (int s = 0; s < offers.size(); s++) {
      for (Group group : offers.get(s).groups) {
        owners[all.size()] = s;
        widths[all.size()] = group.width();
        all.add(group);
      }
    }
    int[] order = Buckets.sequence(widths.length);
    KeySort.sort(widths, order, 0, order.length);
    List<Group> groups = new ArrayList<>();
    BitSet charged = new BitSet();
    double strength = 0;
    for (int i = 0; i < order.length && strength < wanted; i++) {
      int owner = owners[order[i]];
      groups.add(all.get(order[i]));
      strength += all.get(order[i]).worth - (charged.get(owner) ? 0 : offers.get(owner).offset);
      charged.set(owner);
    }
    return new Neighbours(groups, strength);
  }

  private static Offer offer(TiltedStratum factor, int size) {
    Stratum stratum = factor.stratum();
    double variance = stratum.share() * (1 - stratum.share());
    if (stratum.classes() < 2 * size) {
      return new Offer(List.of(), 0);
    }
    if (stratum.draws == 1) {
      Offer plain = new Offer(inRows(stratum, size, stratum.share()), 0);
      // The tangent at the usual deficit pays only if most groups are taken, as larger ones are.
      double usual = size == SIZES[0] ? 0 : plain.strength();
      plain.groups.replaceAll(group -> group.times(1 / (1 - usual)));
      return new Offer(plain.groups, usual / (1 - usual) + Math.log1p(-usual));
    }
    return stratum.size * variance * (1 - 1 / Math.sqrt(size)) > LEAST_FOR_COINS
        ? new Offer(inRows(stratum, size, variance), -factor.logRightCount())
        : new Offer(List.of(narrowestGroup(stratum, size)), 0);
  }

  private static List<Group> inRows(Stratum stratum, int size, double weight) {
    List<Group> groups = new ArrayList<>();
    for (int e = 0; e + size <= stratum.classes(); e += size) {
      groups.add(Group.of(stratum, e, e + size, weight));
    }
    return groups;
  }

  private static Group narrowestGroup(Stratum stratum, int size) {
    long[] scores = stratum.scores;
    int from = 0;
    for (int e = 1; e + size <= scores.length; e++) {
      from = scores[e + size - 1] - scores[e] < scores[from + size - 1] - scores[from] ? e : from;
    }
    int people = 0;
    for (int e = from; e < from + size; e++) {
      people += stratum.counts[e];
    }
    // The chances that a given one of them is the only one drawn, and the only one left.
    int left = stratum.size - stratum.draws;
    double drawnAlone = stratum.share();
    double leftAlone = people == 2 ? 0 : 1 - stratum.share();
    for (int i = 1; i < people; i++) {
      drawnAlone *= Math.max(0.0, left - i + 1) / (stratum.size - i);
      leftAlone *= Math.max(0.0, stratum.draws - i + 1) / (stratum.size - i);
    }
    return Group.of(stratum, from, from + size, drawnAlone + leftAlone);
  }
}
