package org.exactiv.smm;

import org.exactiv.work.ExactivException;

/**
 * The range assumed for δ, the mean of the measured dose less the true one, in the dose's units.
 */
public record ErrorBounds(double low, double high) {
  public ErrorBounds {
    if (!Double.isFinite(low) || !Double.isFinite(high)) {
      throw ExactivException.input(
          "The error bounds must be finite, not " + low + " and " + high + ".");
    }
    if (low > high) {
      throw ExactivException.input(
          "The error bounds are reversed: the lower, "
              + low
              + ", is above the upper, "
              + high
              + ".");
    }
  }

  /** From −size to size. */
  public static ErrorBounds within(double size) {
    return new ErrorBounds(-size, size);
  }

  boolean contains(double delta) {
    return low <= delta && delta <= high;
  }
}
