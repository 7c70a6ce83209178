package org.exactiv.permutation.sieve;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.Phasor;

/**
 * The units of the strata as coins, in groups whose bounds on −log |φ| add up. The bound is the
 * line of a {@link ModulusBound}, and a stratum's deficit is at least the sum of its parts'. A
 * group is a choice of places among the units, so it serves any scores.
 */
public final class CoinGroups {
  /** A larger stratum is dealt into several groups, each with scores from all of its range. */
  private static final int MOST_UNITS = 384;

  /** The share of a weight that sums in single precision may lose. */
  private static final double ROUNDING = 1e-4;

  /** A row of this many times the root of the points balances its set-up against its use. */
  private static final int ROW_FACTOR = 3;

  private final Group[] groups;

  /** For each stratum, its first group. */
  private final int[] first;

  /**
   * Every so many units from one on.
   *
   * @param weight each coin's variance times the line's slope
   * @param offset the line's, in the first group of a stratum
   */
  private record Group(int from, int stride, int units, double weight, double offset) {
    double score(double[] scores, int i) {
      return scores[from + i * stride];
    }

    double mean(double[] scores) {
      double sum = 0;
      for (int i = 0; i < units; i++) {
        sum += score(scores, i);
      }
      return sum / units;
    }

    double squares(double[] scores, double mean) {
      double sum = 0;
      for (int i = 0; i < units; i++) {
        sum += (score(scores, i) - mean) * (score(scores, i) - mean);
      }
      return sum;
    }
  }

  /** Stratum s draws draws[s] of the units start[s] until start[s + 1]. */
  public CoinGroups(int[] start, int[] draws) {
    List<Group> list = new ArrayList<>();
    first = new int[start.length];
    for (int s = 0; s < draws.length; s++) {
      int size = start[s + 1] - start[s];
      double share = (double) draws[s] / size;
      double variance = share * (1 - share);
      if (variance > 0) {
        double logCount = Hypergeometric.logBinomial(draws[s], size, share);
        ModulusBound.Line line = ModulusBound.Line.ofCoins(size * variance, logCount);
        double weight = line.slope() * variance;
        int parts = (size + MOST_UNITS - 1) / MOST_UNITS;
        // In the smallest strata, the offset takes all that the deficit gives.
        for (int part = 0; part < parts && weight * (size - Math.sqrt(size)) > line.offset(); ) {
          int units = (size - part + parts - 1) / parts;
          list.add(new Group(start[s] + part, parts, units, weight, part == 0 ? line.offset() : 0));
          part++;
        }
      }
      first[s + 1] = list.size();
    }
    groups = list.toArray(new Group[0]);
  }

  /** About the bound on −log |φ| where the phases are as good as random. */
  public double strength() {
    double strength = 0;
    for (Group group : groups) {
      strength += group.weight * (group.units - Math.sqrt(group.units)) - group.offset;
    }
    return strength;
  }

  /** A bound on −log |φ| at each of the frequencies 2πk/period, for k from 1 to the count. */
  public double[] dampings(double[] scores, double period, int count) {
    double[] dampings = new double[count];
    for (int group = 0; group < groups.length; group++) {
      damp(group, scores, 1 / period, 1 / period, dampings);
    }
    return dampings;
  }

  int count() {
    return groups.length;
  }

  int first(int stratum) {
    return first[stratum];
  }

  int units(int group) {
    return groups[group].units;
  }

  double weight(int group) {
    return groups[group].weight;
  }

  double totalWeight(int group) {
    return groups[group].weight * groups[group].units;
  }

  /** The standard deviation of the scores within groups. */
  double spread(double[] scores) {
    double squares = 0;
    double weight = 0;
    for (Group group : groups) {
      squares += group.weight * group.squares(scores, group.mean(scores));
      weight += group.weight * group.units;
    }
    return Math.sqrt(squares / weight);
  }

  /** Σ |Δq| over a group. */
  double distance(int index, double[] from, double[] to) {
    Group group = groups[index];
    double sum = 0;
    for (int i = 0; i < group.units; i++) {
      sum += Math.abs(group.score(to, i) - group.score(from, i));
    }
    return sum;
  }

  /**
   * Adds a group's bound to that of each cell, and returns the least of the totals. Between two
   * angles a distance h apart, Σw·exp(iθx) is within h²/8·Σw·x² of its chord.
   *
   * @param from the first cell's lower end, in turns for each unit of a score
   * @param width that of each cell, in the same unit
   */
  double damp(int index, double[] scores, double from, double width, double[] dampings) {
    Group group = groups[index];
    double mean = group.mean(scores);
    double step = Phasor.RADIANS * width;
    double room = group.units * (1 - ROUNDING) - step * step / 8 * group.squares(scores, mean);
    double[] moduli = moduli(group, scores, mean, from, width, dampings.length + 1);
    // No deficit is negative, and a whole stratum's |φ| is at most 1.
    double floor = group.stride == 1 ? 0 : -group.offset;
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < dampings.length; cell++) {
      double modulus = moduli[cell] > moduli[cell + 1] ? moduli[cell] : moduli[cell + 1];
      double damping = group.weight * (room - modulus) - group.offset;
      dampings[cell] += damping > floor ? damping : floor;
      least = dampings[cell] < least ? dampings[cell] : least;
    }
    return least;
  }

  // |Σ exp(iθx)| at equally spaced angles. They are laid out in rows, each a turn of the first.
  private static double[] moduli(
      Group group, double[] scores, double mean, double from, double width, int points) {
    int length = Math.min(points, ROW_FACTOR * (int) Math.sqrt(points));
    int rows = (points + length - 1) / length;
    float[][] re = new float[rows][length];
    float[][] im = new float[rows][length];
    float[] cosines = new float[length];
    float[] sines = new float[length];
    Phasor phasor = new Phasor();
    for (int i = 0; i < group.units; i++) {
      double x = group.score(scores, i) - mean;
      fillRow(phasor, width * x, cosines, sines);
      for (int row = 0; row < rows; row++) {
        phasor.set((from + width * row * length) * x);
        addTurned((float) phasor.cos(), (float) phasor.sin, cosines, sines, re[row], im[row]);
      }
    }
    double[] moduli = new double[points];
    for (int row = 0, point = 0; row < rows; row++) {
      for (int i = 0; i < length && point < points; i++) {
        moduli[point++] = Math.sqrt(re[row][i] * re[row][i] + im[row][i] * im[row][i]);
      }
    }
    return moduli;
  }

  private static void fillRow(Phasor phasor, double turns, float[] cosines, float[] sines) {
    phasor.set(turns);
    double cos = 1;
    double sin = 0;
    for (int i = 0; i < cosines.length; i++) {
      cosines[i] = (float) cos;
      sines[i] = (float) sin;
      double turned = cos * phasor.cos() - sin * phasor.sin;
      sin = cos * phasor.sin + sin * phasor.cos();
      cos = turned;
    }
  }

  private static void addTurned(
      float cos, float sin, float[] cosines, float[] sines, float[] re, float[] im) {
    for (int i = 0; i < re.length; i++) {
      re[i] += cos * cosines[i] - sin * sines[i];
    }
    for (int i = 0; i < im.length; i++) {
      im[i] += cos * sines[i] + sin * cosines[i];
    }
  }
}
