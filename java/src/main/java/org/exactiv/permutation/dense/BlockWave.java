package org.exactiv.permutation.dense;

import org.exactiv.numeric.Phasor;

/**
 * exp(iθx) over a block of equally spaced frequencies, as its value at the first times a table that
 * serves every block. The table is in floats, so that a loop over it takes eight at a time.
 */
public final class BlockWave {
  /** The parts of exp(iθx) at each of a block's offsets θ, rounded once. */
  public final float[] cosines;

  public final float[] sines;

  private final long x;
  private final long period;

  /** For blocks of this many frequencies 2πj/period, in which j rises by the step. */
  public BlockWave(long x, long period, long step, int length) {
    this.x = x;
    this.period = period;
    cosines = new float[length];
    sines = new float[length];
    Phasor turn = new Phasor();
    moveTo(step, turn);
    double cos = 1;
    double sin = 0;
    for (int i = 0; i < length; i++) {
      cosines[i] = (float) cos;
      sines[i] = (float) sin;
      double next = cos * turn.cos() - sin * turn.sin;
      sin = cos * turn.sin + sin * turn.cos();
      cos = next;
    }
  }

  /** Sets the phasor to the value at frequency j. */
  public void moveTo(long j, Phasor phasor) {
    phasor.set(Phasor.fraction(j, x, period));
  }
}
