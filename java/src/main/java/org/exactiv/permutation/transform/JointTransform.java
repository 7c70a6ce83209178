package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.exactiv.numeric.KahanSum;
import org.exactiv.numeric.Phasor;
import org.exactiv.permutation.urn.PoissonSampling;
import org.jspecify.annotations.Nullable;

/**
 * ψ(θ, ω) = exp(−iω·draws)·Π(1 − π + π·exp(iθ(q − reference) + iω)), one θ at a time. People whose
 * exponent is small enter through a series in their power sums, which keeps the error independent
 * of their number; the others are multiplied in. For one thread.
 */
final class JointTransform {
  private static final int LEAST_IN_SERIES = 200;
  private static final int LEAST_IN_CLASS = 8;
  private static final double NEVER_DRAWN = 1e-27;

  /** Roundoffs for each unit of the series' curved terms. */
  private static final double SERIES_ROUNDINGS = 64;

  final long reference;

  private final PoissonSampling coins;
  private final int[] classes;
  private final @Nullable PowerSums bulk;
  private final long period;
  private final int points;
  private final Phasor phasor = new Phasor();
  private @Nullable LogSeries series;

  /** By class. */
  private final ScorePhases phases;

  /** The classes that the series may take, those that it does, and their phases in radians. */
  private final int[] heavy;

  private final boolean[] near;
  private final double[] angles;

  private final CoinProducts products;

  // By degree: the sums of yʳ/r! with y = (λ + iθ)(q − reference), then the polynomial in iω.
  private final double[] sumsRe = new double[LogSeries.MAX_DEGREE + 1];
  private final double[] sumsIm = new double[LogSeries.MAX_DEGREE + 1];

  // By ω: its value, and the log of the factors that are not in the products.
  private final double[] omegas;
  private final double[] logRe;
  private final double[] logIm;

  private double bulkReach;
  private double weight;
  private double modulus;
  private double argument;
  private double sumRe;
  private double sumIm;
  private double sumError;

  /** The relative error of the series is flatError + curvedError·ω². */
  private double flatError;

  private double curvedError;

  /**
   * What is the same for all of a batch's frequencies.
   *
   * @param points ω takes this many equally spaced values
   * @param loose whether some hundreds of roundoffs for each person do no harm
   */
  record Grid(long period, int points, boolean loose) {}

  /** The classes are those that are not in the bulk. */
  JointTransform(
      PoissonSampling coins, long reference, int[] classes, @Nullable PowerSums bulk, Grid grid) {
    this.coins = coins;
    this.reference = reference;
    this.classes =
        coins.tilt == 0
            ? classes
            : Arrays.stream(classes).filter(e -> coins.chance(e) > NEVER_DRAWN).toArray();
    this.bulk = bulk;
    period = grid.period;
    points = grid.points;
    series = bulk == null ? null : bulk.series;
    int count = this.classes.length;
    long[] offsets = new long[count];
    Arrays.setAll(offsets, i -> coins.stratum.scores[this.classes[i]] - reference);
    phases = new ScorePhases(offsets, period, grid.loose);
    near = new boolean[count];
    angles = new double[count];
    heavy = IntStream.range(0, count).filter(i -> people(i) >= LEAST_IN_CLASS).toArray();
    products = new CoinProducts(coins, this.classes, phases, grid);
    omegas = new double[points];
    logRe = new double[points];
    logIm = new double[points];
  }

  /** The V of the bound on |ψ|. */
  double weight() {
    return weight;
  }

  /** The |H| of the bound on |ψ|. */
  double modulus() {
    return modulus;
  }

  double sumRe() {
    return sumRe;
  }

  double sumIm() {
    return sumIm;
  }

  double sumError() {
    return sumError;
  }

