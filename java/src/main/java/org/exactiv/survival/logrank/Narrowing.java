package org.exactiv.survival.logrank;

import java.util.Arrays;
import java.util.Optional;
import org.exactiv.numeric.Buckets;
import org.exactiv.survival.logrank.Timelines.Gap;

/**
 * Timelines with only what matters between two gaps. Whoever is on one line at both is on it
 * throughout, so the other line can go, and those who stay together become one group. Far from x =
 * 1 most people are recensored, and little is left.
 */
final class Narrowing {
  /** Narrowing costs about a third of a cut, so it waits until no more of the lines are needed. */
  private static final double MOST_NEEDED = 0.75;

  private static final int DROPPED = -1;

  private final int[] renumbered;
  private final Timelines narrow;

  private Narrowing(Timelines wide, Gap first, Gap last, int[] renumbered, int[] kept) {
    this.renumbered = renumbered;
    LogRankScorer scorer = wide.scorer();
    Groups groups = scorer.groups();
    // For each group, twice the number of the line that it stays on, or of its U, plus its event.
    int[] keys = new int[groups.count()];
    int[] others = new int[keys.length];
    for (int group = 0; group < keys.length; group++) {
      boolean stays = first.lineOf()[group] == last.lineOf()[group];
      int line = stays ? first.lineOf()[group] : wide.untreatedLine(group);
      keys[group] = 2 * renumbered[line] + (wide.hasEventOn(group, line) ? 1 : 0);
      others[group] = renumbered[stays ? line : wide.recensoringLine(group)];
    }
    int[] order = Buckets.sequence(keys.length);
    boolean byUnit = !scorer.shufflesPeople();
    if (byUnit) {
      order = Buckets.of(order, scorer.design().units(), group -> groups.units()[group]).items();
    }
    order = Buckets.of(order, 2 * kept.length, group -> keys[group]).items();

    int[] start = new int[groups.start().length];
    int[] firsts = new int[order.length];
    long[] tallies = new long[order.length];
    int count = 0;
    for (int stratum = 0; stratum + 1 < start.length; stratum++) {
      for (int i = groups.start()[stratum]; i < groups.start()[stratum + 1]; i++) {
        int group = order[i];
        int before = order[Math.max(0, i - 1)];
        if (i == 0
            || keys[group] != keys[before]
            || others[group] != others[before]
            || (byUnit && groups.units()[group] != groups.units()[before])) {
          firsts[count++] = group;
        }
        tallies[count - 1] += groups.tallies()[group];
      }
      start[stratum + 1] = count;
    }

    int[] units = new int[count];
    int[] untreated = new int[count];
    int[] recensoring = new int[count];
    boolean[] events = new boolean[count];
    for (int merged = 0; merged < count; merged++) {
      int group = firsts[merged];
      units[merged] = groups.units()[group];
      untreated[merged] = keys[group] >> 1;
      recensoring[merged] = others[group];
      events[merged] = (keys[group] & 1) == 1;
    }
    narrow =
        new Timelines(
            scorer.with(new Groups(start, Arrays.copyOf(tallies, count), units)),
            wide.lines().subset(kept),
            untreated,
            recensoring,
            events);
  }

  /**
   * The narrowing, if it drops enough to pay. The first also puts the groups in the lines' order.
   */
  static Optional<Narrowing> of(Timelines timelines, Gap first, Gap last, boolean isFirst) {
    int[] renumbered = new int[timelines.lines().count()];
    for (int group = 0; group < first.lineOf().length; group++) {
      renumbered[first.lineOf()[group]] = 1;
      renumbered[last.lineOf()[group]] = 1;
    }
    int needed = 0;
    for (int isNeeded : renumbered) {
      needed += isNeeded;
    }
    if (!isFirst && needed > MOST_NEEDED * renumbered.length) {
      return Optional.empty();
    }
    int[] kept = new int[needed];
    for (int line = 0, next = 0; line < renumbered.length; line++) {
      if (renumbered[line] == 0) {
        renumbered[line] = DROPPED;
      } else {
        kept[next] = line;
        renumbered[line] = next++;
      }
    }
    return Optional.of(new Narrowing(timelines, first, last, renumbered, kept));
  }

  Timelines timelines() {
    return narrow;
  }

  /** The same gap among the lines that are left. */
  Gap gap(Gap wide) {
    int[] order = new int[narrow.lines().count()];
    for (int place = 0, next = 0; next < order.length; place++) {
      order[next] = renumbered[wide.order()[place]];
      next += order[next] == DROPPED ? 0 : 1;
    }
    return narrow.gap(order);
  }
}
