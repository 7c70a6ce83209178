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

  /** A band takes in more strata until −log |φ| is at least this throughout. */
  private static final double DEPTH = 60;

  /** Or until it has cost this much. */
  private static final double MOST_COST = 2e7;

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

  /** For each unit, setting up a band costs as much as this many of its cells. */
  private static final int SET_UP = 150;

  private final StratumCoins coins;
  private final double[] origin;
  private final double period;
  private final List<Band> bands = new ArrayList<>();
  private final long end;
  private double cost;

  /** For each stratum, Σ |Δq| since the sifting. */
  private final double[] travel;

  /**
   * The frequencies above the band before, up to the last.
   *
   * @param strata how many of the strata it rests on
   * @param mass the most that they could move a tail, at the scores that were sifted
   */
  private record Band(long last, int strata, double mass) {}

  /**
   * A degree, and the most that the frequencies sifted up to it can move a tail.
   *
   * @param total that and about what the degree itself adds
   */
  public record Limit(long degree, double error, double total) {}

  /** Sifts the frequencies above the first so many, up to a degree or to a peak of φ. */
  public DampingBands(
      StratumCoins coins, double[] scores, double period, int first, long degree, Work work) {
    this.coins = coins;
    this.period = period;
    origin = scores.clone();
    travel = new double[coins.strata()];
    double spread = coins.spread(scores);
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
    double most = cost + MOST_COST;
    int used = 0;
    for (double least = 0; used < coins.strata() && least < DEPTH && cost < most; used++) {
      work.checkCancelled();
      least = coins.damp(used, origin, (double) from / period, (double) width / period, dampings);
      cost += (double) coins.size(used) * (SET_UP + dampings.length);
    }
    double mass = 0;
    for (int cell = 0; cell < dampings.length; cell++) {
      double damped = DAMPED[(int) Math.min(DAMPED.length - 1, dampings[cell] * GRADES)];
      mass += damped * (double) width / (double) (from + cell * width);
    }
    return new Band(to, used, WEIGHT * mass);
  }

  /** That of the sifting, in turns of one score. */
  public double cost() {
    return cost;
  }

  /** Takes in a change of one stratum's scores. */
  public void update(int stratum, double[] scores) {
    travel[stratum] = coins.travel(stratum, origin, scores);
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
      error += band.mass * Math.exp(loss(band.last, band.strata));
      double total = error + width / (double) band.last;
      best = total < best.total ? new Limit(band.last, error, total) : best;
    }
    return best;
  }

  /** Whether the scores have moved too little to change φ much where the bands end. */
  public boolean isFresh() {
    return loss(end, coins.strata()) < 1;
  }

  /** The most that the moves in the first strata have taken from −log |φ|, up to a frequency. */
  private double loss(long frequency, int strata) {
    double angle = Phasor.RADIANS * (double) frequency / period;
    double loss = 0;
    for (int s = 0; s < strata; s++) {
      loss += coins.loss(s, angle, travel[s]);
    }
    return loss;
  }
}