  /** Sets θ = 2πj/period. */
  void moveTo(long j) {
    double re = 0;
    double im = 0;
    weight = 0;
    if (bulk != null) {
      double theta = bulk.angle(j, period) * bulk.scale;
      double lambda = coins.tilt * bulk.scale;
      bulkReach = Math.sqrt(theta * theta + lambda * lambda);
      Arrays.fill(sumsRe, 0);
      Arrays.fill(sumsIm, 0);
      addPowers(lambda, theta, 1, bulk.sums, bulk.degree);
      double power = bulk.leastVariance;
      for (int r = 0; r <= bulk.degree; r++, power *= r % 2 == 0 ? -theta : theta) {
        re += r % 2 == 0 ? power * bulk.sums[r] : 0;
        im += r % 2 == 0 ? 0 : power * bulk.sums[r];
      }
      double remainder = Math.abs(power) * LogSeries.INVERSE_FACTORIALS[bulk.degree + 1];
      weight = bulk.sums[0] * (bulk.leastVariance - remainder);
    }
    phases.moveTo(j);
    double total = weight;
    for (int i = 0; i < classes.length; i++) {
      double own = coins.weight(classes[i]);
      total += own;
      re += own * phases.cosines[i];
      im += own * phases.sines[i];
    }
    weight = total;
    modulus = Math.sqrt(re * re + im * im);
    argument = Math.atan2(im, re);
  }

  /**
   * Sums ψ over the grid's 2·half + 1 values of ω that are nearest to −arg H. False if the bulk's
   * series does not converge well there.
   *
   * @param tolerance the relative error that a series may leave
   */
  boolean sumOverOmega(int half, double tolerance) {
    int count = 2 * half + 1;
    for (int m = 0; m < count; m++) {
      omegas[m] = Phasor.RADIANS * (m - half) / points - argument;
      logRe[m] = 0;
      logIm[m] = -omegas[m] * coins.stratum.draws;
    }
    flatError = 0;
    curvedError = 0;
    if (!addSeries(count, Math.abs(argument) + Phasor.RADIANS * half / points, tolerance)) {
      return false;
    }
    double roundings = products.multiply(omegas, half, near, logRe, logIm);
    sumRe = 0;
    sumIm = 0;
    sumError = count * NEVER_DRAWN * 2 * coins.stratum.size;
    for (int m = 0; m < count; m++) {
      double size = logRe[m] == 0 ? 1 : Math.exp(logRe[m]);
      phasor.set(logIm[m] / Phasor.RADIANS);
      double re =
          size * (products.productRe[m] * phasor.cos() - products.productIm[m] * phasor.sin);
      double im =
          size * (products.productRe[m] * phasor.sin + products.productIm[m] * phasor.cos());
      sumRe += re;
      sumIm += im;
      double omega = Math.abs(omegas[m]);
      double linear = 4 * coins.stratum.draws * omega + count + 12;
      double relative = flatError + curvedError * omega * omega + ROUNDOFF * linear;
      sumError += relative * Math.sqrt(re * re + im * im);
      if (roundings > 0) {
        phasor.set((double) (m - half) / points);
        sumError += ROUNDOFF * roundings * Math.exp(modulus * phasor.cos() - weight);
      }
    }
    return true;
  }

  private int people(int i) {
    return coins.stratum.counts[classes[i]];
  }

  private double tilted(int i) {
    return coins.tilt * (double) (coins.stratum.scores[classes[i]] - reference);
  }

  // Marks the classes that the series takes, and returns the largest |y| among them.
  private double chooseNear(double omega) {
    double radius = LogSeries.radius(coins.logOddsAt(reference));
    double limit = bulk == null ? PowerSums.USABLE_RADIUS * radius - omega : bulkReach;
    double largest = 0;
    double people = 0;
    for (int i : heavy) {
      angles[i] = phases.radians(i);
      double square = angles[i] * angles[i] + tilted(i) * tilted(i);
      near[i] = limit > 0 && square <= limit * limit;
      largest = near[i] ? Math.max(largest, square) : largest;
      people += near[i] ? people(i) : 0;
    }
    if (bulk == null && people < LEAST_IN_SERIES) {
      Arrays.fill(near, false);
      return -1;
    }
    return bulk == null ? Math.sqrt(largest) : bulkReach;
  }

