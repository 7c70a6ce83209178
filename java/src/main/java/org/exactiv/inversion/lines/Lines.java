package org.exactiv.inversion.lines;

import java.util.Arrays;
import org.exactiv.numeric.Buckets;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.Design;

/**
 * Each row is a line y − β·d, ranked against the others in its cell; ranks change only where two
 * lines cross. Rows with the same y and d are one line with a larger mass. Within a cell, lines are
 * numbered by dose and then by outcome, which is their order at β = −∞.
 */
public final class Lines {
  /** A bound on the rounding in y − β·d, and in a β that was itself calculated. */
  private static final double ROUNDING = 0x1p-50;

  private final Responses responses;
  private final int[] cellStart;
  private final int[] cellVisit;
  private final int[] rowStart;
  private final int[] rowUnit;
  private final double[] outcome;
  private final double[] dose;
  private final double largestOutcome;
  private final double largestDose;
  private final boolean untied;

  /** Cells are the design's blocks, or whole visits where the strata are pooled. */
  public Lines(Design design, Responses responses, boolean poolStrata) {
    this(responses, design.blockStart(), design.blockVisit(), design.rowUnit(), poolStrata);
  }

  /** Rows that are not a design's, each its own unit. Cell c holds start[c] until start[c + 1]. */
  public Lines(Responses responses, int[] start) {
    this(
        responses,
        start,
        new int[start.length - 1],
        Buckets.sequence(start[start.length - 1]),
        false);
  }

  private Lines(
      Responses responses, int[] blockStart, int[] blockVisit, int[] units, boolean poolStrata) {
    this.responses = responses;
    int rows = units.length;
    int[] order = Buckets.sequence(rows);
    double[] keys = responses.dose().values().clone();
    double[] lineOutcome = new double[rows];
    double[] lineDose = new double[rows];
    int[] lineStart = new int[rows + 1];
    int[] starts = new int[blockVisit.length + 1];
    int[] visits = new int[blockVisit.length];
    int lines = 0;
    int cells = 0;
    int block = 0;
    while (block < blockVisit.length) {
      int from = blockStart[block];
      visits[cells] = blockVisit[block++];
      while (poolStrata && block < blockVisit.length && blockVisit[block] == visits[cells]) {
        block++;
      }
      int to = blockStart[block];
      KeySort.sort(keys, order, from, to);
      while (from < to) {
        double sharedDose = keys[from];
        int end = endOfTies(responses.dose(), keys, from, to);
        for (int i = from; i < end; i++) {
          keys[i] = responses.outcome().values()[order[i]];
        }
        KeySort.sort(keys, order, from, end);
        for (; from < end; from = endOfTies(responses.outcome(), keys, from, end)) {
          lineOutcome[lines] = keys[from];
          lineDose[lines] = sharedDose;
          lineStart[lines++] = from;
        }
      }
      starts[++cells] = lines;
    }
    lineStart[lines] = rows;
    cellStart = Arrays.copyOf(starts, cells + 1);
    cellVisit = Arrays.copyOf(visits, cells);
    rowStart = lines == rows ? lineStart : Arrays.copyOf(lineStart, lines + 1);
    outcome = lines == rows ? lineOutcome : Arrays.copyOf(lineOutcome, lines);
    dose = lines == rows ? lineDose : Arrays.copyOf(lineDose, lines);
    for (int i = 0; i < rows; i++) {
      order[i] = units[order[i]];
    }
    rowUnit = order;
    untied = lines == rows;
    largestOutcome = responses.outcome().largest();
    largestDose = responses.dose().largest();
  }

  private Lines(Lines all, int[] kept) {
    responses = all.responses;
    cellVisit = all.cellVisit;
    largestOutcome = all.largestOutcome;
    largestDose = all.largestDose;
    untied = true;
    rowStart = Buckets.sequence(kept.length + 1);
    rowUnit = kept;
    outcome = new double[kept.length];
    dose = new double[kept.length];
    cellStart = new int[all.cellStart.length];
    int line = 0;
    for (int cell = 1; cell < cellStart.length; cell++) {
      for (; line < kept.length && kept[line] < all.cellStart[cell]; line++) {
        outcome[line] = all.outcome[kept[line]];
        dose[line] = all.dose[kept[line]];
      }
      cellStart[cell] = line;
    }
  }

