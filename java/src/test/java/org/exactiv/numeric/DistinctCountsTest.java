package org.exactiv.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class DistinctCountsTest {
  @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
  void itCountsTheDistinctValuesUpToAnyCount(@ForAll Random random) {
    int largest = random.nextBoolean() ? 63 + random.nextInt(3) : random.nextInt(400);
    int[] counts = random.ints(2 + random.nextInt(200), 0, largest + 1).toArray();
    int[] distinct = Arrays.stream(counts, 1, counts.length - 1).distinct().toArray();
    DistinctCounts numbered = new DistinctCounts(counts, 1, counts.length - 1, largest);
    assertEquals(distinct.length, numbered.size());
    for (int count = 0; count <= largest; count++) {
      int most = count;
      assertEquals(
          Arrays.stream(distinct).filter(each -> each <= most).count(), numbered.upTo(most));
    }
  }
}
