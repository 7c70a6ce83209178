package org.exactiv.permutation.sieve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.Phasor;
import org.exactiv.work.Work;

/**
 * Bounds on φ in bands of frequencies 2πk/period, which go on holding as the scores move. A change
 * Δq takes at most θ·Σw·|Δq| from a deficit, and at most all of it, so a band that was sifted with
 * room to spare needs only that sum. For one thread.
 */
public final class DampingBands {
  /** Each band ends this many times as high as it starts. */
  private static final double RATIO = 1.42;

  /** A band takes in more coins until −log |φ| is at least this throughout. */
  private static final double DEPTH = 60;

  /** Or until its coins times its cells come to this. */
  private static final double MOST_COST = 1e7;

  /** A cell times the scores' standard deviation. Its chord then costs 6% of the weight. */
  private static final double CELL_ANGLE = 0.7;

  private static final int FEWEST_CELLS = 6;

  /** Vaaler's and Fejér's weights of frequency k add up to at most this over k. */
  private static final double WEIGHT = 1 / Math.PI + 0.25;

  /** A band that can move a tail by this much leaves no use for any above it. */
  private static final double USELESS = 1e-3;

  /** Dampings are rounded down to this many parts of a nat. */
  private static final int GRADES = 8;

  private static final double[] DAMPED = new double[2 * (int) DEPTH * GRADES];

  static {
    Arrays.setAll(DAMPED, grade -> Math.exp(-(double) grade / GRADES));
  }

  private final CoinGroups groups;
  private final double[] origin;
  private final double period;
  private final long end;
  private final List<Band> bands = new ArrayList<>();

  /** For each group, Σ |Δq| since the sifting. */
  private final double[] travel;

  /**
   * The frequencies above the band before, up to the last.
   *
   * @param groups how many of the groups it rests on
   * @param mass the most that they could move a tail, at the scores that were sifted
   */
  private record Band(long last, int groups, double mass) {}

  /**
   * A degree, and the most that the frequencies sifted up to it can move a tail.
   *
   * @param total that and about what the degree itself adds
   */
  public record Limit(long degree, double error, double total) {}

  /** Sifts the frequencies above the first so many, at least up to a degree unless that fails. */
  public DampingBands(
      CoinGroups groups, double[] scores, double period, int first, long degree, Work work) {
    this.groups = groups;
    this.period = period;
    origin = scores.clone();
    travel = new double[groups.count()];
    double spread = groups.spread(scores);
    long last = first;
    while (last < degree) {
      long next = Math.min(degree, (long) Math.ceil(RATIO * (double) last));
      Band band = sift(last + 1, next, spread, work);
      if (!(band.mass < USELESS)) {
        break;
      }
      bands.add(band);
      last = next;
    }
    end = last;
  }

  private Band sift(long from, long to, double spread, Work work) {
    double widest = CELL_ANGLE * period / (Phasor.RADIANS * spread);
    long width = Math.max(1, (long) Math.min(widest, (double) (to - from) / FEWEST_CELLS));
    double[] dampings = new double[Math.toIntExact((to - from) / width + 1)];
    double cost = 0;
    int used = 0;
    for (double least = 0; used < groups.count() && least < DEPTH && cost < MOST_COST; used++) {
      work.checkCancelled();
      least = groups.damp(used, origin, (double) from / period, (double) width / period, dampings);
      cost += (double) groups.units(used) * dampings.length;
    }
    double mass = 0;
    for (int cell = 0; cell < dampings.length; cell++) {
      double damped =
          dampings[cell] < 0
              ? Math.exp(-dampings[cell])
              : DAMPED[(int) Math.min(DAMPED.length - 1, dampings[cell] * GRADES)];
      mass += damped * (double) width / (double) (from + cell * width);
    }
    return new Band(to, used, WEIGHT * mass);
  }

  /** Takes in a change of one stratum's scores. */
  public void update(int stratum, double[] scores) {
    for (int group = groups.first(stratum); group < groups.first(stratum + 1); group++) {
      travel[group] = groups.distance(group, origin, scores);
    }
  }

  /**
   * The limit with the least error in all, given that a degree N itself adds about width/N. Its
   * degree is 0 if no band is of use.
   */
  public Limit best(double width) {
    Limit best = new Limit(0, 1, 1);
    double error = 0;
    for (int i = 0; i < bands.size() && error < best.total; i++) {
      Band band = bands.get(i);
      error += band.mass * Math.exp(loss(band));
      double total = error + width / (double) band.last;
      best = total < best.total ? new Limit(band.last, error, total) : best;
    }
    return best;
  }

  /** Whether the scores have moved too little to change φ much where the bands end. */
  public boolean isFresh() {
    return loss(new Band(end, groups.count(), 0)) < 1;
  }

  /** The most that the moves so far have taken from −log |φ| in a band. */
  private double loss(Band band) {
    double angle = Phasor.RADIANS * (double) band.last / period;
    double loss = 0;
    for (int group = 0; group < band.groups; group++) {
      double moved = angle * travel[group] * groups.weight(group);
      loss += moved < groups.totalWeight(group) ? moved : groups.totalWeight(group);
    }
    return loss;
  }
}
