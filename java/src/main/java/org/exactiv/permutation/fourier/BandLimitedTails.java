package org.exactiv.permutation.fourier;

import org.exactiv.permutation.transform.SparseSpectrum;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Tails;

/**
 * Bounds on the tails from the first N frequencies of a period M, however fine the lattice of S. A
 * tail is the mean of a sawtooth in s + ½ − S, as in {@link FourierTails}. The bounds are about as
 * far apart as the chance of M/N neighbouring values of S.
 */
final class BandLimitedTails implements Tails {
  private final Tilt.Untilt untilt;
  private final double mean;
  private final FourierTails.Window window;
  private final long period;
  private final SawtoothSeries sawtooth;

  /** That of the window, the transform and the mean. */
  private final double error;

  /** Takes over the arrays of φ, whose error covers the window and the transform. */
  BandLimitedTails(Tilt tilt, FourierTails.Window window, long degree, SparseSpectrum spectrum) {
    this.window = window;
    untilt = tilt.untilt();
    mean = tilt.mean;
    period = spectrum.period();
    SparseSpectrum withMean =
        spectrum.and(SparseSpectrum.empty(period, tilt.meanError / (double) period));
    sawtooth = new SawtoothSeries(tilt.lambda, degree, withMean);
    error = withMean.error() + BoundedValue.ROUNDOFF;
  }

  @Override
  public BoundedValue atMost(long s) {
    if (untilt.lambda() != 0) {
      return tilted(s);
    }
    if (s < window.low() || s > window.high()) {
      return new BoundedValue(s < window.low() ? 0 : 1, error);
    }
    // Past the reach of the period, a tail is at most the last one within it.
    long served = Math.max(window.high() - period + 1, Math.min(window.low() + period - 1, s));
    BoundedValue tail = sawtooth.chanceAtMost(served - untilt.anchor(), mean);
    return served == s
        ? tail
        : BoundedValue.between(s < served ? 0 : tail.low(), s < served ? tail.high() : 1);
  }

  private BoundedValue tilted(long s) {
    if (s < window.low() || s > window.high()) {
      return BoundedValue.UNKNOWN;
    }
    BoundedValue series = sawtooth.meanAt(s - untilt.anchor());
    double wrapped = Math.exp(untilt.lambda() * (double) (period - (window.high() - s)));
    double half = Math.exp(-untilt.lambda() / 2);
    return untilt.apply(s, half * series.value(), half * (series.error() + wrapped));
  }
}