  private boolean addSeries(int count, double omega, double tolerance) {
    double largest = chooseNear(omega);
    if (largest < 0) {
      return true;
    }
    if (series == null) {
      series = new LogSeries(coins.chanceAt(reference), coins.logOddsAt(reference));
    }
    double reach = largest + omega;
    int degree =
        bulk == null ? series.degree(coins.stratum.size, reach, tolerance / 8) : bulk.degree;
    double remainder = series.remainder(coins.stratum.size, reach, degree);
    KahanSum scale = new KahanSum();
    double linear = 0;
    double squares = 0;
    int taken = 0;
    if (bulk == null) {
      Arrays.fill(sumsRe, 0);
      Arrays.fill(sumsIm, 0);
    } else if (remainder > 1e-6 || remainder * Math.exp(modulus - weight) > 1e-14) {
      return false;
    } else {
      linear = bulkReach * Math.abs(bulk.sums[1]);
      squares = 2 * bulkReach * bulkReach * bulk.sums[2];
      scale.add(bulkLogMgf(bulk));
    }
    // The linear terms are large and nearly cancel, so their sums are compensated.
    KahanSum firstRe = new KahanSum();
    KahanSum firstIm = new KahanSum();
    firstRe.add(sumsRe[1]);
    firstIm.add(sumsIm[1]);
    for (int i : heavy) {
      if (near[i]) {
        int people = people(i);
        taken++;
        addPowers(tilted(i), angles[i], people, LogSeries.INVERSE_FACTORIALS, degree);
        firstRe.add(people * tilted(i));
        firstIm.add(people * angles[i]);
        scale.add(
            coins.tilt == 0 ? 0 : people * PoissonSampling.logMgf(series.chance(), tilted(i)));
        linear += people * (Math.abs(tilted(i)) + Math.abs(angles[i]));
        squares += people * (tilted(i) * tilted(i) + angles[i] * angles[i]);
      }
    }
    double curvature = 2 * (SERIES_ROUNDINGS + taken) * ROUNDOFF * series.curvature(reach, degree);
    sumsRe[1] = firstRe.value();
    sumsIm[1] = firstIm.value();
    double chain = coins.tilt == 0 ? 8 : 16;
    flatError = 2 * remainder + chain * ROUNDOFF * series.chance() * linear + curvature * squares;
    curvedError = curvature * sumsRe[0];
    evaluatePolynomial(series, degree, count, scale.value());
    return true;
  }

  // Σf(λ(q − reference)) over the bulk, which scales its factors to 1 at θ = ω = 0.
  private double bulkLogMgf(PowerSums people) {
    double[] sums = new double[people.degree + 1];
    double power = 1;
    for (int r = 0; r <= people.degree; r++, power *= coins.tilt * people.scale) {
      sums[r] = power * people.sums[r];
    }
    return people.series.coefficient(sums, 0, people.degree);
  }

  private void addPowers(double re, double im, double times, double[] factors, int degree) {
    double powerRe = times;
    double powerIm = 0;
    for (int r = 0; r <= degree; r++) {
      sumsRe[r] += powerRe * factors[r];
      sumsIm[r] += powerIm * factors[r];
      double next = powerRe * re - powerIm * im;
      powerIm = powerRe * im + powerIm * re;
      powerRe = next;
    }
  }

  // Horner's rule in iω.
  private void evaluatePolynomial(LogSeries terms, int degree, int count, double scale) {
    Arrays.fill(logIm, 0, count, 0);
    for (int k = degree; k >= 0; k--) {
      double re = terms.coefficient(sumsRe, k, degree);
      double im = terms.coefficient(sumsIm, k, degree);
      re -= k == 1 ? coins.stratum.draws : k == 0 ? scale : 0;
      for (int m = 0; m < count; m++) {
        double next = re - logIm[m] * omegas[m];
        logIm[m] = im + logRe[m] * omegas[m];
        logRe[m] = next;
      }
    }
  }
}
