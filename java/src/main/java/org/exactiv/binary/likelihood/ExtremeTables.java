package org.exactiv.binary.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.binary.likelihood.GroupDistribution.Chances;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The matrix R of 0 and 1 that marks the extreme tables, with a row for each group of failures and
 * a column for each group of successes. A row is a few runs of ones, and rows share most runs.
 */
final class ExtremeTables {
  /** Stands for a vector of zeros of any length. */
  private static final double[] ZERO = {};

  private final int columns;

  /** For each distinct run, the nodes that cover it in the tree of {@link #addChances}. */
  private final int[][] runs;

  /** For each row, the indices of its runs. */
  private final int[][] rows;

  /** Each row gives the columns at which it changes, the first being from 0 to 1. */
  ExtremeTables(List<int[]> changes, int columns) {
    this.columns = columns;
    List<int[]> distinct = new ArrayList<>();
    // By a run's first column and its length, one more than its index.
    int[][] numbers = new int[columns][0];
    rows = new int[changes.size()][];
    Arrays.setAll(rows, row -> number(changes.get(row), numbers, distinct));
    runs = distinct.toArray(new int[0][]);
  }

  private int[] number(int[] changes, int[][] numbers, List<int[]> distinct) {
    int[] row = new int[changes.length / 2];
    for (int i = 0; i < row.length; i++) {
      int from = changes[2 * i];
      int length = changes[2 * i + 1] - from;
      if (numbers[from].length <= length) {
        numbers[from] = Arrays.copyOf(numbers[from], Math.min(columns - from, 2 * length) + 1);
      }
      if (numbers[from][length] == 0) {
        distinct.add(cover(from, from + length));
        numbers[from][length] = distinct.size();
      }
      row[i] = numbers[from][length] - 1;
    }
    return row;
  }

  boolean isEmpty() {
    return runs.length == 0;
  }

  /** Adds weight × H₀ R H₁ᵀ to the sums, where each H has a row for each population. */
  void addChances(
      double weight, List<Chances> failures, List<Chances> successes, double[][] sums, Work work) {
    Terms terms = new Terms(successes.size());
    // A binary tree of partial sums of H₁ᵀ, in which node i is the sum of nodes 2i and 2i + 1.
    double[][] tree = new double[2 * columns][];
    Arrays.fill(tree, ZERO);
    for (int j = 0; j < successes.size(); j++) {
      setLeaves(tree, j, successes.size(), weight, successes.get(j));
    }
    for (int node = columns - 1; node > 0; node--) {
      tree[node] = terms.sum(tree, new int[] {2 * node, 2 * node + 1});
    }
    double[][] byRun = terms.sums(tree, runs);
    work.checkCancelled();
    double[][] byRow = terms.sums(byRun, rows);
    for (int population = 0; population < sums.length; population++) {
      work.checkCancelled();
      Chances chances = failures.get(population);
      terms.addTo(sums[population], byRow, chances.groups(), chances.probabilities());
    }
  }

  private void setLeaves(double[][] tree, int index, int count, double weight, Chances chances) {
    for (int i = 0; i < chances.groups().length; i++) {
      int leaf = columns + chances.groups()[i];
      if (tree[leaf].length == 0) {
        tree[leaf] = new double[count];
      }
      tree[leaf][index] = weight * chances.probabilities()[i];
    }
  }

  /** The fewest nodes whose leaves are the columns from `from` up to, but not including, `to`. */
  private int[] cover(int from, int to) {
    int[] nodes = new int[2 * Integer.SIZE];
    int count = 0;
    for (int low = columns + from, high = columns + to; low < high; low /= 2, high /= 2) {
      if (low % 2 == 1) {
        nodes[count++] = low++;
      }
      if (high % 2 == 1) {
        nodes[count++] = --high;
      }
    }
    return Arrays.copyOf(nodes, count);
  }

  /** Linear combinations of vectors of one length, taken four terms at a time. */
  private static final class Terms {
    private final int length;
    private final double[] factors = new double[4];
    private final int[] indices = new int[4];

    Terms(int length) {
      this.length = length;
    }

    double[][] sums(double[][] from, int[][] choices) {
      double[][] sums = new double[choices.length][];
      for (int i = 0; i < sums.length; i++) {
        sums[i] = sum(from, choices[i]);
      }
      return sums;
    }

    /** The result may be one of the terms, and must not be changed. */
    double[] sum(double[][] from, int[] chosen) {
      double[] only = ZERO;
      for (int index : chosen) {
        if (from[index].length > 0 && only.length > 0) {
          double[] sum = new double[length];
          addTo(sum, from, chosen, null);
          return sum;
        }
        only = from[index].length > 0 ? from[index] : only;
      }
      return only;
    }

    /** Without weights, each is 1. */
    void addTo(double[] sum, double[][] from, int[] chosen, double @Nullable [] weights) {
      int next = 0;
      while (next < chosen.length) {
        int count = 0;
        for (; count < 4 && next < chosen.length; next++) {
          if (from[chosen[next]].length > 0) {
            factors[count] = weights == null ? 1 : weights[next];
            indices[count++] = chosen[next];
          }
        }
        if (count > 0) {
          for (int idle = count; idle < 4; idle++) {
            factors[idle] = 0;
            indices[idle] = indices[0];
          }
          addFour(sum, from);
        }
      }
    }

    // Loading and storing the sum costs more than the arithmetic.
    private void addFour(double[] sum, double[][] from) {
      double f0 = factors[0];
      double f1 = factors[1];
      double f2 = factors[2];
      double f3 = factors[3];
      double[] v0 = from[indices[0]];
      double[] v1 = from[indices[1]];
      double[] v2 = from[indices[2]];
      double[] v3 = from[indices[3]];
      for (int j = 0; j < sum.length; j++) {
        sum[j] += (f0 * v0[j] + f1 * v1[j]) + (f2 * v2[j] + f3 * v3[j]);
      }
    }
  }
}
