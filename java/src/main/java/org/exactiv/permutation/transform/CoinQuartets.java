package org.exactiv.permutation.transform;

import org.exactiv.numeric.Phasor;

/**
 * Π(1 − π + π·z·w) over coins of one chance, each with its own z on the unit circle, at pairs of
 * conjugate w. Four coins make a polynomial in w whose even and odd parts serve both of a pair, for
 * a third of the operations that the coins take one by one. For one thread.
 */
final class CoinQuartets {
  /**
   * For each coin, the error in roundoffs of the bound on |ψ|. A quartet is off by under 80, and
   * the product of the others exceeds that bound at most e² times.
   */
  static final double ROUNDINGS = 160;

  /** The two parts of the constant, and of the terms in cos δ, cos 2δ, i·sin δ and i·sin 2δ. */
  private static final int FIELDS = 10;

  private final double chance;
  private final double[] terms;
  private final int quartets;

  CoinQuartets(double chance, int coins) {
    this.chance = chance;
    quartets = coins / 4;
    terms = new double[FIELDS * quartets];
  }

  /** Takes the z of as many of the first coins as make whole quartets, and returns that number. */
  int take(double[] re, double[] im) {
    double stay = 1 - chance;
    double none = stay * stay * stay * stay;
    double one = stay * stay * stay * chance;
    double two = stay * stay * chance * chance;
    double three = stay * chance * chance * chance;
    double four = chance * chance * chance * chance;
    for (int i = 0, at = 0; i < 4 * quartets; i += 4, at += FIELDS) {
      double leftRe = re[i] + re[i + 1];
      double leftIm = im[i] + im[i + 1];
      double rightRe = re[i + 2] + re[i + 3];
      double rightIm = im[i + 2] + im[i + 3];
      double firstRe = re[i] * re[i + 1] - im[i] * im[i + 1];
      double firstIm = re[i] * im[i + 1] + im[i] * re[i + 1];
      double lastRe = re[i + 2] * re[i + 3] - im[i + 2] * im[i + 3];
      double lastIm = re[i + 2] * im[i + 3] + im[i + 2] * re[i + 3];
      double sumRe = leftRe + rightRe;
      double sumIm = leftIm + rightIm;
      double allRe = firstRe * lastRe - firstIm * lastIm;
      double allIm = firstRe * lastIm + firstIm * lastRe;
      // Three of the four are all of them over the other, whose reciprocal is its conjugate.
      double threeRe = three * (allRe * sumRe + allIm * sumIm);
      double threeIm = three * (allIm * sumRe - allRe * sumIm);
      terms[at] = two * (firstRe + lastRe + (leftRe * rightRe - leftIm * rightIm));
      terms[at + 1] = two * (firstIm + lastIm + (leftRe * rightIm + leftIm * rightRe));
      terms[at + 2] = threeRe + one * sumRe;
      terms[at + 3] = threeIm + one * sumIm;
      terms[at + 4] = four * allRe + none;
      terms[at + 5] = four * allIm;
      terms[at + 6] = threeRe - one * sumRe;
      terms[at + 7] = threeIm - one * sumIm;
      terms[at + 8] = four * allRe - none;
      terms[at + 9] = four * allIm;
    }
    return 4 * quartets;
  }

  /**
   * Multiplies entry half + m by the product at w = exp(2πi·m/points), for each m within half of 0.
   * Left out is w to the power of half the coins.
   */
  void multiply(double[] re, double[] im, int half, int points) {
    Phasor phasor = new Phasor();
    for (int m = 0; m <= half; m++) {
      phasor.set((double) m / points);
      multiply(re, im, half + m, half - m, phasor.cos(), phasor.sin);
    }
  }

  private void multiply(double[] re, double[] im, int up, int down, double cos, double sin) {
    double cos2 = (cos - sin) * (cos + sin);
    double sin2 = 2 * cos * sin;
    double upRe = re[up];
    double upIm = im[up];
    double downRe = re[down];
    double downIm = im[down];
    for (int at = 0; at < FIELDS * quartets; at += FIELDS) {
      double evenRe = terms[at] + cos * terms[at + 2] + cos2 * terms[at + 4];
      double evenIm = terms[at + 1] + cos * terms[at + 3] + cos2 * terms[at + 5];
      double oddRe = sin * terms[at + 6] + sin2 * terms[at + 8];
      double oddIm = sin * terms[at + 7] + sin2 * terms[at + 9];
      double next = upRe * (evenRe - oddIm) - upIm * (evenIm + oddRe);
      upIm = upRe * (evenIm + oddRe) + upIm * (evenRe - oddIm);
      upRe = next;
      next = downRe * (evenRe + oddIm) - downIm * (evenIm - oddRe);
      downIm = downRe * (evenIm - oddRe) + downIm * (evenRe + oddIm);
      downRe = next;
    }
    re[up] = upRe;
    im[up] = upIm;
    re[down] = downRe;
    im[down] = downIm;
  }
}
