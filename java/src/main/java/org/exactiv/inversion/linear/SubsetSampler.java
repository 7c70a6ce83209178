package org.exactiv.inversion.linear;

import java.util.SplittableRandom;
import org.exactiv.numeric.LogBinomials;

/** Draws simple random samples: as a count in part of the units, or as a bit for each unit. */
final class SubsetSampler {
  /** The coins have a chance in 16ths. A finer one costs more random words than it saves flips. */
  private static final int CHANCE_BITS = 4;

  private static final int CERTAIN = 1 << CHANCE_BITS;

  private SubsetSampler() {}

  /** A whole number below the bound, uneven by less than bound/2^63. */
  static int below(int bound, SplittableRandom random) {
    return (int) Math.multiplyHigh(random.nextLong() >>> 1, 2L * bound);
  }

  /** How many of a sample from all the units fall in the first so many, by search from the mode. */
  static int count(int first, int all, int sample, LogBinomials logs, SplittableRandom random) {
    int rest = all - first;
    int least = Math.max(0, sample - rest);
    int most = Math.min(first, sample);
    if (least == most) {
      return least;
    }
    int mode = (int) ((first + 1L) * (sample + 1L) / (all + 2L));
    double peak =
        Math.exp(
            logs.split(mode, first - mode)
                + logs.split(sample - mode, rest - sample + mode)
                - logs.split(sample, all - sample));
    while (true) {
      double left = random.nextDouble() - peak;
      double up = peak;
      double down = peak;
      if (left < 0) {
        return mode;
      }
      // A term is 0 from the end of the support on. If rounding leaves some mass over, draw again.
      for (int step = 0; up + down > Double.MIN_NORMAL; step++) {
        double high = mode + step;
        up *= (first - high) * (sample - high) / ((high + 1) * (rest - sample + high + 1));
        left -= up;
        if (left < 0) {
          return mode + step + 1;
        }
        double low = mode - step;
        down *= low * (rest - sample + low) / ((first - low + 1) * (sample - low + 1));
        left -= down;
        if (left < 0) {
          return mode - step - 1;
        }
      }
    }
  }

  /**
   * Sets the bits of a sample from so many units. Each unit tosses a coin, 64 at a time, and random
   * units then change sides until the count is right. No step favours a unit, so every sample of
   * that size is equally likely.
   */
  static void choose(int units, int sample, long[] bits, SplittableRandom random) {
    double exact = (double) CERTAIN * sample / units;
    // Near 0 or 1 the coins must leave too few in the smaller arm, whose units are slow to find.
    double lift = exact < CERTAIN * 0.25 ? 0 : exact > CERTAIN * 0.75 ? 1 : 0.5;
    int chance = Math.min(CERTAIN, (int) (exact + lift));
    int words = (units + Long.SIZE - 1) / Long.SIZE;
    int chosen = 0;
    for (int word = 0; word < words; word++) {
      bits[word] = coins(chance, random) & (word == words - 1 ? -1L >>> -units : -1L);
      chosen += Long.bitCount(bits[word]);
    }
    long surplus = chosen > sample ? 1 : 0;
    for (int flips = Math.abs(chosen - sample); flips > 0; ) {
      int unit = below(units, random);
      long flip = ((bits[unit / Long.SIZE] >>> unit) ^ surplus ^ 1) & 1;
      bits[unit / Long.SIZE] ^= flip << unit;
      flips -= (int) flip;
    }
  }

  /** Fills an array with samples from up to 64 units, by tossing until the count is right. */
  static void chooseEach(int units, int sample, long[] samples, SplittableRandom random) {
    int chance = Math.max(1, Math.min(CERTAIN - 1, Math.round((float) CERTAIN * sample / units)));
    long all = -1L >>> -units;
    for (int kept = 0; kept < samples.length; ) {
      long coins = coins(chance, random);
      // A word holds several tosses of a small stratum.
      for (int used = 0; used + units <= Long.SIZE && kept < samples.length; used += units) {
        long bits = coins >>> used & all;
        samples[kept] = bits;
        // One if the counts are equal, without a branch that would be guessed wrong.
        kept += ((Long.bitCount(bits) ^ sample) - 1) >>> (Integer.SIZE - 1);
      }
    }
  }

  /** Each binary digit of the chance, from the last, halves the chance so far or its complement. */
  private static long coins(int chance, SplittableRandom random) {
    long coins = chance == CERTAIN ? -1L : 0;
    for (int bit = Integer.numberOfTrailingZeros(chance); bit < CHANCE_BITS; bit++) {
      coins = (chance >> bit & 1) == 1 ? coins | random.nextLong() : coins & random.nextLong();
    }
    return coins;
  }
}
