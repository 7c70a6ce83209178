package org.exactiv.binary.fisher;

import org.exactiv.numeric.LogBinomials;

/**
 * Rules out 2 × 4 tables whose Freeman–Halton p-value is provably below a threshold, in constant
 * time. It only spares work: whatever passes is tested exactly.
 *
 * <p>Let g be concave with curvature at least 1/v, and let D = max g − g. Away from the peak √D
 * rises by at least 1/√(2v) a step, so the terms exp(−D) with D ≥ t lie, on each side, under those
 * of a Gaussian curve that starts at exp(−t). By the trapezoid rule these sum to at most the
 * curve's integral, half the first term, and an eighth of the steepest slope, √(2D/v) exp(−D). As
 * 2√D ≤ 1 + D, both sides come to at most √(2πv) Q(½, t) + Q(1, t) + Q(2, t) / √(32v), where Q(a,
 * ·) is the upper tail of Gamma(a).
 *
 * <p>A table's log probability is such a function within the first pair of columns, within the
 * second, and between the pairs. Shapes of gammas add, so multiplying out the three gives p ≤ P
 * exp(T) Σ cₐ Q(a, T), where P is the table's probability and T is at least its log's distance from
 * the maximum. The ratio of this bound to p tends to 1 as the margins grow.
 */
public final class PValueBound {
  /** The share of the threshold set aside for tables in which some column is far from its mean. */
  private static final double STRAY_SHARE = 0.01;

  /** Covers rounding in the table of factorials, and the test's tolerance for ties. */
  private static final double LOG_SLACK = 1e-4;

  private static final double GAMMA_THREE_HALVES = Math.sqrt(Math.PI) / 2;

  /** The width √(2πv) times 1/√(32v). */
  private static final double SLOPE_TERM = Math.sqrt(Math.PI) / 4;

  private final LogBinomials logs;
  private final int[] control;
  private final int treatedSize;
  private final double controlShare;
  private final double logOdds;
  private final double logAssignments;
  private final double strayExponent;
  private final double logTarget;
  private final double logFloor;

  public PValueBound(TwoByFour table, LogBinomials logs, double threshold) {
    this.logs = logs;
    control = table.control().cells();
    treatedSize = table.treated().size();
    controlShare = (double) table.control().size() / table.size();
    logOdds = Math.log((double) table.control().size() / table.treated().size());
    logAssignments = logs.split(table.control().size(), table.treated().size());
    strayExponent = Math.log(4 / STRAY_SHARE) - Math.log(threshold);
    logTarget = Math.log(threshold * (1 - STRAY_SHARE)) - LOG_SLACK;

    // There are at most N³ tables. No log probability exceeds 0, nor its interpolation 2.
    Row treated = table.treated();
    double[] variances = {
      variance(control[0] + treated.d0y0() + treated.takers()),
      variance(control[1] + treated.d0y1() + treated.takers()),
      variance(control[2] + treated.d1y0()),
      variance(control[3] + treated.d1y1())
    };
    logFloor = raised(logTarget - 3 * Math.log(table.size() + 1.0), 2, variances);
  }

  /** No hypothesis whose table has a lower log probability reaches the threshold. */
  public double logFloor() {
    return logFloor;
  }

  /**
   * A higher floor, for the hypotheses whose treated rows lie between these two, cell by cell. A
   * binomial's greatest chance only falls as it grows, so the least row bounds T.
   */
  public double logFloor(int[] least, int[] most) {
    double logPeak = -logAssignments;
    double[] variances = new double[4];
    int missing = treatedSize;
    for (int j = 0; j < 4; j++) {
      int margin = control[j] + least[j];
      logPeak += logPeakOfColumn(j, margin) + 1 / (8 * variance(margin));
      variances[j] = variance(control[j] + most[j]);
      missing -= least[j];
    }
    logPeak += LOG_SLACK - missing * Math.log1p(-controlShare);
    return raised(logFloor, logPeak, variances);
  }

  /** Under a bound on the peak, each floor bounds T and thereby gives a higher floor. */
  private double raised(double first, double logPeak, double[] variances) {
    double floor = first;
    for (int round = 0; round < 3 && floor < logPeak; round++) {
      double multiplier =
          multiplier(logPeak - floor, variances[0], variances[1], variances[2], variances[3]);
      floor = Math.max(floor, logTarget - Math.log(multiplier));
    }
    return floor;
  }

