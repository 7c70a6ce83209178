package org.exactiv.binary.attributable;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;
import org.exactiv.binary.fisher.BoundedTest;
import org.exactiv.binary.fisher.FreemanHalton;
import org.exactiv.binary.fisher.PValueBound;
import org.exactiv.binary.fisher.TwoByFour;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.numeric.Probabilities;
import org.exactiv.work.Work;

/**
 * Finds the extreme effects among the hypotheses that the Freeman–Halton test accepts. The p-value
 * is not monotone in any direction, so a hypothesis is skipped only if a {@link BoundedTest} rules
 * it out or it lies within the extremes already found. The order of the search, which depends on
 * the threads, therefore changes no result.
 */
public final class ComplierSearch {
  /** The extremes of all accepted hypotheses, and of those with some numbers of compliers. */
  public record Accepted(EffectLimits extremes, SortedMap<Integer, EffectLimits> byCompliers) {}

  /** Below this log probability, the weights of the test would overflow. */
  private static final double LEAST_LOG_PROBABILITY = -600;

  /** Enough to draw the accepted region; each costs a search of its own. */
  private static final int MOST_RANGES = 50;

  /** A grid this fine each way counts the hypotheses well enough to refuse, in milliseconds. */
  private static final int COST_SAMPLES = 32;

  private final TwoByFour table;
  private final boolean harm;
  private final LogBinomials logs;
  private final IntRange allCompliers;
  private final HypothesisPlane likeliest;

  public ComplierSearch(TwoByFour table, boolean harm) {
    this.table = table;
    this.harm = harm;
    logs = new LogBinomials(table.size());
    allCompliers = new IntRange(0, table.treated().takers());
    // The constraints form two laminar families, so the maximum over a slice is concave too.
    likeliest = slice(allCompliers.peak(u -> slice(u).greatestLogProbability()));
  }

  public boolean acceptsNoCompliers(double alpha, Work work) {
    return new BoundedTest(table, logs, alpha * Probabilities.REACH, work)
        .accepts(table.treated().cells());
  }

  public Accepted accepted(double alpha, Work work) {
    double threshold = alpha * Probabilities.REACH;
    IntRange span = compliers(new PValueBound(table, logs, threshold));
    int stride = span.size() / MOST_RANGES + 1;
    int[] order = span.scattered();
    int[] shown = Arrays.stream(order).filter(u -> u % stride == 0).sorted().toArray();
    int[] others = Arrays.stream(order).filter(u -> u % stride != 0).toArray();

    Work showing = work.part(others.length == 0 ? 1 : 0.5);
    List<EffectLimits> each =
        work.map(
            shown.length,
            i ->
                extend(
                    EffectLimits.NONE,
                    new int[] {shown[i]},
                    threshold,
                    showing.part(1.0 / shown.length)));
    EffectLimits found = EffectLimits.NONE;
    SortedMap<Integer, EffectLimits> ranges = new TreeMap<>();
    for (int i = 0; i < shown.length; i++) {
      EffectLimits one = each.get(i);
      found = found.union(one);
      if (!one.isEmpty()) {
        ranges.put(shown[i], one);
      }
    }
    return new Accepted(extend(found, others, threshold, work.part(0.5)), ranges);
  }

  /** The extremes over the hypotheses with the greatest p-value. */
  public EffectLimits bestSupported(Work work) {
    DoubleAccumulator best = new DoubleAccumulator(Math::max, 0);
    best.accumulate(new FreemanHalton(table).pValue(adjust(likeliest.likeliest()), 0));
    IntRange span = compliers(new PValueBound(table, logs, best.get() * Probabilities.REACH));
    int centre = likeliest.likeliest().compliers();
    int[] order =
        Arrays.stream(span.scattered())
            .boxed()
            .sorted(Comparator.comparingInt(u -> Math.abs(u - centre)))
            .mapToInt(Integer::intValue)
            .toArray();
    Work maximizing = work.part(0.8);
    List<Boolean> contends =
        work.map(
            order.length,
            i -> {
              maximizing.advance(1.0 / order.length);
              return maximize(order[i], best, work);
            });
    int[] contenders =
        IntStream.range(0, order.length).filter(contends::get).map(i -> order[i]).toArray();
    return extend(EffectLimits.NONE, contenders, best.get() * Probabilities.REACH, work.part(0.2));
  }

  /** Roughly, the arithmetic steps of {@link #accepted}; the constants are fitted to timings. */
  public double stepsToAccept(double alpha) {
    double[] spreads = spreads();
    // The screen's excess over the p-value, and with it the shell that needs the exact test.
    double shell = Math.min(1, 1 / (spreads[0] + 1) + 1 / (spreads[1] + 1) + 1 / (spreads[2] + 1));
    double perTest = stepsPerTest(spreads, 1 - Math.log(alpha));
    return candidates(alpha) * (10 + 0.2 * shell * shell * perTest);
  }

