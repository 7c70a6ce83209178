package org.exactiv.power;

/**
 * How one analysis fared over some simulated trials. Whole numbers add up alike in any order.
 *
 * @param answered the trials in which it could be computed
 * @param rejected those in which it rejected no effect
 * @param covered those in which its set held the true value
 */
public record Counts(int answered, int rejected, int covered) {
  static final Counts NONE = new Counts(0, 0, 0);

  public Counts plus(Counts other) {
    return new Counts(
        answered + other.answered, rejected + other.rejected, covered + other.covered);
  }
}
