package org.exactiv.permutation.sieve;

import org.exactiv.permutation.transform.Frequencies;

/**
 * How much each cell of frequencies can add to a tail, so that the cells that add least can be left
 * out. Each run of frequencies is cut into cells of one width, which are graded in order.
 */
final class CellGrades {
  /** So many that a grade fits in a byte. */
  private static final int GRADES = 256;

  private static final double LOG_2 = Math.log(2);

  private final Frequencies frequencies;
  private final long width;
  private final InversionWeights weights;
  private final byte[] grades;
  private final int[] counts = new int[GRADES];
  private int graded;

  /** −log of the weight of the latest frequencies, and the last that it is used for. */
  private double lightness;

  private long lightUntil;

  CellGrades(Frequencies frequencies, long width, InversionWeights weights) {
    this.frequencies = frequencies;
    this.width = width;
    this.weights = weights;
    long cells = 0;
    for (int run = 0; run < frequencies.runs(); run++) {
      cells += (frequencies.to(run) - frequencies.from(run)) / width + 1;
    }
    grades = new byte[Math.toIntExact(cells)];
  }

  int cells() {
    return grades.length;
  }

  /** Grades the next cell, which starts at frequency j and in which −log |φ| is at least this. */
  void add(long j, double damping) {
    if (j > lightUntil) {
      // The weights fall slowly, so one serves the next sixteenth of the frequencies.
      lightness = -Math.log(weights.at(j));
      lightUntil = j + j / 16;
    }
    int grade = GradeCut.grade(damping + lightness, GRADES);
    grades[graded++] = (byte) grade;
    counts[grade]++;
  }

  /** The same for a cell in which |φ| is at most this. */
  void addBound(long j, double bound) {
    // log₂ x ≤ exponent + mantissa − 0.913, and a double's bits hold that sum.
    double bits = (double) Double.doubleToRawLongBits(bound) * 0x1p-52;
    add(j, (1023 - 0.087 - bits) * LOG_2);
  }

  /** Leaves out the highest grades that together stay within the allowance. */
  Sieve.Result sift(double allowance) {
    GradeCut cut =
        GradeCut.within(allowance, grade -> (double) counts[grade] * (double) width, 1, GRADES);
    Frequencies kept = new Frequencies(frequencies.period);
    for (int run = 0, cell = 0; run < frequencies.runs(); run++) {
      long last = frequencies.to(run);
      for (long j = frequencies.from(run); j <= last; j += width) {
        if (Byte.toUnsignedInt(grades[cell++]) < cut.least()) {
          kept.add(j, Math.min(last, j + width - 1));
        }
      }
    }
    return new Sieve.Result(kept, cut.error());
  }
}
