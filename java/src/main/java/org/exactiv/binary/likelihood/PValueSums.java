package org.exactiv.binary.likelihood;

import java.util.Arrays;
import java.util.List;
import org.exactiv.binary.likelihood.GroupDistribution.Chances;
import org.exactiv.work.Work;

/** The p-values, as summed so far, of chosen populations of the failures and of the successes. */
final class PValueSums {
  /** Populations of the successes are taken up to this many at a time, to stay in the cache. */
  private static final int WIDEST = 192;

  /** Any fewer would leave the vector loops too short. */
  private static final int NARROWEST = 48;

  private final int width;

  /** The chosen populations, in rising order. */
  final int[] failures;

  final int[] successes;

  /** By chunk, population of the failures, and population of the successes within the chunk. */
  private final double[][][] sums;

  private double greatest;
  private double neglected;

  PValueSums(int[] failures, int[] successes) {
    this.failures = failures;
    this.successes = successes;
    // An even number keeps two threads busy. The rounding must not depend on the threads.
    int chunks = 2 * (1 + (successes.length - 1) / (2 * WIDEST));
    width = Math.max(NARROWEST, 1 + (successes.length - 1) / chunks);
    sums = new double[(successes.length + width - 1) / width][][];
    Arrays.setAll(
        sums, i -> new double[failures.length][Math.min(width, successes.length - i * width)]);
  }

  /** P(k) H₀ R H₁ᵀ for one k, with the chances of each chosen population. */
  record Term(double weight, List<Chances> rows, ExtremeTables extreme, List<Chances> columns) {}

  void add(List<Term> terms, Work work) {
    List<Term> some = terms.stream().filter(term -> !term.extreme.isEmpty()).toList();
    if (some.isEmpty()) {
      return;
    }
    List<Double> maxima =
        work.map(
            sums.length,
            chunk -> {
              int end = Math.min(successes.length, (chunk + 1) * width);
              for (Term term : some) {
                List<Chances> columns = term.columns.subList(chunk * width, end);
                term.extreme.addChances(term.weight, term.rows, columns, sums[chunk], work);
              }
              double most = 0;
              for (double[] row : sums[chunk]) {
                most = greatest(row, most);
              }
              return most;
            });
    maxima.forEach(most -> greatest = Math.max(greatest, most));
  }

  /** The same sums for the populations at these positions. */
  PValueSums restrictedTo(int[] rows, int[] columns) {
    PValueSums kept =
        new PValueSums(
            Arrays.stream(rows).map(row -> failures[row]).toArray(),
            Arrays.stream(columns).map(column -> successes[column]).toArray());
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < columns.length; column++) {
        kept.sums[column / kept.width][row][column % kept.width] = get(rows[row], columns[column]);
      }
    }
    kept.greatest = greatest;
    kept.neglected = neglected;
    return kept;
  }

  /** Records that every sum may lack this much more. */
  void neglect(double chance) {
    neglected += chance;
  }

  double neglected() {
    return neglected;
  }

  /** By position among the chosen populations. */
  double get(int row, int column) {
    return sums[column / width][row][column % width];
  }

  double greatest() {
    return greatest;
  }

  private static double greatest(double[] values, double least) {
    double greatest = least;
    for (double value : values) {
      if (value > greatest) {
        greatest = value;
      }
    }
    return greatest;
  }
}
