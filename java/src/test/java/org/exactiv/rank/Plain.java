package org.exactiv.rank;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.exactiv.rank.Sample.Beta;
import org.exactiv.rank.Sample.Row;

/** The definitions, written as plainly as they can be. */
final class Plain {
  private Plain() {}

  /** The rows less the means of their stratum and visit, all scaled by one whole number. */
  static List<Row> aligned(Sample sample) {
    List<Row> rows = sample.informativeRows();
    long scale = 1;
    for (Row row : rows) {
      scale = ArithmeticUtils.lcm(scale, block(sample, rows, row).size());
    }
    List<Row> aligned = new ArrayList<>();
    for (Row row : rows) {
      List<Row> block = block(sample, rows, row);
      long share = scale / block.size();
      aligned.add(
          new Row(
              row.person(),
              row.unit(),
              row.visit(),
              scale * row.dose() - share * block.stream().mapToLong(Row::dose).sum(),
              scale * row.outcome() - share * block.stream().mapToLong(Row::outcome).sum(),
              true));
    }
    return aligned;
  }

  /** By unit and visit: how many others each row lies above, less how many it lies below. */
  static double[][] ranks(Sample sample, List<Row> rows, boolean pooled, Beta beta) {
    double[][] scores = new double[sample.assigned().length][sample.visits()];
    for (Row row : rows) {
      for (Row other : rows) {
        if (pooled ? other.visit() == row.visit() : shareBlock(sample, row, other)) {
          scores[row.unit()][row.visit()] +=
              Long.signum(
                  (row.outcome() - other.outcome()) * beta.bottom()
                      - beta.top() * (row.dose() - other.dose()));
        }
      }
    }
    return scores;
  }

  /** By unit and visit: y − β·d less the mean of its stratum and visit. */
  static double[][] means(Sample sample, double beta) {
    double[][] scores = new double[sample.assigned().length][sample.visits()];
    List<Row> rows = sample.informativeRows();
    for (Row row : rows) {
      List<Row> block = block(sample, rows, row);
      for (Row other : block) {
        scores[row.unit()][row.visit()] +=
            (row.outcome() - other.outcome() - beta * (row.dose() - other.dose())) / block.size();
      }
    }
    return scores;
  }

  static double[] totals(double[][] scores, double[] weights) {
    double[] totals = new double[scores.length];
    for (int unit = 0; unit < totals.length; unit++) {
      totals[unit] = dot(scores[unit], weights);
    }
    return totals;
  }

  static double dot(double[] first, double[] second) {
    return MatrixUtils.createRealVector(first).dotProduct(MatrixUtils.createRealVector(second));
  }

  /** Every way to deal each stratum's assignments to its units. */
  static List<double[]> assignments(Sample sample) {
    List<double[]> all = new ArrayList<>();
    deal(sample, sample.assigned().clone(), 0, all);
    return all;
  }

  /** The p-value of a statistic over the assignments. Values within 1e-9 tie. */
  static double probability(
      Sample sample,
      List<double[]> all,
      ToDoubleFunction<double[]> statistic,
      Alternative alternative) {
    double observed = statistic.applyAsDouble(sample.assigned());
    double atLeast = 0;
    double atMost = 0;
    for (double[] assigned : all) {
      double value = statistic.applyAsDouble(assigned);
      atLeast += value >= observed - 1e-9 ? 1 : 0;
      atMost += value <= observed + 1e-9 ? 1 : 0;
    }
    return switch (alternative) {
      case GREATER -> atLeast / all.size();
      case LESS -> atMost / all.size();
      case TWO_SIDED -> Math.min(1, 2 * Math.min(atLeast, atMost) / all.size());
    };
  }

  /** The difference in means over its Neyman standard error, the strata weighted by size. */
  static double studentized(Sample sample, double[] totals, double[] assigned) {
    double difference = 0;
    double variance = 0;
    for (int stratum = 0; stratum < sample.strata(); stratum++) {
      List<Integer> units = sample.unitsOf(stratum);
      for (int arm = 0; arm < 2 && sample.isMixed(stratum); arm++) {
        int which = arm;
        double[] values =
            units.stream().filter(u -> assigned[u] == which).mapToDouble(u -> totals[u]).toArray();
        difference += (2 * arm - 1) * units.size() * StatUtils.mean(values);
        variance += units.size() * units.size() * StatUtils.variance(values) / values.length;
      }
    }
    return Math.abs(difference) < 1e-9
        ? 0
        : difference / Math.sqrt(variance < 1e-18 ? 0 : variance);
  }

  /** The covariance of the visits' statistics over all assignments. */
  static RealMatrix covariance(double[][] scores, List<double[]> all) {
    RealMatrix sum = MatrixUtils.createRealMatrix(scores[0].length, scores[0].length);
    for (double[] assigned : all) {
      RealVector statistics = statistics(scores, assigned);
      sum = sum.add(statistics.outerProduct(statistics));
    }
    return sum.scalarMultiply(1.0 / all.size());
  }

  static RealVector statistics(double[][] scores, double[] assigned) {
    return MatrixUtils.createRealMatrix(scores).preMultiply(MatrixUtils.createRealVector(assigned));
  }

  static RealMatrix pseudoInverse(RealMatrix matrix) {
    SingularValueDecomposition parts = new SingularValueDecomposition(matrix);
    RealMatrix inverse = matrix.scalarMultiply(0);
    for (int k = 0; k < matrix.getRowDimension(); k++) {
      if (parts.getSingularValues()[k] > 1e-9) {
        RealVector axis = parts.getV().getColumnVector(k);
        inverse =
            inverse.add(axis.outerProduct(axis).scalarMultiply(1 / parts.getSingularValues()[k]));
      }
    }
    return inverse;
  }

  /** The deviate under Wei–Johnson weights, and 0 where it has no variance. */
  static double weiJohnson(
      Sample sample, double[][] scores, RealMatrix inverse, double[] assigned) {
    double[] pairs = new double[sample.visits()];
    List<Row> rows = sample.informativeRows();
    for (Row row : rows) {
      for (Row other : rows) {
        if (shareBlock(sample, row, other) && assigned[row.unit()] > assigned[other.unit()]) {
          pairs[row.visit()]++;
        }
      }
    }
    double[] weights = inverse.operate(pairs);
    double variance = dot(weights, pairs);
    return variance < 1e-12
        ? 0
        : dot(weights, statistics(scores, assigned).toArray()) / Math.sqrt(variance);
  }

  private static void deal(Sample sample, double[] dealt, int unit, List<double[]> all) {
    if (unit == dealt.length) {
      all.add(dealt);
      return;
    }
    List<Double> tried = new ArrayList<>();
    for (int other = unit; other < dealt.length; other++) {
      if (sample.unitStratum()[other] == sample.unitStratum()[unit]
          && !tried.contains(dealt[other])) {
        tried.add(dealt[other]);
        double[] next = dealt.clone();
        next[unit] = dealt[other];
        next[other] = dealt[unit];
        deal(sample, next, unit + 1, all);
      }
    }
  }

  private static List<Row> block(Sample sample, List<Row> rows, Row row) {
    return rows.stream().filter(other -> shareBlock(sample, row, other)).toList();
  }

  private static boolean shareBlock(Sample sample, Row row, Row other) {
    return row.visit() == other.visit()
        && sample.unitStratum()[row.unit()] == sample.unitStratum()[other.unit()];
  }
}
