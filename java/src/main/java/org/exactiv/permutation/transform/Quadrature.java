package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import java.util.stream.IntStream;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.PoissonSampling;
import org.jspecify.annotations.Nullable;

/**
 * Conditions the coins on the number drawn by the trapezoid rule. The joint transform ψ(θ, ω) of
 * the sum and the surplus drawn, averaged over L equally spaced ω, keeps only the surpluses that
 * are multiples of L; Bernstein's inequality makes all but 0 negligible. With H = Σv·exp(iθq), |ψ|
 * ≤ exp(−V + |H|·cos(ω + arg H)), so only the ω near −arg H are evaluated.
 */
final class Quadrature implements LargeStratum.Conditioning {
  /** The aliasing is this many nats below the tolerance, and need never be below the second. */
  private static final double ALIASING_MARGIN = 4;

  private static final double LOG_ALIASING = 40;

  /** With this tolerance for each person, faster products may take up to a fifteenth of it. */
  private static final double LOOSE = 1e-12;

  private final PoissonSampling coins;
  private final double peak;

  /** How far ω is expected to reach, for planning a bulk. */
  private final double omega;

  private final BoundedValue logRightCount;

  /**
   * The number of values of ω, and a bound on the chance of the surpluses that they let through.
   */
  private record Nodes(int points, double aliasing) {}

  Quadrature(PoissonSampling coins) {
    this.coins = coins;
    double variance = coins.variance;
    peak = PoissonSampling.logPeak(variance);
    double depth = LOG_ALIASING - peak;
    omega = depth < variance ? 1.15 * Math.acos(1 - (depth - 4) / variance) : Math.PI * 10;
    if (coins.tilt == 0) {
      double log = coins.logBinomial();
      logRightCount = new BoundedValue(log, 8 * ROUNDOFF * (2 - log));
    } else {
      Spectrum out = new Spectrum(1);
      FrequencyBatch zero = new FrequencyBatch(1, new long[] {0}, new double[] {ROUNDOFF});
      evaluate(zero, out, new BoundedValue(peak, 0));
      logRightCount =
          new BoundedValue(peak + Math.log1p(out.re[0]), out.errors[0] / (1 + out.re[0]));
    }
  }

  @Override
  public BoundedValue logRightCount() {
    return logRightCount;
  }

  @Override
  public double cost(Frequencies frequencies) {
    int classes = coins.stratum.classes();
    double each = classes == coins.stratum.size ? 25 : 60;
    double cost = 2000.0 * frequencies.count();
    for (int run = 0; run < frequencies.runs() && cost < CostedMethod.MAX_COST; run++) {
      long from = frequencies.from(run);
      long to = frequencies.to(run);
      double length = (double) (to - from + 1);
      PowerSums.Layout layout = PowerSums.layout(coins, from, to, frequencies.period, omega);
      int inside = layout == null ? 0 : layout.to() - layout.from();
      cost +=
          length * each * (classes - inside)
              + 6.0 * inside * (1 + length / FrequencyBatch.CAPACITY);
    }
    return cost;
  }

  @Override
  public TiltedStratum.Transform transform(Frequencies frequencies) {
    return (batch, out) -> evaluate(batch, out, logRightCount);
  }

  private void evaluate(FrequencyBatch batch, Spectrum out, BoundedValue logScale) {
    long[] indices = batch.indices;
    // The lowest frequency has the least tolerance.
    double depth = Math.min(LOG_ALIASING, ALIASING_MARGIN - Math.log(batch.tolerances[0])) - peak;
    Nodes nodes = new Nodes(coins.countReach(depth) | 1, 2 * Math.exp(-depth));
    boolean loose = batch.tolerances[0] > LOOSE * coins.stratum.size;
    JointTransform.Grid grid = new JointTransform.Grid(batch.period, nodes.points, loose);
    JointTransform plain = null;
    for (int from = 0, to = 1; from < indices.length; from = to++) {
      while (to < indices.length && indices[to] <= indices[to - 1] + 8) {
        to++;
      }
      PowerSums.Layout layout =
          PowerSums.layout(coins, indices[from], indices[to - 1], batch.period, omega);
      JointTransform fast = layout == null ? null : withBulk(new PowerSums(coins, layout), grid);
      for (int f = from; f < to; f++) {
        if (fast == null || !integrate(fast, nodes, batch, f, out, logScale)) {
          plain = plain == null ? withBulk(null, grid) : plain;
          integrate(plain, nodes, batch, f, out, logScale);
        }
      }
    }
  }

  private JointTransform withBulk(@Nullable PowerSums bulk, JointTransform.Grid grid) {
    if (bulk != null) {
      return new JointTransform(coins, bulk.reference, bulk.rest, bulk, grid);
    }
    // Where ψ matters, a heavy class has nearly the mean phase; among light ones the centre has.
    // Of the heavy classes, the one nearest the centre keeps the series' terms smallest.
    int[] all = IntStream.range(0, coins.stratum.classes()).toArray();
    double heavy = 10;
    for (int e : all) {
      heavy = Math.max(heavy, coins.weight(e) / 2);
    }
    long reference = coins.centre;
    long nearest = Long.MAX_VALUE;
    for (int e : all) {
      long distance = Math.abs(coins.stratum.scores[e] - coins.centre);
      if (coins.weight(e) > heavy && distance < nearest) {
        nearest = distance;
        reference = coins.stratum.scores[e];
      }
    }
    return new JointTransform(coins, reference, all, null, grid);
  }

  // False if the bulk's series does not reach the ω that this frequency needs.
  private boolean integrate(
      JointTransform joint,
      Nodes nodes,
      FrequencyBatch batch,
      int f,
      Spectrum out,
      BoundedValue logScale) {
    int points = nodes.points;
    long j = batch.indices[f];
    joint.moveTo(j);
    double scale = Math.exp(-logScale.value());
    double depth = -Math.log(batch.tolerances[f] / scale);
    double deficit = joint.weight() - joint.modulus();
    double error = nodes.aliasing * scale;
    if (deficit >= depth) {
      out.set(f, 0, 0, 0, error + scale * Math.exp(-deficit));
      return true;
    }
    int half = points / 2;
    if (joint.weight() - depth > -joint.modulus()) {
      double widest = Math.acos((joint.weight() - depth) / joint.modulus());
      half = Math.min(half, (int) (widest * points / Phasor.RADIANS));
      double edge = Math.cos(Phasor.RADIANS * (half + 1) / points);
      error +=
          2 * half + 1 < points ? scale * Math.exp(joint.modulus() * edge - joint.weight()) : 0;
    }
    if (!joint.sumOverOmega(half, batch.tolerances[f])) {
      return false;
    }
    double re = joint.sumRe() * scale / points;
    double im = joint.sumIm() * scale / points;
    error += joint.sumError() * scale / points + logScale.error() * Math.sqrt(re * re + im * im);
    long shift = coins.stratum.draws * (joint.reference - coins.centre);
    out.set(f, re, im, Phasor.fraction(j, shift, batch.period), error);
    return true;
  }
}
