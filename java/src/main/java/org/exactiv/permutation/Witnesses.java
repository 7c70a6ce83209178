package org.exactiv.permutation;

import java.util.ArrayList;
import java.util.List;

/**
 * A ladder of sets of dampers, for ruling out frequencies. The first has few people with close
 * scores, so that its bound varies slowly with θ and is cheap to scan. Later ones are wider, and
 * then stronger, and need only look at what is left. The choice affects speed, never validity.
 */
final class Witnesses {
  private static final double STRENGTH = 130;
  private static final int RUNG = 8;

  /** A set needs this many independent phases, or its bound would peak too often. */
  private static final int PHASES = 8;

  private static final int FEW_POINTS = 256;
  private static final int MANY_POINTS = 8192;

  private final Tilt tilt;
  private final long widest;
  private final long classes;
  private final Damper[] wholes;
  private long width;
  private double target = STRENGTH;
  private boolean exhausted;

  private final List<Damper> chosen = new ArrayList<>();
  private double strength;
  private double phases;
  private boolean complete;

  Witnesses(Tilt tilt) {
    this.tilt = tilt;
    long range = 0;
    long count = 0;
    for (Stratum stratum : tilt.strata.list()) {
      range = Math.max(range, stratum.range());
      count += stratum.classes();
    }
    widest = range;
    classes = count;
    wholes = new Damper[tilt.factors.size()];
  }

  boolean hasNext() {
    return !exhausted;
  }

  List<Damper> next() {
    if (width == 0) {
      width = Math.min(widest, 32);
      while (!gather() && width < widest) {
        width = Math.min(widest, 2 * width);
      }
    } else {
      target *= width == widest ? RUNG : 1;
      width = Math.min(widest, RUNG * width);
      gather();
    }
    long points = 0;
    for (Damper damper : chosen) {
      points += damper.points.length;
    }
    exhausted = width == widest && (complete || (points > MANY_POINTS && 16 * points > classes));
    return List.copyOf(chosen);
  }

  // True if the target is met. Strata that nearly fill the width come first.
  private boolean gather() {
    chosen.clear();
    strength = 0;
    phases = 0;
    complete = true;
    for (int pass = 0; pass < 2; pass++) {
      for (int s = 0; s < wholes.length; s++) {
        if ((tilt.factors.get(s).stratum().range() > width / 4) == (pass == 0)) {
          if (strength >= target && phases >= PHASES * target / STRENGTH) {
            complete = false;
            return true;
          }
          consider(s);
        }
      }
    }
    return strength >= target && phases >= PHASES;
  }

  private void consider(int s) {
    Factor factor = tilt.factors.get(s);
    Stratum stratum = factor.stratum();
    Damper damper;
    if (stratum.range() <= width && (stratum.classes() < 2 * FEW_POINTS || stratum.draws == 1)) {
      wholes[s] = wholes[s] == null ? Damper.of(factor, tilt.lambda) : wholes[s];
      damper = wholes[s];
    } else if (stratum.range() <= width || stratum.draws > STRENGTH) {
      damper = window(factor);
    } else {
      return;
    }
    double worth = damper.linearStrength();
    if (wholes.length < PHASES
        || (worth < 0.5 * damper.copies * damper.total && damper.total > 1.5)) {
      worth = -damper.logBound(damper.total - damper.noise);
    }
    complete &= damper.whole;
    if (worth > 0.01) {
      chosen.add(damper);
      strength += worth;
      double sum = -Math.min(1, damper.noise * damper.copies * PHASES / STRENGTH);
      for (double weight : damper.weights) {
        sum += Math.min(1, weight * damper.copies * PHASES / STRENGTH);
      }
      phases += Math.max(sum, Math.min(1, worth * PHASES / STRENGTH));
    }
  }

  // The classes around the middle one, thinned if they have more weight than is needed.
  private Damper window(Factor factor) {
    Stratum stratum = factor.stratum();
    Coins coins = factor.coins();
    long middle = tilt.lambda == 0 ? stratum.scores[stratum.classes() / 2] : coins.centre;
    middle = stratum.scores[Math.min(stratum.classes() - 1, stratum.firstFrom(middle))];
    long low = Math.max(0, Math.min(middle - width / 2, stratum.range() - width));
    int from = stratum.firstFrom(low);
    int to = stratum.firstFrom(low + width + 1);
    int skip = 1 + (to - from) / FEW_POINTS;
    double weight = 0;
    for (int e = from; e < to; e += skip) {
      weight += skip * Math.min(coins.weight(e), target / FEW_POINTS);
    }
    // An odd stride does not mistake alternating scores for a lattice.
    int stride = (int) Math.max(1, weight / (1.3 * target));
    return Damper.ofPeople(factor, from, to, (stride - 1) | 1);
  }
}
