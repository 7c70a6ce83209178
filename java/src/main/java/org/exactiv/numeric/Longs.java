package org.exactiv.numeric;

/**
 * Conversions between long and double by their bits. In Java 17, a cast on x86 waits for the last
 * value in its register, which can make the steps of a loop run one after another.
 */
public final class Longs {
  /** Adding this leaves the nearest whole number in the last bits. */
  static final double ROUNDER = 0x1.8p52;

  private static final long ROUNDER_BITS = Double.doubleToRawLongBits(ROUNDER);
  private static final long HIGH_BITS = Double.doubleToRawLongBits(0x1.8p84);
  private static final long LOW_BITS = Double.doubleToRawLongBits(0x1p52);

  private Longs() {}

  /** The same as a cast: each half is exact, and their sum is rounded once. */
  public static double toDouble(long value) {
    double high = Double.longBitsToDouble(HIGH_BITS + (value >> Integer.SIZE));
    double low = Double.longBitsToDouble(LOW_BITS | (value & 0xffffffffL));
    return (high - (0x1.8p84 + 0x1p52)) + low;
  }

  /** The same as a cast of {@link Math#rint}. */
  public static long nearest(double value) {
    return Math.abs(value) < 0x1p51
        ? Double.doubleToRawLongBits(value + ROUNDER) - ROUNDER_BITS
        : (long) Math.rint(value);
  }
}
