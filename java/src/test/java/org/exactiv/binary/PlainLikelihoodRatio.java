package org.exactiv.binary;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The likelihood-ratio test by plain enumeration, as Loh and Richardson describe it: every null
 * population, every table it can give, and for each new table every split of its treated arm. It
 * needs only the JDK, so that the benchmark can run it alone.
 */
final class PlainLikelihoodRatio {
  private final int[] seen;
  private final boolean alwaysTakers;
  private final int treatedSize;
  private final double[] logFactorial;
  private final double logAssignments;
  private final double observedLogRatio;
  private final Map<Long, Boolean> verdicts = new HashMap<>();

  PlainLikelihoodRatio(int[] seen, boolean alwaysTakers) {
    this.seen = seen;
    this.alwaysTakers = alwaysTakers;
    int people = Arrays.stream(seen).sum();
    treatedSize = Arrays.stream(seen, 4, 8).sum();
    logFactorial = new double[people + 1];
    for (int i = 2; i <= people; i++) {
      logFactorial[i] = logFactorial[i - 1] + Math.log(i);
    }
    logAssignments = split(treatedSize, people - treatedSize);
    observedLogRatio = logLikelihood(seen, false) - logLikelihood(seen, true);
  }

  /** Takes eight counts of a trial without always-takers; prints p and the seconds it took. */
  public static void main(String[] arguments) {
    int[] counts = Arrays.stream(arguments).mapToInt(Integer::parseInt).toArray();
    long start = System.nanoTime();
    double p = new PlainLikelihoodRatio(counts, false).pValue();
    System.out.println(p + " " + (System.nanoTime() - start) / 1e9);
  }

  double pValue() {
    double greatest = 0;
    for (int never0 = seen[4]; never0 <= seen[4] + seen[0]; never0++) {
      for (int never1 = seen[5]; never1 <= seen[5] + seen[1]; never1++) {
        greatest = Math.max(greatest, pValue(never0, never1));
      }
    }
    return greatest;
  }

  /** The greatest p-value with these totals of never-takers. */
  double pValue(int never0, int never1) {
    double greatest = 0;
    for (int always0 = seen[2]; always0 <= (alwaysTakers ? seen[2] + seen[6] : 0); always0++) {
      for (int always1 = seen[3]; always1 <= (alwaysTakers ? seen[3] + seen[7] : 0); always1++) {
        int compliers0 = seen[0] + seen[2] + seen[4] + seen[6] - never0 - always0;
        int compliers1 = seen[1] + seen[3] + seen[5] + seen[7] - never1 - always1;
        int[] totals = {never0, never1, always0, always1, compliers0, compliers1};
        greatest = Math.max(greatest, tail(totals, new int[6], 0, treatedSize, -logAssignments));
      }
    }
    return greatest;
  }

  /** The greatest log likelihood of a table, with or without affected compliers. */
  double logLikelihood(int[] n, boolean effects) {
    double greatest = Double.NEGATIVE_INFINITY;
    for (int always0 = 0; always0 <= (alwaysTakers ? n[6] : 0); always0++) {
      for (int always1 = 0; always1 <= (alwaysTakers ? n[7] : 0); always1++) {
        for (int hurt = 0; hurt <= (effects ? n[6] - always0 : 0); hurt++) {
          for (int helped = 0; helped <= (effects ? n[7] - always1 : 0); helped++) {
            double value =
                split(n[2], always0)
                    + split(n[3], always1)
                    + share(n[0], n[4], n[6] - always0 - hurt, helped)
                    + share(n[1], n[5], n[7] - always1 - helped, hurt);
            greatest = Math.max(greatest, value);
          }
        }
      }
    }
    return greatest - logAssignments;
  }

  private double tail(int[] totals, int[] drawn, int type, int left, double logChance) {
    if (type == 6) {
      return isExtreme(totals, drawn) ? Math.exp(logChance) : 0;
    }
    double sum = 0;
    for (int x = type == 5 ? left : 0; x <= Math.min(left, totals[type]); x++) {
      drawn[type] = x;
      sum += tail(totals, drawn, type + 1, left - x, logChance + split(x, totals[type] - x));
    }
    return sum;
  }

  private boolean isExtreme(int[] totals, int[] drawn) {
    int[] table = new int[8];
    for (int y = 0; y < 2; y++) {
      table[y] = totals[y] - drawn[y] + totals[4 + y] - drawn[4 + y];
      table[2 + y] = totals[2 + y] - drawn[2 + y];
      table[4 + y] = drawn[y];
      table[6 + y] = drawn[2 + y] + drawn[4 + y];
    }
    long key = 0;
    for (int cell = 2; cell < 7; cell++) { // the margins fix the other three
      key = key * logFactorial.length + table[cell];
    }
    return verdicts.computeIfAbsent(
        key,
        unused ->
            logLikelihood(table, false) - logLikelihood(table, true) <= observedLogRatio + 1e-9);
  }

  /** The best way to share controls among three types, by Oberhofer and Kaufmann's rule. */
  private double share(int controls, int a, int b, int c) {
    int total = Math.max(1, a + b + c);
    int x = controls * a / total;
    int y = controls * b / total;
    int z = a + b + c == 0 ? controls : controls * c / total;
    while (x + y + z < controls) {
      double best = Math.max(a / (x + 1.0), Math.max(b / (y + 1.0), c / (z + 1.0)));
      if (a / (x + 1.0) == best) {
        x++;
      } else if (b / (y + 1.0) == best) {
        y++;
      } else {
        z++;
      }
    }
    return split(a, x) + split(b, y) + split(c, z);
  }

  private double split(int one, int other) {
    return logFactorial[one + other] - logFactorial[one] - logFactorial[other];
  }
}
