package org.exactiv.rank;

import java.util.List;

/**
 * The effects of being assigned the treatment and of receiving a unit dose of it.
 *
 * @param idleStrata how many strata have one arm, and so add nothing
 * @param uptake the slope of dose on assignment within strata and visits: with two arms, how much
 *     more the treated arm took
 * @param outline points on the p-value curve of the dose effect, by the normal approximation
 */
public record RankFit(
    Effect intentionToTreat, Effect dose, int idleStrata, double uptake, List<Point> outline) {
  /** A point on a p-value curve. */
  public record Point(double beta, double probability) {}

  public RankFit {
    outline = List.copyOf(outline);
  }
}
