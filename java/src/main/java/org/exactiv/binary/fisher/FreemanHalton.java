package org.exactiv.binary.fisher;

import org.exactiv.numeric.Hypergeometric;

/**
 * The Freeman–Halton test of 2 × 4 tables that share a control row. Not thread-safe.
 *
 * <p>Given the control row's total over the first two columns, the first pair of columns and the
 * second are independent hypergeometrics. Each pair's weights are listed in falling order, and one
 * merge of the two lists sums the tables on either side of the observed one. Weights are relative
 * to the mode, and come from ratios of neighbours, so ties are judged to about 1e-14.
 */
public final class FreemanHalton {
  /** A bound on the rounding error of 1 − (mass of the more probable tables). */
  static final double ROUNDING = 1e-11;

  /** Below this, that difference has too few digits and the tail is summed instead. */
  private static final double SMALL_P = 1e-2;

  /** Tables that weigh less than this do not change the tail's sum. */
  private static final double NEGLIGIBLE = 1e-16;

  private final int[] control;
  private final double controlShare;
  private final double logNormalizer;
  private final int[] margins = new int[4];
  private final Column[] columns = {new Column(), new Column(), new Column(), new Column()};
  private final Pair first = new Pair(0);
  private final Pair second = new Pair(2);

  public FreemanHalton(TwoByFour table) {
    control = table.control().cells();
    controlShare = (double) table.control().size() / table.size();
    logNormalizer = Hypergeometric.logBinomial(table.control().size(), table.size(), controlShare);
  }

  /**
   * The p-value if it reaches the cutoff, and otherwise some number below the cutoff. The table's
   * own probability must not underflow.
   */
  public double pValue(int[] treated, double cutoff) {
    double logObserved = -logNormalizer;
    for (int j = 0; j < 4; j++) {
      margins[j] = control[j] + treated[j];
      logObserved += Hypergeometric.logBinomial(control[j], margins[j], controlShare);
    }
    double observed = Math.exp(logObserved);
    double enough = (1 - cutoff + ROUNDING) / observed;

    int[] mode = control.clone();
    double peak = 1;
    while (true) {
      int to = bestToFill(mode, 0, 3);
      int from = bestToDrain(mode, 0, 3);
      double gain = fill(mode, to) * drain(mode, from);
      if (gain <= 1 + 1e-14) {
        break;
      }
      mode[to]++;
      mode[from]--;
      peak *= gain;
      if (peak > Hypergeometric.TIE && peak > enough) {
        return 0;
      }
    }
    if (cutoff > ROUNDING || observed > ROUNDING) {
      double p = 1 - observed * sum(mode, peak, false, enough);
      if (p >= SMALL_P || p < cutoff - ROUNDING) {
        return p;
      }
    }
    return observed * sum(mode, peak, true, Double.POSITIVE_INFINITY);
  }

  /** The weight of the tail, or else of the more probable tables; stops once it passes enough. */
  private double sum(int[] mode, double peak, boolean tail, double enough) {
    double floor = (tail ? NEGLIGIBLE : Hypergeometric.TIE) / peak;
    if (floor >= 1) {
      return 0;
    }
    // A common factor for each control cancels. This one puts every column's peak at the mode.
    double odds = 1 / fill(mode, bestToFill(mode, 0, 3));
    for (int j = 0; j < 4; j++) {
      columns[j].tabulate(margins[j], mode[j], odds, floor);
    }
    double limit = Hypergeometric.TIE / peak;
    double sum = peak * sumGivenPairTotals(mode, floor, limit, tail);
    for (int gaining = 0; gaining <= 2; gaining += 2) {
      int[] row = mode.clone();
      while (sum <= enough) {
        // The best single move leads from the mode at one total to the mode at the next.
        int to = bestToFill(row, gaining, gaining + 1);
        int from = bestToDrain(row, 2 - gaining, 3 - gaining);
        row[to]++;
        row[from]--;
        if (first.weight(row) * second.weight(row) <= floor) {
          break;
        }
        sum += peak * sumGivenPairTotals(row, floor, limit, tail);
      }
    }
    return sum;
  }

