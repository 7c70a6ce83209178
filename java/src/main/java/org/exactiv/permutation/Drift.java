package org.exactiv.permutation;

/**
 * Bounds on a change Δq in the scores. They let one null distribution speak for its neighbours.
 *
 * @param shift Σ |Δq| times the {@link Randomization#leverage}
 * @param norm √Σ Δq²
 * @param largest max |Δq|
 */
public record Drift(double shift, double norm, double largest) {
  public static final Drift NONE = new Drift(0, 0, 0);

  /** Bounds on one change followed by another. */
  public Drift plus(Drift other) {
    return new Drift(shift + other.shift, norm + other.norm, largest + other.largest);
  }
}
