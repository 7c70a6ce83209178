package org.exactiv.permutation;

/** Kahan's compensated sum: its error is at most three roundoffs of the sum of magnitudes. */
final class Sum {
  private double total;
  private double excess;

  void add(double term) {
    double corrected = term - excess;
    double next = total + corrected;
    excess = (next - total) - corrected;
    total = next;
  }

  double value() {
    return total;
  }
}
