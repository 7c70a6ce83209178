package org.exactiv.permutation.dense;

import static org.exactiv.permutation.dense.BlockTransform.BLOCK;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.exactiv.numeric.NonuniformFft;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Stratum;

/**
 * The cheapest {@link NewtonBlocks} for some frequencies: how many power sums each stratum needs,
 * and where those come from. The choice affects speed, never validity.
 *
 * @param cost infinite if none suits
 */
public record NewtonPlan(double cost, double bytes, Supplier<BlockTransform> transform) {
  private static final NewtonPlan NONE =
      new NewtonPlan(
          Double.POSITIVE_INFINITY,
          0,
          () -> {
            throw CostedMethod.refusal();
          });

  /** Past this many draws in a stratum, a sieve costs less wherever these are affordable. */
  private static final int MOST_DRAWS = 40;

  /** The same where they are at most one in so many, since a sieve then rules out little. */
  private static final int MOST_RARE_DRAWS = 80;

  private static final int RARE = 8;

  /** The same on a whole lattice, where the work grows with the square of the draws. */
  private static final int MOST_LATTICE_DRAWS = 12;

  /** With fewer scores than this for each FFT, a sum over them is quicker. */
  private static final int LEAST_CLASSES = 24;

  /** Past this, too few tails would reach full precision. */
  private static final double LARGEST_ERROR = 1e-12;

  /** A doubt that is seldom met may be this many times the tolerance. */
  private static final double SELDOM = 16;

  /** For an error in φ that is seldom above the tolerance. */
  public static NewtonPlan of(Tilt tilt, Frequencies frequencies, double tolerance) {
    if (!drawsFew(tilt, NewtonPlan::mostDraws)) {
      return NONE;
    }
    List<NewtonSeries> series = series(tilt, SELDOM * tolerance);
    double evaluated = BLOCK * (double) frequencies.blocks(BLOCK);
    double identities = 0;
    for (NewtonSeries each : series) {
      identities += NewtonBlocks.cost(each) * evaluated;
    }
    NewtonPlan lattice = onLattice(tilt, series, frequencies);
    NewtonPlan bands = inBands(tilt, series, frequencies, tolerance);
    NewtonPlan best = lattice.cost < bands.cost ? lattice : bands;
    return new NewtonPlan(best.cost + identities, best.bytes, best.transform);
  }

  /** Whether one FFT of each stratum gives full precision. The period should then allow one. */
  public static boolean suitsLattice(Tilt tilt) {
    return drawsFew(tilt, stratum -> MOST_LATTICE_DRAWS)
        && error(
                tilt.strata.list().stream().map(s -> NewtonSeries.of(s, s.draws)).toList(),
                RealFft.error(1 << 20))
            < LARGEST_ERROR;
  }

  /** What is left of the error where no power sum is left out. */
  private static double error(List<NewtonSeries> series, double sumError) {
    return series.stream().mapToDouble(each -> each.stratum().copies * each.error(sumError)).sum();
  }

  private static int mostDraws(Stratum stratum) {
    return Math.max(MOST_DRAWS, Math.min(MOST_RARE_DRAWS, stratum.size / RARE));
  }

  private static boolean drawsFew(Tilt tilt, ToIntFunction<Stratum> most) {
    List<Stratum> strata = tilt.strata.list();
    return tilt.lambda == 0
        && tilt.strata.classes() >= (long) LEAST_CLASSES * strata.size()
        && strata.stream().allMatch(stratum -> stratum.draws <= most.applyAsInt(stratum));
  }

  // Gives one more sum to the stratum that is least well known, until the product is.
  private static List<NewtonSeries> series(Tilt tilt, double doubt) {
    List<NewtonSeries> series = new ArrayList<>();
    tilt.strata.list().forEach(stratum -> series.add(NewtonSeries.of(stratum, 1)));
    NewtonSeries.Usual[] usual =
        series.stream().map(NewtonSeries::usual).toArray(NewtonSeries.Usual[]::new);
    while (true) {
      double found = 1;
      double possible = 1;
      double mostDoubt = 1;
      int worst = -1;
      for (int s = 0; s < usual.length; s++) {
        found *= Math.pow(usual[s].found(), series.get(s).stratum().copies);
        possible *= Math.pow(usual[s].possible(), series.get(s).stratum().copies);
        if (usual[s].possible() / usual[s].found() > mostDoubt) {
          mostDoubt = usual[s].possible() / usual[s].found();
          worst = s;
        }
      }
      if (worst < 0 || possible - found <= doubt) {
        return series;
      }
      series.set(worst, series.get(worst).longer());
      usual[worst] = series.get(worst).usual();
    }
  }

  private static NewtonPlan onLattice(Tilt tilt, List<NewtonSeries> series, Frequencies all) {
    long period = all.period;
    double bytes = 8.0 * (double) period * (series.size() + 1);
    if (Long.bitCount(period) != 1 || bytes > CostedMethod.MAX_BYTES / 2 || !suitsLattice(tilt)) {
      return NONE;
    }
    double sumError = RealFft.error((int) period);
    return new NewtonPlan(
        series.stream().mapToDouble(each -> LatticePowerSums.cost(each, all)).sum(),
        bytes,
        () ->
            new NewtonBlocks(
                series, new LatticePowerSums(tilt, period), sumError, error(series, sumError)));
  }

  private static NewtonPlan inBands(
      Tilt tilt, List<NewtonSeries> series, Frequencies all, double tolerance) {
    double draws = (double) tilt.strata.draws();
    NonuniformFft.Shape shape = BandedPowerSums.shape(tilt, all, tolerance / 4 / draws);
    double bytes = series.stream().mapToDouble(each -> BandedPowerSums.bytes(each, shape)).sum();
    // An error in the sums counts in full at the peaks, which are left to other methods if need be.
    double offPeak = Math.sqrt((double) tilt.strata.classes());
    for (NewtonSeries each : series) {
      offPeak *= Math.pow(each.usual().possible(), each.stratum().copies);
    }
    if (error(series, 0) + draws * shape.error() * Math.min(1, offPeak) > tolerance
        || bytes > CostedMethod.MAX_BYTES / 2) {
      return NONE;
    }
    return new NewtonPlan(
        20.0 * shape.size()
            + series.stream().mapToDouble(each -> BandedPowerSums.cost(each, all, shape)).sum(),
        bytes,
        () ->
            new NewtonBlocks(
                series, new BandedPowerSums(tilt, series, all.period, shape), shape.error(), 0));
  }
}
