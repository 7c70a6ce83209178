package org.exactiv.trial;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class AdherenceSmootherTest {
  private static final Work WORK = Work.withThreads(1);
  private static final AdherenceSmoother HALF = new AdherenceSmoother(0.5, 1);

  @Property(tries = 200, seed = "1")
  void equalsTheWeightedSumOfEarlierReports(@ForAll long seed) {
    Random random = new Random(seed);
    int rows = random.nextInt(40);
    int[] time = random.ints(-500, 500).distinct().limit(rows).toArray();
    int[] person = random.ints(rows, -2, 3).toArray();
    double[] reports = random.doubles(rows).map(x -> x < 0.2 ? Double.NaN : x).toArray();
    double lambda = random.nextInt(11) / 10.0;
    double start = random.nextDouble();
    double[] smoothed = new AdherenceSmoother(lambda, start).smooth(reports, person, time, WORK);
    for (int row = 0; row < rows; row++) {
      int upToRow = reportsUpTo(row, reports, person, time);
      double sum = start * Math.pow(lambda, upToRow);
      for (int other = 0; other < rows; other++) {
        if (counts(other, row, reports, person, time)) {
          int age = upToRow - reportsUpTo(other, reports, person, time);
          sum += (1 - lambda) * Math.pow(lambda, age) * reports[other];
        }
      }
      assertEquals(sum, smoothed[row], 1e-14);
    }
  }

  @Test
  void steadyReportsStayExactlyAsTheyAre() {
    double[] steady = {0.9, 0.9, 0.9};
    for (int percent = 0; percent <= 100; percent++) {
      AdherenceSmoother smoother = new AdherenceSmoother(percent / 100.0, 0.9);
      assertArrayEquals(steady, smoother.smooth(steady, new int[3], new int[] {1, 2, 3}, WORK));
    }
  }

  @Test
  void badInputIsRefused() {
    double[] infinite = {Double.POSITIVE_INFINITY};
    assertThrows(ExactivException.class, () -> new AdherenceSmoother(1.5, 1));
    assertThrows(ExactivException.class, () -> new AdherenceSmoother(Double.NaN, 1));
    assertThrows(ExactivException.class, () -> new AdherenceSmoother(0.5, Double.NaN));
    assertThrows(ExactivException.class, () -> HALF.smooth(infinite, new int[1], new int[1], WORK));
    for (int times = 1; times <= 2; times++) {
      int[] time = new int[times];
      assertThrows(
          ExactivException.class, () -> HALF.smooth(new double[2], new int[2], time, WORK));
    }
  }

  private static int reportsUpTo(int row, double[] reports, int[] person, int[] time) {
    int count = 0;
    for (int other = 0; other < reports.length; other++) {
      count += counts(other, row, reports, person, time) ? 1 : 0;
    }
    return count;
  }

  private static boolean counts(int other, int row, double[] reports, int[] person, int[] time) {
    return person[other] == person[row]
        && time[other] <= time[row]
        && !Double.isNaN(reports[other]);
  }
}
