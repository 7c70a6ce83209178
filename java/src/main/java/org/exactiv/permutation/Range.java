package org.exactiv.permutation;

/** Bounds on a number, both included. */
public record Range(double low, double high) {
  public static Range of(double value) {
    return new Range(value, value);
  }

  public double width() {
    return low == high ? 0 : high - low;
  }

  public double middle() {
    return low / 2 + high / 2;
  }

  public boolean contains(double value) {
    return low <= value && value <= high;
  }

  public Range widen(double margin) {
    return new Range(low - margin, high + margin);
  }
}
