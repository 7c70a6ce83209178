package org.exactiv.smm;

import static org.exactiv.smm.Vectors.dot;
import static org.exactiv.smm.Vectors.less;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * All that the estimating equations for one effect need from the data, whatever its size.
 *
 * <p>Write ψ for the effect, κ = ψδ, and a tilde for a residual on the baseline variables. The
 * error is e = ỹ − ψ·(zw)~ + κ·z̃. The equation for δ is D = z̃·e, and that for ψ is U = (g +
 * r·z̃)·e, where g is the part of the dose that the error instrument predicts. The covariances are
 * kept for the products of {g, z̃} with three orthogonal columns that span e, so that no variance
 * is a small difference of large numbers.
 *
 * @param meanDose r, the coefficient of the arm for the dose
 * @param itt the coefficient of the arm for the outcome
 * @param armSquares Σz̃²
 * @param instrumentSquares Σg²
 * @param adjusted the adjusted estimate of ψ
 * @param slope the least-squares slope of the outcome on the dose, given the arm
 * @param products the centred sums of squares and products of the six products
 */
record Moments(
    double meanDose,
    double itt,
    double armSquares,
    double instrumentSquares,
    double adjusted,
    double slope,
    double[][] products) {

  private static final int SCALARS = 6;
  private static final int PRODUCTS = 6;

  /** From the columns ỹ, (zw)~, z̃ and g. */
  static Moments of(double[] outcome, double[] dose, double[] arm, double[] g, Work work) {
    double armSquares = dot(arm, arm);
    double meanDose = dot(arm, dose) / armSquares;
    double itt = dot(arm, outcome) / armSquares;
    double[] doseLeft = less(dose, meanDose, arm);
    double[] outcomeLeft = less(outcome, itt, arm);
    double slope = dot(doseLeft, outcomeLeft) / dot(doseLeft, doseLeft);
    double[][] span = {less(outcomeLeft, slope, doseLeft), doseLeft, arm};
    double[][] products = new double[PRODUCTS][];
    Arrays.setAll(products, j -> Vectors.centred(Vectors.product(j < 3 ? g : arm, span[j % 3])));
    double instrumentSquares = dot(g, g);
    double adjusted = dot(g, outcomeLeft) / instrumentSquares;
    return new Moments(
        meanDose,
        itt,
        armSquares,
        instrumentSquares,
        adjusted,
        slope,
        Vectors.gram(products, work));
  }

  static Moments fromArray(double[] a) {
    if (a.length != SCALARS + PRODUCTS * PRODUCTS || !Arrays.stream(a).allMatch(Double::isFinite)) {
      throw ExactivException.input("These are not the saved equations of a structural mean model.");
    }
    double[][] products = new double[PRODUCTS][];
    Arrays.setAll(
        products, j -> Arrays.copyOfRange(a, SCALARS + j * PRODUCTS, SCALARS + (j + 1) * PRODUCTS));
    return new Moments(a[0], a[1], a[2], a[3], a[4], a[5], products);
  }

  double[] toArray() {
    return DoubleStream.concat(
            DoubleStream.of(meanDose, itt, armSquares, instrumentSquares, adjusted, slope),
            Arrays.stream(products).flatMapToDouble(Arrays::stream))
        .toArray();
  }

  /** k(ψ): the κ that solves ΣD = 0. */
  double profile(double psi) {
    return meanDose * psi - itt;
  }

  /** s(ψ): the standard error of k(ψ). */
  double profileError(double psi) {
    return spread(0, 1, slope - psi, 0, 0) / armSquares;
  }

  /** ΣU(ψ, κ). */
  double score(double psi, double kappa) {
    return instrumentSquares * (adjusted - psi) + meanDose * armSquares * (kappa - profile(psi));
  }

  /** The standard error of Σ{U(ψ, κ) − share·r·D(ψ, k(ψ))}. */
  double scoreError(double psi, double kappa, double share) {
    return spread(1, meanDose * (1 - share), slope - psi, kappa - profile(psi), meanDose);
  }

  /** How fast ΣU(ψ, ψδ) falls with ψ. It is zero at a δ close to the mean dose. */
  double information(double delta) {
    return instrumentSquares + meanDose * armSquares * (meanDose - delta);
  }

  /** ψ(δ): the estimate if the mean error is known to be δ. */
  double effectAt(double delta) {
    return score(0, 0) / information(delta);
  }

  // e(ψ, κ) is the first spanning column + tilt · the second + shift · the third.
  private double spread(double onG, double onArm, double tilt, double shift, double shiftOnArm) {
    double[] weights = {onG, onG * tilt, onG * shift, onArm, onArm * tilt, shiftOnArm * shift};
    double sum = 0;
    for (int j = 0; j < PRODUCTS; j++) {
      sum += weights[j] * dot(products[j], weights);
    }
    return Math.sqrt(Math.max(sum, 0));
  }
}