  private double sumGivenPairTotals(int[] mode, double floor, double limit, boolean tail) {
    first.list(mode, floor / second.weight(mode));
    second.list(mode, floor / first.weight(mode));
    if (tail) {
      first.accumulateFromEnd();
    }
    double[] weights = first.weights;
    double sum = 0;
    int heavier = first.length;
    for (int i = 0; i < second.length; i++) {
      double factor = second.weights[i];
      while (heavier > 0 && weights[heavier - 1] * factor <= limit) {
        heavier--;
      }
      sum += factor * first.sums[heavier];
    }
    return sum;
  }

  private double fill(int[] row, int column) {
    return (margins[column] - row[column]) / (row[column] + 1.0);
  }

  private double drain(int[] row, int column) {
    return row[column] / (margins[column] - row[column] + 1.0);
  }

  private int bestToFill(int[] row, int from, int to) {
    int best = from;
    for (int j = from + 1; j <= to; j++) {
      best = fill(row, j) > fill(row, best) ? j : best;
    }
    return best;
  }

  private int bestToDrain(int[] row, int from, int to) {
    int best = from;
    for (int j = from + 1; j <= to; j++) {
      best = drain(row, j) > drain(row, best) ? j : best;
    }
    return best;
  }

  /** The weights of one column's counts in the control row, and a 0 beyond each end. */
  private static final class Column {
    private double[] weights = new double[64];

    /** A count plus this is its place. */
    private int offset;

    /** The mode has the weight 1, and the ends are where the weights fall to the floor. */
    void tabulate(int margin, int mode, double odds, double floor) {
      while (!fits(margin, mode, odds, floor)) {
        weights = new double[2 * weights.length];
      }
    }

    private boolean fits(int margin, int mode, double odds, double floor) {
      int middle = weights.length / 2;
      offset = middle - mode;
      weights[middle] = 1;
      int up = middle;
      for (; weights[up] > 0 && up + 1 < weights.length; up++) {
        int count = up - offset;
        double next = weights[up] * (odds * (margin - count) / (count + 1));
        weights[up + 1] = next > floor ? next : 0;
      }
      int down = middle;
      for (; weights[down] > 0 && down > 0; down--) {
        int count = down - offset;
        double next = weights[down] * (count / (odds * (margin - count + 1)));
        weights[down - 1] = next > floor ? next : 0;
      }
      return weights[up] == 0 && weights[down] == 0;
    }
  }

  /** Two neighbouring columns with a fixed total in the control row. */
  private final class Pair {
    private final int column;
    private double[] weights = {};

    /** The total of the weights before each, or after {@link #accumulateFromEnd} from each on. */
    private double[] sums = {};

    private int length;

    Pair(int column) {
      this.column = column;
    }

    double weight(int[] row) {
      Column left = columns[column];
      Column right = columns[column + 1];
      return left.weights[row[column] + left.offset]
          * right.weights[row[column + 1] + right.offset];
    }

    /** Lists, in falling order, the weights that exceed the floor. */
    void list(int[] mode, double floor) {
      double[] left = columns[column].weights;
      double[] right = columns[column + 1].weights;
      if (weights.length < left.length) {
        weights = new double[left.length];
        sums = new double[left.length + 1];
      }
      double[] list = weights;
      double[] totals = sums;
      int above = mode[column] + columns[column].offset;
      int below = above - 1;
      int both = above + mode[column + 1] + columns[column + 1].offset;
      double up = left[above] * right[both - above];
      double down = left[below] * right[both - below];
      double total = 0;
      int count = 0;
      totals[0] = 0;
      while (true) {
        double next = up >= down ? up : down;
        if (next <= floor) {
          break;
        }
        if (up >= down) {
          above++;
          up = left[above] * right[both - above];
        } else {
          below--;
          down = left[below] * right[both - below];
        }
        total += next;
        list[count++] = next;
        totals[count] = total;
      }
      length = count;
    }

    void accumulateFromEnd() {
      double sum = 0;
      sums[length] = 0;
      for (int i = length - 1; i >= 0; i--) {
        sum += weights[i];
        sums[i] = sum;
      }
    }
  }
}