  /** Roughly, the steps of {@link #bestSupported} when even the best p-value is small. */
  public double stepsToEstimateRejected() {
    double logProbability = likeliest.greatestLogProbability();
    if (logProbability < LEAST_LOG_PROBABILITY) {
      return Double.POSITIVE_INFINITY;
    }
    double[] spreads = spreads();
    double logP = logProbability;
    for (double spread : spreads) {
      logP += Math.log(1 + Math.sqrt(2 * Math.PI) * spread);
    }
    logP = Math.min(0, logP);
    // A p-value too small to take as a difference needs the whole tail, for every candidate.
    double perTest =
        logP < -25
            ? 0.4 * stepsPerTest(spreads, 40 - logP)
            : 0.02 * stepsPerTest(spreads, 1 - logP);
    return candidates(Math.exp(logP)) * perTest;
  }

  private static double stepsPerTest(double[] spreads, double depth) {
    return 100 + 4 * Math.PI * depth * (spreads[2] + 0.5) * (spreads[0] + spreads[1] + 1);
  }

  /** Standard deviations within each pair of columns and between the pairs. */
  private double[] spreads() {
    int[] margins = adjust(likeliest.likeliest());
    int[] control = table.control().cells();
    Arrays.setAll(margins, j -> margins[j] + control[j]);
    double balance = (double) table.control().size() * table.treated().size() / table.size();
    int[][] pairs = {
      {margins[0], margins[1]},
      {margins[2], margins[3]},
      {margins[0] + margins[1], margins[2] + margins[3]}
    };
    return Arrays.stream(pairs)
        .mapToDouble(
            m -> Math.sqrt(balance / table.size() * m[0] * m[1] / Math.max(1, m[0] + m[1])))
        .toArray();
  }

  /** About how many hypotheses lie above the screen's floor, from a grid of them. */
  private double candidates(double threshold) {
    PValueBound screen = new PValueBound(table, logs, threshold);
    IntRange span = compliers(screen);
    int sliceStride = span.size() / COST_SAMPLES + 1;
    double count = 0;
    for (int u = span.first() + sliceStride / 2; u <= span.last(); u += sliceStride) {
      HypothesisPlane slice = slice(u);
      IntRange lines = slice.successes(screen.logFloor());
      int stride = lines.size() / COST_SAMPLES + 1;
      for (int s = lines.first() + stride / 2; s <= lines.last(); s += stride) {
        count +=
            (double) sliceStride * stride * slice.untreatedSuccesses(s, screen.logFloor()).size();
      }
    }
    return count;
  }

  /** Widens the extremes by the accepted hypotheses with these numbers of compliers. */
  private EffectLimits extend(EffectLimits start, int[] slices, double threshold, Work work) {
    AtomicReference<EffectLimits> found = new AtomicReference<>(start);
    work.forEach(
        slices.length,
        i -> {
          BoundedTest test = new BoundedTest(table, logs, threshold, work);
          new PlaneSearch(slice(slices[i]), table.treated(), test, found).run();
          work.advance(1.0 / slices.length);
        });
    return Objects.requireNonNull(found.get());
  }

  /** Raises best to the slice's greatest p-value; false if the slice cannot tie with the best. */
  private boolean maximize(int compliers, DoubleAccumulator best, Work work) {
    BoundedTest test = new BoundedTest(table, logs, best.get() * Probabilities.REACH, work);
    HypothesisPlane slice = slice(compliers);
    double floor = slice.logFloor(test.bound());
    boolean contends = false;
    for (int successes : slice.successes(floor).scattered()) {
      if (best.get() == 1) {
        return true;
      }
      for (int untreated : slice.untreatedSuccesses(successes, floor).scattered()) {
        double cutoff = best.get() * Probabilities.REACH;
        double p = test.pValue(adjust(new Hypothesis(compliers, successes, untreated)), cutoff);
        if (p >= cutoff) {
          contends = true;
          best.accumulate(p);
        }
      }
    }
    return contends;
  }

  private IntRange compliers(PValueBound screen) {
    return allCompliers.atLeast(screen.logFloor(), u -> slice(u).greatestLogProbability());
  }

  private HypothesisPlane slice(int compliers) {
    return new HypothesisPlane(table, logs, harm, compliers);
  }

  private int[] adjust(Hypothesis hypothesis) {
    return hypothesis.adjust(table.treated());
  }
}
