package org.exactiv.survival.logrank;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.exactiv.numeric.KeySort;
import org.exactiv.permutation.SortedScores;

/**
 * The sorted scores along a sweep, where people are shuffled one by one. The sizes of the events'
 * risk sets tell how many are censored between each two events, so nobody else need be looked at.
 * For one thread.
 */
final class EventScores {
  private static final long RARE = 8;

  private final LogRankScorer scorer;
  private final LineState[] states;

  /** The lines that can have events, by stratum, and in the order that they last had. */
  private final int[] lines;

  private final int[] start;
  private final double[] atRisk;

  EventScores(Timelines timelines, LineState[] states) {
    this.states = states;
    scorer = timelines.scorer();
    boolean[] canHave = new boolean[states.length];
    for (int group = 0; group < scorer.groups().count(); group++) {
      int line = timelines.untreatedLine(group);
      canHave[line] |= timelines.hasEventOn(group, line);
    }
    lines = IntStream.range(0, states.length).filter(line -> canHave[line]).toArray();
    start = new int[timelines.lines().cells() + 1];
    for (int s = 1, i = 0; s < start.length; s++) {
      while (i < lines.length && lines[i] < timelines.lines().cellStart(s)) {
        i++;
      }
      start[s] = i;
    }
    atRisk = new double[lines.length];
  }

  /** Whether a pass over the events and the strata costs less than a copy of everybody's score. */
  boolean areRare() {
    return RARE * (lines.length + start.length) < scorer.people();
  }

  /** The scores at the latest breakpoint, or else in the gap after it. */
  SortedScores sorted(boolean atBreakpoint) {
    int[] first = new int[start.length];
    double[] scores = new double[2 * lines.length + start.length];
    int[] counts = new int[scores.length];
    for (int s = 0; s + 1 < start.length; s++) {
      for (int i = start[s]; i < start[s + 1]; i++) {
        atRisk[i] = Tally.people(states[lines[i]].atRisk(atBreakpoint));
      }
      KeySort.sortNearlySorted(atRisk, lines, start[s], start[s + 1]);
      first[s + 1] = write(s, atBreakpoint, scores, counts, first[s]);
    }
    int entries = first[start.length - 1];
    return new SortedScores(first, Arrays.copyOf(scores, entries), Arrays.copyOf(counts, entries));
  }

  /** Writes a stratum's scores from an entry on, and returns the entry after them. */
  private int write(int stratum, boolean atBreakpoint, double[] scores, int[] counts, int first) {
    int times = start[stratum + 1] - start[stratum];
    // The hazard rises as the risk sets shrink, so the scores are found from the greatest down.
    Runs censored = new Runs(times + 1);
    Runs events = new Runs(times);
    double hazard = 0;
    int left = scorer.peopleIn(stratum);
    for (int i = start[stratum + 1] - 1; i >= start[stratum]; ) {
      int size = (int) atRisk[i];
      int people = 0;
      for (; i >= start[stratum] && atRisk[i] == size; i--) {
        people += Tally.people(states[lines[i]].events(atBreakpoint));
      }
      if (people > 0) {
        censored.add(0 - hazard, left - size);
        hazard += (double) people / size;
        events.add(1 - hazard, people);
        left = size - people;
      }
    }
    censored.add(0 - hazard, left);
    int entry = first;
    while (censored.size + events.size > 0) {
      Runs lower = censored.least() <= events.least() ? censored : events;
      scores[entry] = lower.least();
      counts[entry++] = lower.counts[--lower.size];
    }
    return entry;
  }

  /** Falling scores, and how many people have each. */
  private static final class Runs {
    final double[] scores;
    final int[] counts;
    int size;

    Runs(int most) {
      scores = new double[most];
      counts = new int[most];
    }

    void add(double score, int people) {
      scores[size] = score;
      counts[size] = people;
      size += people > 0 ? 1 : 0;
    }

    double least() {
      return size > 0 ? scores[size - 1] : Double.POSITIVE_INFINITY;
    }
  }
}
