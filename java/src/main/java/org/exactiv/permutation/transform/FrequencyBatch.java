package org.exactiv.permutation.transform;

import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.BoundedValue;

/** Some ascending frequencies 2πj/period that one thread evaluates together, with scratch space. */
public final class FrequencyBatch {
  public static final int CAPACITY = 256;

  /** What a whole batch of steps from one frequency to the next can add to a rotation's error. */
  static final double STEP_ERROR = ScorePhases.STEP_ROUNDINGS * CAPACITY * BoundedValue.ROUNDOFF;

  /** Up to this angle, the Taylor polynomials below are exact to a roundoff. */
  private static final double SMALL_ANGLE = 0.25;

  final long period;
  final long[] indices;
  final double[] angles;

  /** The absolute error that each stratum may leave at each frequency. */
  final double[] tolerances;

  /** The parts of exp(iθx) − 1 at each frequency θ, after {@link #rotate}. */
  final double[] dips;

  final double[] sines;

  private double[][] rows = new double[0][];

  public FrequencyBatch(long period, long[] indices, double[] tolerances) {
    this.period = period;
    this.indices = indices;
    this.tolerances = tolerances;
    angles = new double[indices.length];
    dips = new double[indices.length];
    sines = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      angles[i] = Phasor.RADIANS * ((double) indices[i] / (double) period);
    }
  }

  public int size() {
    return indices.length;
  }

  /** At least this many scratch arrays of the batch's size, with anything in them. */
  double[][] rows(int count) {
    if (rows.length < count) {
      rows = new double[count][indices.length];
    }
    return rows;
  }

  /** The cosines for a score x, within {@link #STEP_ERROR}. Also fills the sines. */
  double[] cosines(long x) {
    rotate(x, true);
    double[] cosines = rows(1)[0];
    for (int i = 0; i < cosines.length; i++) {
      cosines[i] = 1 + dips[i];
    }
    return cosines;
  }

  /**
   * Fills the dips and sines for a score x.
   *
   * @param stepping whether each may come from its neighbour, with an error of {@link #STEP_ERROR}
   */
  void rotate(long x, boolean stepping) {
    double score = (double) x;
    int i = 0;
    for (; i < angles.length && Math.abs(angles[i] * score) <= SMALL_ANGLE; i++) {
      double angle = angles[i] * score;
      double s = angle * angle;
      double odd = 1.0 / 5040 - s * (1.0 / 362880 - s * (1.0 / 39916800));
      double even = 1.0 / 40320 - s * (1.0 / 3628800 - s * (1.0 / 479001600));
      sines[i] = angle - angle * s * (1.0 / 6 - s * (1.0 / 120 - s * odd));
      dips[i] = -s * (0.5 - s * (1.0 / 24 - s * (1.0 / 720 - s * even)));
    }
    Phasor phasor = new Phasor();
    if (stepping && i < angles.length) {
      phasor.set(Phasor.fraction(1, x, period));
    }
    double stepCos = phasor.cos();
    double stepSin = phasor.sin;
    while (i < angles.length) {
      phasor.set(Phasor.fraction(indices[i], x, period));
      dips[i] = phasor.dip;
      sines[i] = phasor.sin;
      double cos = phasor.cos();
      double sin = phasor.sin;
      for (i++; stepping && i < angles.length && indices[i] == indices[i - 1] + 1; i++) {
        double turned = cos * stepCos - sin * stepSin;
        sin = cos * stepSin + sin * stepCos;
        cos = turned;
        dips[i] = cos - 1;
        sines[i] = sin;
      }
    }
  }
}