  /** A little more than the probability of the table with this treated row, or of any that ties. */
  double level(int[] treated) {
    double log = LOG_SLACK - logAssignments;
    for (int j = 0; j < 4; j++) {
      log += logs.split(control[j], treated[j]);
    }
    return Math.exp(log);
  }

  /** False only if the table with this treated row has a p-value below the threshold. */
  public boolean passes(int[] treated) {
    double v0 = variance(control[0] + treated[0]);
    double v1 = variance(control[1] + treated[1]);
    double v2 = variance(control[2] + treated[2]);
    double v3 = variance(control[3] + treated[3]);
    // Between two integers, a function of curvature 1/v rises at most 1/(8v) above its chord.
    double depth = (1 / v0 + 1 / v1 + 1 / v2 + 1 / v3) / 8;
    double logProbability = -logAssignments;
    for (int j = 0; j < 4; j++) {
      double observed = logs.split(control[j], treated[j]);
      depth += logPeakOfColumn(j, control[j] + treated[j]) - observed;
      logProbability += observed;
    }
    return multiplier(depth, v0, v1, v2, v3) >= Math.exp(logTarget - logProbability);
  }

  /** Each column is maximised alone, with a Lagrange multiplier for the row's total. */
  private double logPeakOfColumn(int column, int margin) {
    int mode = Math.min(margin, (int) ((margin + 1) * controlShare));
    return logs.split(mode, margin - mode) + (mode - control[column]) * logOdds;
  }

  /**
   * The reciprocal of the least curvature of log C(margin, x), over the counts x in the smaller arm
   * that Bernstein's inequality does not make stray. It rises with the margin.
   */
  private double variance(int margin) {
    double mean = margin * Math.min(controlShare, 1 - controlShare);
    double spread = margin * controlShare * (1 - controlShare);
    double third = strayExponent / 3;
    double reach = mean + third + Math.sqrt(third * third + 2 * spread * strayExponent);
    double count = Math.min(margin / 2.0, reach);
    return (count + 0.5) * (margin - count + 0.5) / (margin + 1);
  }

  /** The bound divided by P. */
  private static double multiplier(double depth, double v0, double v1, double v2, double v3) {
    // Each factor is w x + x² + b x⁴, in which x stands for half a unit of shape.
    double w1 = width(v0, v1);
    double w2 = width(v2, v3);
    double w3 = width(v0 + v1, v2 + v3);
    double b1 = SLOPE_TERM / w1;
    double b2 = SLOPE_TERM / w2;
    double b3 = SLOPE_TERM / w3;
    double x2 = w1 * w2;
    double x3 = w1 + w2;
    double x5 = w1 * b2 + b1 * w2;
    double x6 = b1 + b2;
    double x8 = b1 * b2;
    // qₙ is exp(T) Q(n / 2, T). Jensen's inequality bounds the first, and the rest follow exactly.
    double half = depth * Math.sqrt(depth) / (1.5 * GAMMA_THREE_HALVES);
    double whole = depth * depth / 2;
    double q3 = Math.sqrt(depth + 1) / GAMMA_THREE_HALVES;
    double q4 = 1 + depth;
    double q5 = q3 + half;
    double q6 = q4 + whole;
    half *= depth * (1 / 2.5);
    whole *= depth * (1 / 3.0);
    double q7 = q5 + half;
    double q8 = q6 + whole;
    half *= depth * (1 / 3.5);
    whole *= depth * (1 / 4.0);
    double q9 = q7 + half;
    double q10 = q8 + whole;
    double q12 = q10 + whole * depth * (1 / 5.0);
    return w3 * (x2 * q3 + x3 * q4 + q5 + x5 * q6 + x6 * q7 + x8 * q9)
        + (x2 * q4 + x3 * q5 + q6 + x5 * q7 + x6 * q8 + x8 * q10)
        + b3 * (x2 * q6 + x3 * q7 + q8 + x5 * q9 + x6 * q10 + x8 * q12);
  }

  private static double width(double one, double other) {
    return Math.sqrt(2 * Math.PI * one * other / (one + other));
  }
}
