package org.exactiv.permutation.transform;

import org.exactiv.numeric.ComplexArrays;
import org.exactiv.numeric.Phasor;

/** exp(iθx) for some whole numbers x, at one θ = 2πj/period after another. For one thread. */
final class ScorePhases {
  /** Each step from a frequency to the next may add so many roundoffs. */
  static final int STEP_ROUNDINGS = 16;

  private static final int MOST_STEPS = 16;

  final double[] cosines;
  final double[] sines;

  private final long[] scores;
  private final long period;
  private final boolean stepping;
  private double[] stepCosines = {};
  private double[] stepSines = {};
  private long latest = Long.MIN_VALUE;
  private int steps;

  /** If stepping, each may be turned on from that of the frequency before. */
  ScorePhases(long[] scores, long period, boolean stepping) {
    this.scores = scores;
    this.period = period;
    this.stepping = stepping;
    cosines = new double[scores.length];
    sines = new double[scores.length];
  }

  void moveTo(long j) {
    if (stepping && j == latest + 1 && steps < MOST_STEPS) {
      if (stepCosines.length < scores.length) {
        // At the first frequency, the phases are the steps.
        stepCosines = cosines.clone();
        stepSines = sines.clone();
        if (latest != 1) {
          fill(1, scores, period, stepCosines, stepSines);
        }
      }
      ComplexArrays.multiply(cosines, sines, stepCosines, stepSines);
      steps++;
    } else {
      fill(j, scores, period, cosines, sines);
      steps = 0;
    }
    latest = j;
  }

  /** One angle, from −π to π. It takes no error from the steps. */
  double radians(int i) {
    return Phasor.RADIANS * Phasor.fraction(latest, scores[i], period);
  }

  /** What the steps may have added to the error of each, in roundoffs. */
  int roundings() {
    return STEP_ROUNDINGS * steps;
  }

  /** Writes the two parts for each score at frequency j, with no steps. */
  static void fill(long j, long[] scores, long period, double[] re, double[] im) {
    Phasor phasor = new Phasor();
    // In a loop of their own, the divisions overlap.
    for (int i = 0; i < scores.length; i++) {
      re[i] = Phasor.fraction(j, scores[i], period);
    }
    for (int i = 0; i < scores.length; i++) {
      phasor.set(re[i]);
      re[i] = phasor.cos();
      im[i] = phasor.sin;
    }
  }
}
