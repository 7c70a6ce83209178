package org.exactiv.permutation.sieve;

import org.exactiv.numeric.Phasor;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.work.Work;

/**
 * The angles at which an FFT gives Σw·exp(iθx), and the cells between them. Between two angles a
 * distance h apart, that sum is within h²/8·Σw·x² of its chord.
 *
 * <p>Where only low frequencies are asked about, each weight is shared between the two nearest
 * multiples of a unit u. That moves exp(iθx) by at most (θu)²/8, and shortens the FFT u times.
 *
 * @param size the number of grid points in a whole turn
 * @param highest the greatest angle that is asked about
 */
record AngleGrid(int size, long unit, double highest) {
  private static final int LARGEST = 1 << 23;

  /** One that does not fit. */
  static final AngleGrid NONE = new AngleGrid(2 * LARGEST, 1, Math.PI);

  private static final int GRADES = 512;

  /** The largest θu, at which sharing the weights costs about 1% of them. */
  private static final double UNIT_ANGLE = 0.3;

  /** The first grid whose cells are at most this wide, or one that is too large. */
  static AngleGrid within(double cellAngle, double highest) {
    long unit = Math.max(1, (long) (UNIT_ANGLE / highest));
    long size =
        RealFft.sizeFor(Math.min(2.0 * LARGEST, Phasor.RADIANS / cellAngle / (double) unit));
    return new AngleGrid((int) size, unit, highest);
  }

  AngleGrid doubled() {
    return new AngleGrid(2 * size, unit, highest);
  }

  boolean fits() {
    return size <= LARGEST;
  }

  /** The distance from the chord, for each unit of Σw·x². */
  double slack() {
    double step = Phasor.RADIANS / (double) size / (double) unit;
    return step * step / 8;
  }

  /** The cells that reach the highest frequency, with one to spare for rounding. */
  int cells() {
    return (int) Math.min(size / 2.0, 2 + highest / Phasor.RADIANS * size * (double) unit);
  }

  /** The share of a weight that may be lost to the unit and to rounding. */
  double blur() {
    double angle = unit == 1 ? 0 : Phasor.RADIANS * cells() / size;
    return angle * angle / 8 + 1e-9;
  }

  /** Refuses unless the heap has room for it, its values and the cells' bounds. */
  RealFft fft() {
    Work.requireMemory(24.0 * size, "The exact distribution");
    return new RealFft(size);
  }

  void place(RealFft fft, double[] values, long point, double weight) {
    long below = Math.floorDiv(point, unit);
    double share = (double) (point - below * unit) / (double) unit;
    fft.add(values, below, (1 - share) * weight);
    fft.add(values, below + 1, share * weight);
  }

  /** In each cell, how far at least the real part of a transform lies below a ceiling. */
  double[] roomBelow(double ceiling, double[] transform) {
    double[] rooms = new double[cells()];
    for (int cell = 0; cell < rooms.length; cell++) {
      double peak = Math.max(RealFft.real(transform, cell), RealFft.real(transform, cell + 1));
      rooms[cell] = Math.max(0, ceiling - peak);
    }
    return rooms;
  }

  /** Leaves out what the allowance permits, given a lower bound on −log |φ| in each cell. */
  Sieve.Result sift(
      double[] dampings, Frequencies frequencies, InversionWeights inversion, double allowance) {
    double[] masses = new double[GRADES];
    forEachCell(
        frequencies,
        (cell, from, to) ->
            masses[GradeCut.grade(dampings[cell], GRADES)] +=
                inversion.at(from) * (to - from + 1.0));
    GradeCut cut = GradeCut.within(allowance, grade -> masses[grade], 0, GRADES);
    Frequencies kept = new Frequencies(frequencies.period);
    forEachCell(
        frequencies,
        (cell, from, to) -> {
          if (GradeCut.grade(dampings[cell], GRADES) < cut.least()) {
            kept.add(from, to);
          }
        });
    return new Sieve.Result(kept, cut.error());
  }

  /** Visits the frequencies that lie in one cell. */
  private interface CellVisitor {
    void visit(int cell, long from, long to);
  }

  private void forEachCell(Frequencies frequencies, CellVisitor visitor) {
    double width = (double) frequencies.period / size / (double) unit;
    for (int run = 0; run < frequencies.runs(); run++) {
      long from = frequencies.from(run);
      long last = frequencies.to(run);
      for (int cell = Math.min(cells() - 1, (int) ((double) from / width)); from <= last; cell++) {
        long to = Math.min(last, (long) ((cell + 1) * width));
        if (to >= from) {
          visitor.visit(cell, from, to);
          from = to + 1;
        }
      }
    }
  }
}
