package org.exactiv.permutation.sieve;

import java.util.List;
import org.exactiv.numeric.RealFft;
import org.exactiv.permutation.transform.Frequencies;
import org.exactiv.permutation.transform.Tilt;

/**
 * Rules out high frequencies from {@link Neighbours}. Their bound varies as slowly with θ as their
 * scores are close, so a short FFT covers what would take whole strata a long one.
 *
 * <p>For any c, |H| ≤ c/2 + |H|²/2c. With c² = Σw² that is c + Σwᵢwⱼ·cos θ(xᵢ − xⱼ)/c over pairs,
 * and the sums of all groups add in one FFT. It is close where the phases are as good as random,
 * and says nothing at low frequencies, which are left to other sieves.
 */
public final class NeighbourSieve implements Sieve {
  /** The strength that is sought, as a multiple of the depth. */
  private static final double AMPLE = 1.6;

  /** With less to spare over the depth, chance alone would keep many frequencies. */
  private static final double LEAST_SPARE = 2.5;

  /** The chords may use up this part of the strength that is to spare. */
  private static final double LOSS = 0.5;

  private static final double PAIR_COST = 5;

  private final Neighbours neighbours;
  private final AngleGrid grid;

  /** Σw·x² of the cosines. */
  private final double curvature;

  /** For angles up to the highest. The depth is the −log |φ| that would on average be enough. */
  public NeighbourSieve(Tilt tilt, double highest, double depth) {
    neighbours = Neighbours.closest(tilt, AMPLE * depth, depth + LEAST_SPARE);
    curvature = neighbours.groups().stream().mapToDouble(Neighbours.Group::curvature).sum();
    double spare = neighbours.strength() - depth;
    grid =
        spare > LEAST_SPARE
            ? AngleGrid.within(Math.sqrt(8 * LOSS * spare / curvature), highest)
            : AngleGrid.NONE;
  }

  @Override
  public double cost(Frequencies frequencies) {
    List<Neighbours.Group> groups = neighbours.groups();
    return grid.fits()
        ? RealFft.cost(grid.size())
            + 6.0 * grid.cells()
            + PAIR_COST * groups.stream().mapToDouble(Neighbours.Group::pairs).sum()
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public Result sift(Frequencies frequencies, InversionWeights inversion, double allowance) {
    return grid.sift(dampings(), frequencies, inversion, allowance);
  }

  private double[] dampings() {
    RealFft fft = grid.fft();
    double[] values = new double[grid.size()];
    for (Neighbours.Group group : neighbours.groups()) {
      long[] scores = group.stratum().scores;
      int[] counts = group.stratum().counts;
      double scale = group.weight() * group.weight() / group.noise();
      for (int i = group.from(); i < group.to(); i++) {
        for (int j = group.from(); j < i; j++) {
          grid.place(fft, values, scores[i] - scores[j], scale * counts[i] * counts[j]);
        }
      }
    }
    fft.transform(values);
    double loss = RealFft.real(values, 0) * grid.blur() + grid.slack() * curvature;
    return grid.roomBelow(neighbours.strength() * (1 - 1e-9) - loss, values);
  }
}
