package org.exactiv.inversion;

/** An interval of the real line, possibly a single point. An infinite end is open. */
public record Piece(double low, double high, boolean lowClosed, boolean highClosed) {
  /** Whether β lies in this piece. */
  public boolean contains(double beta) {
    return (beta > low || (lowClosed && beta == low))
        && (beta < high || (highClosed && beta == high));
  }
}
