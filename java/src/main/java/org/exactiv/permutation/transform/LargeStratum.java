package org.exactiv.permutation.transform;

import java.util.Optional;
import java.util.OptionalInt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.PoissonSampling;
import org.exactiv.permutation.urn.Stratum;
import org.jspecify.annotations.Nullable;

/** A large stratum, treated as its coins given that they draw the right number. */
final class LargeStratum implements TiltedStratum {
  /** A way to pick the right number drawn out of the coins' joint transform. */
  interface Conditioning {
    /** The log chance that the coins draw the right number. */
    BoundedValue logRightCount();

    double cost(Frequencies frequencies);

    Transform transform(Frequencies frequencies);
  }

  private static final int FEW_CLASSES = 4096;

  private final PoissonSampling coins;
  private @Nullable Conditioning conditioning;
  private @Nullable BoundedValue logMgf;

  LargeStratum(PoissonSampling coins) {
    this.coins = coins;
  }

  private Conditioning conditioning() {
    if (conditioning == null) {
      conditioning = NewtonSums.suits(coins) ? new NewtonSums(coins) : new Quadrature(coins);
    }
    return conditioning;
  }

  @Override
  public Stratum stratum() {
    return coins.stratum;
  }

  @Override
  public PoissonSampling coins() {
    return coins;
  }

  @Override
  public long centre() {
    return coins.centre;
  }

  @Override
  public double mean() {
    return coins.mean - coins.surplus * coins.offset;
  }

  @Override
  public double variance() {
    return coins.squares;
  }

  @Override
  public BoundedValue logMgf() {
    if (coins.tilt == 0) {
      return new BoundedValue(0, 0);
    }
    if (logMgf == null) {
      BoundedValue scale = coins.logScale();
      BoundedValue count = conditioning().logRightCount();
      logMgf = new BoundedValue(scale.value() + count.value(), scale.error() + count.error());
    }
    return logMgf;
  }

  @Override
  public double logRightCount() {
    return conditioning().logRightCount().value();
  }

  /**
   * The stratum's MGF is the coins' MGF times the ratio of the chances of the right number after
   * and before the further tilt η. That tilt shrinks V by at most exp(−|η|·sd of the scores).
   */
  @Override
  public double logMgfBound(double eta) {
    Stratum stratum = coins.stratum;
    double normal = eta * eta * coins.squares / 2;
    double reach = coins.reach() + 1;
    double stretch = Math.abs(eta) * reach;
    double centred = coins.squares * (Math.expm1(stretch) - stretch) / (reach * reach);
    if (coins.tilt == 0) {
      double constant = PoissonSampling.subGaussianConstant(stratum.share());
      centred = Math.min(centred, eta * eta * stratum.squares * constant);
    }
    double bound = eta * mean() + centred;
    if (!(centred < 2 * normal) && (coins.tilt != 0 || stratum.classes() <= FEW_CLASSES)) {
      bound = eta * coins.offset * stratum.draws + coinsLogMgf(eta);
    }
    double shrink = Math.exp(-Math.abs(eta) * Math.sqrt(coins.squares / coins.variance));
    bound += PoissonSampling.logPeak(coins.variance * shrink) - logRightCount();
    long extreme = stratum.least + (eta < 0 ? 0 : stratum.span) - stratum.draws * coins.centre;
    return bound < eta * (double) extreme ? bound : eta * (double) extreme;
  }

  private double coinsLogMgf(double eta) {
    Stratum stratum = coins.stratum;
    double sum = 0;
    for (int e = 0; e < stratum.classes(); e++) {
      double y = eta * ((double) (stratum.scores[e] - coins.centre) - coins.offset);
      double logOdds = coins.logOddsAt(stratum.scores[e]);
      sum += stratum.counts[e] * (softPlus(logOdds + y) - softPlus(logOdds));
    }
    return sum;
  }

  private static double softPlus(double x) {
    return x < -12 ? Math.exp(x) : x > 40 ? x : Math.log(1 + Math.exp(x));
  }

  @Override
  public double cost(Frequencies frequencies) {
    return conditioning().cost(frequencies);
  }

  @Override
  public Transform transform(Frequencies frequencies) {
    return conditioning().transform(frequencies);
  }

  @Override
  public Optional<Transform> centralTransform(double sd, double allowance) {
    double share = (variance() + mean() * mean()) / (sd * sd);
    OptionalInt order = MomentSeries.orderFor(share, allowance, MomentSeries.MOST_ORDER);
    return coins.tilt == 0 && coins.stratum.classes() <= FEW_CLASSES && order.isPresent()
        ? Optional.of(new MomentSeries(coins.stratum, coins.centre, order.getAsInt()))
        : Optional.empty();
  }

  @Override
  public boolean wantsFft() {
    return coins.stratum.classes() > 256
        && coins.stratum.draws < 16
        && conditioning() instanceof NewtonSums;
  }
}
