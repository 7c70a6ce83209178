package org.exactiv.permutation.transform;

import static org.exactiv.permutation.urn.BoundedValue.ROUNDOFF;

import java.util.Arrays;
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
  private static final int LARGEST_POWER = 256;
  private static final int LEAST_IN_SERIES = 200;
  private static final int LEAST_IN_CLASS = 8;
  private static final double NEVER_DRAWN = 1e-27;

  /** Roundoffs for each person multiplied in, and for each unit of the series' curved terms. */
  private static final double PRODUCT_ROUNDINGS = 20;

  private static final double SERIES_ROUNDINGS = 64;

  final long reference;

  private final PoissonSampling coins;
  private final int[] classes;
  private final @Nullable PowerSums bulk;
  private final int points;
  private final Phasor phasor = new Phasor();
  private @Nullable LogSeries series;

  // By class: the phase in radians, its cosine and sine, and whether the series takes it.
  private final double[] phases;
  private final double[] cosines;
  private final double[] sines;
  private final boolean[] near;

  // By degree: the sums of yʳ/r! with y = (λ + iθ)(q − reference), then the polynomial in iω.
  private final double[] sumsRe = new double[LogSeries.MAX_DEGREE + 1];
  private final double[] sumsIm = new double[LogSeries.MAX_DEGREE + 1];

  // By ω: its value, cosine and sine, the log of some factors, and the product of the others.
  private final double[] omegas;
  private final double[] omegaCos;
  private final double[] omegaSin;
  private final double[] logRe;
  private final double[] logIm;
  private final double[] productRe;
  private final double[] productIm;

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
   * The classes are those that are not in the bulk, and ω takes this many equally spaced values.
   */
  JointTransform(
      PoissonSampling coins, long reference, int[] classes, @Nullable PowerSums bulk, int points) {
    this.coins = coins;
    this.reference = reference;
    this.classes =
        coins.tilt == 0
            ? classes
            : Arrays.stream(classes).filter(e -> coins.chance(e) > NEVER_DRAWN).toArray();
    this.bulk = bulk;
    this.points = points;
    series = bulk == null ? null : bulk.series;
    phases = new double[classes.length];
    cosines = new double[classes.length];
    sines = new double[classes.length];
    near = new boolean[classes.length];
    omegas = new double[points];
    omegaCos = new double[points];
    omegaSin = new double[points];
    logRe = new double[points];
    logIm = new double[points];
    productRe = new double[points];
    productIm = new double[points];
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
  void moveTo(long j, long period) {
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
    // In a loop of their own, the divisions overlap.
    for (int i = 0; i < classes.length; i++) {
      phases[i] = Phasor.fraction(j, coins.stratum.scores[classes[i]] - reference, period);
    }
    for (int i = 0; i < classes.length; i++) {
      int e = classes[i];
      phasor.set(phases[i]);
      phases[i] *= Phasor.RADIANS;
      cosines[i] = phasor.cos();
      sines[i] = phasor.sin;
      weight += coins.weight(e);
      re += coins.weight(e) * cosines[i];
      im += coins.weight(e) * sines[i];
    }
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
      productRe[m] = 1;
      productIm[m] = 0;
    }
    flatError = 0;
    curvedError = 0;
    if (!addSeries(count, Math.abs(argument) + Phasor.RADIANS * half / points, tolerance)) {
      return false;
    }
    double roundings = multiplyOthers(count);
    sumRe = 0;
    sumIm = 0;
    sumError = count * NEVER_DRAWN * 2 * coins.stratum.size;
    for (int m = 0; m < count; m++) {
      double size = logRe[m] == 0 ? 1 : Math.exp(logRe[m]);
      phasor.set(logIm[m] / Phasor.RADIANS);
      double re = size * (productRe[m] * phasor.cos() - productIm[m] * phasor.sin);
      double im = size * (productRe[m] * phasor.sin + productIm[m] * phasor.cos());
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

  private double tilted(int i) {
    return coins.tilt * (double) (coins.stratum.scores[classes[i]] - reference);
  }

  // Marks the classes that the series takes, and returns the largest |y| among them.
  private double chooseNear(double omega) {
    double radius = LogSeries.radius(coins.logOddsAt(reference));
    double limit = bulk == null ? PowerSums.USABLE_RADIUS * radius - omega : bulkReach;
    double largest = 0;
    double people = 0;
    for (int i = 0; i < classes.length; i++) {
      int count = coins.stratum.counts[classes[i]];
      double square = phases[i] * phases[i] + tilted(i) * tilted(i);
      near[i] = count >= LEAST_IN_CLASS && limit > 0 && square <= limit * limit;
      largest = near[i] ? Math.max(largest, square) : largest;
      people += near[i] ? count : 0;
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
    for (int i = 0; i < classes.length; i++) {
      if (near[i]) {
        int people = coins.stratum.counts[classes[i]];
        taken++;
        addPowers(tilted(i), phases[i], people, LogSeries.INVERSE_FACTORIALS, degree);
        firstRe.add(people * tilted(i));
        firstIm.add(people * phases[i]);
        scale.add(
            coins.tilt == 0 ? 0 : people * PoissonSampling.logMgf(series.chance(), tilted(i)));
        linear += people * (Math.abs(tilted(i)) + Math.abs(phases[i]));
        squares += people * (tilted(i) * tilted(i) + phases[i] * phases[i]);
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

  // Returns the error in roundoffs of the bound on |ψ|, which holds for the product of all but one.
  private double multiplyOthers(int count) {
    double roundings = 0;
    for (int i = 0; i < classes.length; i++) {
      if (near[i]) {
        continue;
      }
      for (int m = 0; roundings == 0 && m < count; m++) {
        phasor.set(omegas[m] / Phasor.RADIANS);
        omegaCos[m] = phasor.cos();
        omegaSin[m] = phasor.sin;
      }
      int people = coins.stratum.counts[classes[i]];
      double chance = coins.chance(classes[i]);
      double re = chance * cosines[i];
      double im = chance * sines[i];
      if (people == 1) {
        multiplyOne(count, 1 - chance, re, im);
      } else if (people <= LARGEST_POWER) {
        multiplyPower(count, 1 - chance, re, im, people);
      } else {
        addLogarithm(count, chance, re, im, people);
      }
      double share = people <= LARGEST_POWER ? 0.3 + 1.4 * chance : 4 * chance;
      roundings += PRODUCT_ROUNDINGS * people * share;
    }
    return roundings;
  }

  private void multiplyOne(int count, double stay, double re, double im) {
    for (int m = 0; m < count; m++) {
      double a = stay + (re * omegaCos[m] - im * omegaSin[m]);
      double b = re * omegaSin[m] + im * omegaCos[m];
      double next = productRe[m] * a - productIm[m] * b;
      productIm[m] = productRe[m] * b + productIm[m] * a;
      productRe[m] = next;
    }
  }

  private void multiplyPower(int count, double stay, double re, double im, int people) {
    for (int m = 0; m < count; m++) {
      double a = stay + (re * omegaCos[m] - im * omegaSin[m]);
      double b = re * omegaSin[m] + im * omegaCos[m];
      for (int left = people; left > 0; left >>= 1) {
        if ((left & 1) != 0) {
          double next = productRe[m] * a - productIm[m] * b;
          productIm[m] = productRe[m] * b + productIm[m] * a;
          productRe[m] = next;
        }
        double square = a * a - b * b;
        b = 2 * a * b;
        a = square;
      }
    }
  }

  private void addLogarithm(int count, double chance, double re, double im, int people) {
    for (int m = 0; m < count; m++) {
      double a = re * omegaCos[m] - im * omegaSin[m] - chance;
      double b = re * omegaSin[m] + im * omegaCos[m];
      logRe[m] += 0.5 * people * Math.log1p(Math.max(-1, a * (2 + a) + b * b));
      logIm[m] += people * Math.atan2(b, 1 + a);
    }
  }
}
