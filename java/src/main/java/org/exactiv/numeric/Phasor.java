package org.exactiv.numeric;

/**
 * A point that moves on the unit circle. Angles are in whole turns, so that reducing them is exact.
 * The point is held as its offset from 1, with an error of a few roundoffs of that offset.
 */
public final class Phasor {
  public static final double RADIANS = 2 * Math.PI;

  private static final int STEPS = 256;

  private static final double[] SINES = new double[STEPS];
  private static final double[] VERSINES = new double[STEPS];

  static {
    for (int k = 0; k <= STEPS / 2; k++) {
      double half = Math.sin(Math.PI * k / STEPS);
      double sine = Math.sin(RADIANS * Math.min(k, STEPS / 2 - k) / STEPS);
      double versine = k < STEPS / 8 ? 2 * half * half : 1 - Math.sin(RADIANS * (0.25 - k / 256.0));
      SINES[k] = sine;
      SINES[-k & (STEPS - 1)] = -sine;
      VERSINES[k] = versine;
      VERSINES[-k & (STEPS - 1)] = versine;
    }
  }

  /** The cosine less one. */
  public double dip;

  public double sin;

  public double cos() {
    return 1 + dip;
  }

  /** For fewer than 2⁴³ turns either way. */
  public void set(double turns) {
    double steps = turns * STEPS;
    double shifted = steps + Longs.ROUNDER;
    double whole = shifted - Longs.ROUNDER;
    int k = (int) Double.doubleToRawLongBits(shifted) & (STEPS - 1);
    double x = (steps - whole) * (RADIANS / STEPS);
    double square = x * x;
    double s = x - x * square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040)));
    double v = square * (0.5 - square * (1.0 / 24 - square * (1.0 / 720)));
    double cos = 1 - VERSINES[k];
    dip = -(VERSINES[k] + (cos * v + SINES[k] * s));
    sin = SINES[k] + (cos * s - SINES[k] * v);
  }

  /** The fraction j·x/period, reduced exactly to about [−½, ½] and then rounded. */
  public static double fraction(long j, long x, long period) {
    double length = Longs.toDouble(period);
    long whole = Longs.nearest(Longs.toDouble(j) * Longs.toDouble(x) / length);
    // The products may wrap around, but their difference is small and so is right.
    return Longs.toDouble(j * x - whole * period) / length;
  }
}