  /** Some of these lines, in rising order. Each is one row, whose unit is its number here. */
  public Lines subset(int[] kept) {
    return new Lines(this, kept);
  }

  Responses responses() {
    return responses;
  }

  public int count() {
    return outcome.length;
  }

  public int cells() {
    return cellVisit.length;
  }

  /** The first line of a cell; for the cell after the last, the number of lines. */
  public int cellStart(int cell) {
    return cellStart[cell];
  }

  public int visit(int cell) {
    return cellVisit[cell];
  }

  /** The first row of a line. Its rows end where those of the next line start. */
  public int rowStart(int line) {
    return rowStart[line];
  }

  public int unit(int row) {
    return rowUnit[row];
  }

  public int mass(int line) {
    return untied ? 1 : rowStart[line + 1] - rowStart[line];
  }

  /** Whether every row is a line of its own. */
  public boolean isUntied() {
    return untied;
  }

  public int massOfCell(int cell) {
    return rowStart[cellStart[cell + 1]] - rowStart[cellStart[cell]];
  }

  /** The score of each line in an order: the mass below it less the mass above it. */
  public double[] scores(int[] order) {
    double[] scores = new double[count()];
    for (int cell = 0; cell < cells(); cell++) {
      double balance = -massOfCell(cell);
      for (int i = cellStart[cell]; i < cellStart[cell + 1]; i++) {
        int mass = mass(order[i]);
        scores[order[i]] = balance + mass;
        balance += 2.0 * mass;
      }
    }
    return scores;
  }

  public double outcome(int line) {
    return outcome[line];
  }

  public double dose(int line) {
    return dose[line];
  }

  double height(int line, double beta) {
    return outcome[line] - beta * dose[line];
  }

  /** Whether β is so large that every line is in its final order, or heights would overflow. */
  boolean isBeyondAllCrossings(double beta) {
    return !(Math.abs(beta) * Math.max(1, largestDose) < 1e300);
  }

  /** How far a line lies above another, with none of the digits lost to their common height. */
  double gap(int line, int other, double beta) {
    return (outcome[line] - outcome[other]) - beta * (dose[line] - dose[other]);
  }

  /** The largest {@link #gap} that is still a tie. */
  double gapTolerance(int line, int other, double beta) {
    double doseError = responses.dose().error(dose[line]) + responses.dose().error(dose[other]);
    return outcomeError(line, other)
        + ROUNDING * Math.abs(outcome[line] - outcome[other])
        + Math.abs(beta) * (doseError + ROUNDING * Math.abs(dose[line] - dose[other]));
  }

  /** Lines whose heights differ by more than the sum of these are in their true order. */
  double heightTolerance(int line, double beta) {
    return tolerance(outcome[line], dose[line], beta);
  }

  /** At least every line's {@link #heightTolerance}. */
  public double largestHeightTolerance(double beta) {
    return tolerance(largestOutcome, largestDose, beta);
  }

  /** The β at which two lines of different doses cross. */
  public double crossing(int line, int other) {
    double rise = outcome[line] - outcome[other];
    return Math.abs(rise) <= outcomeError(line, other) ? 0 : rise / (dose[line] - dose[other]);
  }

  /** How far the true {@link #crossing} may lie from the calculated one. */
  public double crossingError(int line, int other, double beta) {
    return gapTolerance(line, other, beta) / Math.abs(dose[line] - dose[other]);
  }

  private double outcomeError(int line, int other) {
    DecimalColumn scale = responses.outcome();
    return outcome[line] == outcome[other]
        ? 0
        : scale.error(outcome[line]) + scale.error(outcome[other]);
  }

  private double tolerance(double y, double d, double beta) {
    return responses.outcome().error(y)
        + 2 * ROUNDING * Math.abs(y)
        + Math.abs(beta) * (responses.dose().error(d) + 2 * ROUNDING * Math.abs(d));
  }

  private static int endOfTies(DecimalColumn scale, double[] sorted, int from, int to) {
    int end = from + 1;
    while (end < to && scale.ties(sorted[end - 1], sorted[end])) {
      end++;
    }
    return end;
  }
}
