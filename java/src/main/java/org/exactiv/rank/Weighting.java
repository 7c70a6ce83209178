package org.exactiv.rank;

import java.util.Arrays;
import org.exactiv.work.ExactivException;

/**
 * Fixed visit weights as multiples of a unit. Weights in simple proportions become whole numbers,
 * which the exact distribution needs.
 */
record Weighting(double[] multiples, double unit, boolean whole) {
  private static final int LARGEST_MULTIPLE = 1000;

  static Weighting of(VisitWeights weights, int visits) {
    double[] given = new double[visits];
    Arrays.fill(given, 1);
    if (weights instanceof VisitWeights.Fixed fixed) {
      if (fixed.weights().size() != visits) {
        throw ExactivException.input(
            "There are " + fixed.weights().size() + " visit weights for " + visits + " visits.");
      }
      Arrays.setAll(given, fixed.weights()::get);
    }
    double largest = 0;
    for (double weight : given) {
      largest = Math.max(largest, Math.abs(weight));
    }
    double[] multiples = new double[visits];
    for (int parts = 1; parts <= LARGEST_MULTIPLE; parts++) {
      boolean whole = true;
      for (int visit = 0; whole && visit < visits; visit++) {
        double multiple = given[visit] / largest * parts;
        multiples[visit] = Math.rint(multiple);
        whole = Math.abs(multiple - multiples[visit]) <= 1e-13 * Math.abs(multiple);
      }
      if (whole) {
        return new Weighting(multiples, largest / parts, true);
      }
    }
    for (int visit = 0; visit < visits; visit++) {
      multiples[visit] = given[visit] / largest;
    }
    return new Weighting(multiples, largest, false);
  }

  double[] weights() {
    return Arrays.stream(multiples).map(multiple -> multiple * unit).toArray();
  }
}
