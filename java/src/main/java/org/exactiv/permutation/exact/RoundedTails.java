package org.exactiv.permutation.exact;

import java.util.List;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.fourier.Accuracy;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Stratum;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;

/**
 * Bounds on the tails from scores rounded down to a grid, which lowers a sum by less than a step
 * for each draw. With few draws this is as sharp as a limit on the frequencies, and keeps the
 * methods that need a short lattice.
 */
final class RoundedTails {
  /** The usual period of a transform, in standard deviations. */
  private static final double PERIOD = 10;

  private final Strata rounded;
  private final long grid;

  /** The least sum of the original scores. */
  private final long least;

  /** The most that rounding takes from a sum. */
  private final long loss;

  /** The two bounds are the tails at values of S that are at most the resolution apart. */
  RoundedTails(Strata strata, double resolution) {
    grid = grid(strata, resolution);
    loss = strata.draws() * (grid - 1);
    List<Stratum> list = strata.list();
    int[] start = new int[list.size() + 1];
    long[] scores = new long[list.stream().mapToInt(Stratum::classes).sum()];
    int[] counts = new int[scores.length];
    for (int s = 0; s < list.size(); s++) {
      Stratum stratum = list.get(s);
      for (int e = 0; e < stratum.classes(); e++) {
        scores[start[s] + e] = stratum.scores[e] / grid;
        counts[start[s] + e] = stratum.counts[e];
      }
      start[s + 1] = start[s] + stratum.classes();
    }
    least = list.stream().mapToLong(stratum -> stratum.copies * stratum.least).sum();
    int[] draws = list.stream().mapToInt(stratum -> stratum.draws).toArray();
    int[] copies = list.stream().mapToInt(stratum -> stratum.copies).toArray();
    rounded = Strata.of(new Urns(start, draws, scores, counts, copies));
  }

  /** About what the central tails cost, if an FFT of each stratum and little else is needed. */
  static double likelyCost(Strata strata, double resolution) {
    double period = PERIOD * strata.sd() / (double) grid(strata, resolution);
    return (strata.list().size() + 2) * RealFft.cost(period) + 20.0 * (double) strata.classes();
  }

  private static long grid(Strata strata, double resolution) {
    return 1 + (long) (resolution / (double) strata.draws());
  }

  /** For the tails within reach, each with a further error allowed. */
  CostedMethod central(double allowance, Accuracy.Reach reach, double budget, Work work) {
    Accuracy accuracy = new Accuracy(0, allowance, reach);
    return enclosing(new MethodSelector(budget, work).central(rounded, accuracy));
  }

  /** For the lower tail at s. */
  CostedMethod lower(long s, double budget, Work work) {
    long ceiling = Math.max(0, Math.min(rounded.span(), onGrid(s)));
    return enclosing(
        new MethodSelector(budget, work)
            .lower(rounded, ceiling, ceiling, MethodSelector.Effort.USUAL));
  }

  private long onGrid(long s) {
    return Math.floorDiv(Math.floorDiv(s + least, grid) - rounded.origin(), rounded.step());
  }

  private CostedMethod enclosing(CostedMethod plan) {
    return new CostedMethod(
        plan.cost(),
        () -> {
          Tails tails = plan.method().get();
          return s -> BoundedValue.between(at(tails, s - loss).low(), at(tails, s).high());
        });
  }

  private BoundedValue at(Tails tails, long s) {
    long t = onGrid(s);
    return t < 0 || t >= rounded.span() ? new BoundedValue(t < 0 ? 0 : 1, 0) : tails.atMost(t);
  }
}
