package org.exactiv.rank;

import java.util.Arrays;
import org.exactiv.permutation.KeySort;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.SortedScores;

/**
 * Who receives the scores of each line. A holder is a unit, or, where each unit has one row, all
 * the units of a stratum that share a line: a heavily tied trial then has few holders.
 *
 * @param start stratum s has the holders start[s] until start[s + 1]
 * @param size the number of units in each holder
 * @param memberStart line l adds its score to members[memberStart[l]] until the next line's first
 * @param shared whether units share holders; each stratum's last then has any units with no row
 */
record Holders(
    int[] start, int[] stratum, int[] size, int[] memberStart, int[] members, boolean shared) {
  static Holders of(Design design, Lines lines) {
    return design.hasOneRowPerUnit() ? shared(design, lines) : units(design, lines);
  }

  /** Each unit is a holder. */
  static Holders units(Design design, Lines lines) {
    int[] start = new int[design.randomization().strata() + 1];
    Arrays.setAll(start, design.randomization()::start);
    int[] size = new int[design.units()];
    Arrays.fill(size, 1);
    int[] memberStart = new int[lines.count() + 1];
    Arrays.setAll(memberStart, lines::rowStart);
    int[] members = new int[design.rows().length];
    Arrays.setAll(members, lines::unit);
    return new Holders(start, design.unitStratum(), size, memberStart, members, false);
  }

  private static Holders shared(Design design, Lines lines) {
    Randomization randomization = design.randomization();
    int strata = randomization.strata();
    // Holders are first numbered as if no units shared a line, and the gaps then closed.
    int[] next = new int[strata];
    Arrays.setAll(next, randomization::start);
    int[] latestLine = new int[strata];
    Arrays.fill(latestLine, -1);
    int[] sizes = new int[design.units()];
    int[] memberStart = new int[lines.count() + 1];
    int[] members = new int[design.rows().length];
    int count = 0;
    for (int line = 0; line < lines.count(); line++) {
      for (int row = lines.rowStart(line); row < lines.rowStart(line + 1); row++) {
        int s = strata == 1 ? 0 : design.unitStratum()[lines.unit(row)];
        if (latestLine[s] != line) {
          latestLine[s] = line;
          members[count++] = next[s]++;
        }
        sizes[next[s] - 1]++;
      }
      memberStart[line + 1] = count;
    }
    int[] start = new int[strata + 1];
    int[] stratum = new int[design.units()];
    int holders = 0;
    for (int s = 0; s < strata; s++) {
      int unobserved = randomization.size(s);
      for (int wide = randomization.start(s); wide < next[s]; wide++) {
        unobserved -= sizes[wide];
        sizes[holders++] = sizes[wide];
      }
      if (unobserved > 0) {
        sizes[holders++] = unobserved;
      }
      start[s + 1] = holders;
      Arrays.fill(stratum, start[s], holders, s);
    }
    for (int i = 0; i < count; i++) {
      int s = design.unitStratum()[members[i]];
      members[i] += start[s] - randomization.start(s);
    }
    return new Holders(
        start,
        Arrays.copyOf(stratum, holders),
        Arrays.copyOf(sizes, holders),
        memberStart,
        Arrays.copyOf(members, count),
        true);
  }

  int count() {
    return size.length;
  }

  /** Adds a change in a line's score to the scores of its holders. */
  void add(double[] scores, int line, double change) {
    for (int i = memberStart[line]; i < memberStart[line + 1]; i++) {
      scores[members[i]] += change;
    }
  }

  /** The holders' scores, without saying whose they are. */
  SortedScores sorted(double[] scores) {
    double[] sorted = scores.clone();
    int[] counts = size.clone();
    for (int s = 0; s + 1 < start.length; s++) {
      KeySort.sort(sorted, counts, start[s], start[s + 1]);
    }
    return new SortedScores(start, sorted, counts);
  }
}
