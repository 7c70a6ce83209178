package org.exactiv.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import org.junit.jupiter.api.Test;

class LongsTest {
  @Test
  void theConversionsAreThoseOfACast() {
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      long value = random.nextLong() >> random.nextInt(Long.SIZE);
      assertEquals((double) value, Longs.toDouble(value));
      double quarters = (double) value / 4;
      assertEquals((long) Math.rint(quarters), Longs.nearest(quarters));
    }
    for (long value : new long[] {Long.MIN_VALUE, Long.MAX_VALUE, (1L << 53) + 1, -1, 0}) {
      assertEquals((double) value, Longs.toDouble(value));
    }
  }
}
