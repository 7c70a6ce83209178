package org.exactiv.binary.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.exactiv.numeric.IntRange;
import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;

/**
 * What a new randomization can show of the people with one outcome, given how many of them it
 * treats: the groups that can arise, and their chances under some null populations. The groups are
 * in order of always-takers and then of never-takers.
 */
record GroupDistribution(List<OutcomeGroup> groups, List<Chances> chances) {
  private static final int TASKS_PER_THREAD = 2;

  /** For one population, the indices of its groups and their probabilities. */
  record Chances(int[] groups, double[] probabilities) {}

  /** Leaves out of each chosen population some groups, whose chances sum to at most the loss. */
  static GroupDistribution of(
      NuisanceTotals populations,
      int[] chosen,
      int treated,
      double loss,
      LogBinomials logs,
      Work work) {
    // Threads share the flags. Each is written only once, so that their caches can keep them.
    boolean[] reached = new boolean[(int) populations.groups(treated)];
    int width = Math.min(treated, populations.neverTakers().last()) + 1;
    Chances[] chances = new Chances[chosen.length];
    int tasks = Math.min(TASKS_PER_THREAD * work.threads(), chosen.length);
    work.forEach(
        tasks,
        task -> {
          Redraw redraw = new Redraw(populations, treated, logs, width, reached);
          for (int i = task; i < chosen.length; i += tasks) {
            work.checkCancelled();
            chances[i] = redraw.chances(chosen[i], loss);
          }
        });
    // Renumbers the groups so that only those that some population reaches remain.
    int[] numbers = new int[reached.length];
    int controls = populations.people() - treated;
    List<OutcomeGroup> groups = new ArrayList<>();
    for (int code = 0; code < numbers.length; code++) {
      if (reached[code]) {
        numbers[code] = groups.size();
        int never = code % width;
        int always = code / width;
        groups.add(new OutcomeGroup(never, treated - never, controls - always, always));
      }
    }
    work.forEach(chances.length, i -> renumber(chances[i].groups, numbers));
    return new GroupDistribution(groups, List.of(chances));
  }

  private static void renumber(int[] codes, int[] numbers) {
    for (int i = 0; i < codes.length; i++) {
      codes[i] = numbers[codes[i]];
    }
  }

  /** Draws the treated always-takers, and then the treated never-takers among the rest. */
  private static final class Redraw {
    private final NuisanceTotals populations;
    private final int treated;
    private final LogBinomials logs;
    private final int width;
    private final boolean[] reached;
    private final double[] ofAlwaysTakers;
    private final double[] ofNeverTakers;
    private final int[] codes;
    private final double[] probabilities;

    Redraw(
        NuisanceTotals populations, int treated, LogBinomials logs, int width, boolean[] reached) {
      this.populations = populations;
      this.treated = treated;
      this.logs = logs;
      this.width = width;
      this.reached = reached;
      ofAlwaysTakers = new double[treated + 1];
      ofNeverTakers = new double[width];
      codes = new int[reached.length];
      probabilities = new double[reached.length];
    }

    Chances chances(int population, double loss) {
      int never = populations.neverTakersAt(population);
      int always = populations.alwaysTakersAt(population);
      int compliers = populations.people() - never - always;
      IntRange hidden = central(always, never + compliers, treated, 1, loss / 8, ofAlwaysTakers);
      double tail = 3 * loss / 8 / hidden.size();
      int count = 0;
      for (int h = hidden.last(); h >= hidden.first(); h--) {
        IntRange seen =
            central(never, compliers, treated - h, ofAlwaysTakers[h], tail, ofNeverTakers);
        for (int x = seen.first(); x <= seen.last(); x++) {
          codes[count] = (always - h) * width + x;
          if (!reached[codes[count]]) {
            reached[codes[count]] = true;
          }
          probabilities[count++] = ofNeverTakers[x];
        }
      }
      return new Chances(Arrays.copyOf(codes, count), Arrays.copyOf(probabilities, count));
    }

    /**
     * Writes hypergeometric chances that sum to the mass, but for at most the tail on either side.
     * The ratios of neighbours fall away from the mode, so a geometric series bounds what is left.
     */
    private IntRange central(
        int marked, int others, int draws, double mass, double tail, double[] chances) {
      int mode = (int) ((marked + 1L) * (draws + 1L) / (marked + others + 2L));
      int spare = others - draws;
      double logPeak =
          logs.split(mode, marked - mode)
              + logs.split(draws - mode, spare + mode)
              - logs.split(draws, marked + spare);
      chances[mode] = mass * Math.exp(logPeak);
      int last = mode;
      for (; last < Math.min(marked, draws); last++) {
        double ratio =
            (double) (marked - last) * (draws - last) / ((last + 1.0) * (spare + last + 1));
        if (chances[last] * ratio <= tail * (1 - ratio)) {
          break;
        }
        chances[last + 1] = chances[last] * ratio;
      }
      int first = mode;
      for (; first > Math.max(0, -spare); first--) {
        double ratio =
            (double) first * (spare + first) / ((marked - first + 1.0) * (draws - first + 1));
        if (chances[first] * ratio <= tail * (1 - ratio)) {
          break;
        }
        chances[first - 1] = chances[first] * ratio;
      }
      return new IntRange(first, last);
    }
  }
}
