package org.exactiv.inversion;

import java.util.List;

/** The values of β that a test does not reject: disjoint pieces, in increasing order. */
public record ConfidenceSet(double level, List<Piece> pieces) {
  /** How many pieces a set has: none, one or several. */
  public enum Shape {
    EMPTY,
    INTERVAL,
    UNION
  }

  public ConfidenceSet {
    pieces = List.copyOf(pieces);
  }

  public Shape shape() {
    return switch (pieces.size()) {
      case 0 -> Shape.EMPTY;
      case 1 -> Shape.INTERVAL;
      default -> Shape.UNION;
    };
  }

  /** The lower end of the hull; NaN for an empty set. */
  public double low() {
    return pieces.isEmpty() ? Double.NaN : pieces.get(0).low();
  }

  /** The upper end of the hull; NaN for an empty set. */
  public double high() {
    return pieces.isEmpty() ? Double.NaN : pieces.get(pieces.size() - 1).high();
  }

  /** Whether the test accepts β. */
  public boolean contains(double beta) {
    return pieces.stream().anyMatch(piece -> piece.contains(beta));
  }
}
