package org.exactiv.survival;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.exactiv.rank.Alternative;
import org.exactiv.trial.Trial;

/** A trial in whole days, and its log-rank tests straight from the definitions, in fractions. */
record PlainLogRank(List<Person> people) {
  /** A planned follow-up that stands for none. */
  static final long NEVER = -1;

  record Person(
      int stratum, int unit, int arm, long time, boolean event, long exposed, long planned) {}

  /** A value of exp(ψ). */
  record Factor(long over, long under) implements Comparable<Factor> {
    double psi() {
      return Math.log((double) over / under);
    }

    @Override
    public int compareTo(Factor other) {
      return Long.compare(over * other.under, other.over * under);
    }
  }

  /** Any mixture of ties, switching both ways, drop-out, and times at 0 and at the planned end. */
  static PlainLogRank random(Random random, int units, int largestUnit, int strata) {
    int days = new int[] {4, 12, 60, 2000}[random.nextInt(4)];
    double switching = random.nextDouble();
    double censoring = random.nextDouble() * 0.6;
    boolean endless = random.nextInt(5) == 0;
    List<Person> people = new ArrayList<>();
    for (int unit = 0; unit < units; unit++) {
      int arm = unit < 2 ? unit : random.nextInt(2);
      int stratum = unit < 2 ? 0 : unit < strata + 1 ? unit - 1 : random.nextInt(strata);
      for (int size = 1 + random.nextInt(largestUnit); size > 0; size--) {
        int planned = days / 2 + random.nextInt(days / 2 + 1);
        int time = Math.min(planned, random.nextInt(days / (2 - arm) + 1));
        boolean event = random.nextDouble() > (time == planned ? 0.8 : censoring);
        int exposed = random.nextDouble() < switching ? random.nextInt(time + 1) : arm * time;
        long limit = endless && random.nextInt(4) > 0 ? NEVER : planned;
        people.add(new Person(stratum, unit, arm, time, event, exposed, limit));
      }
    }
    return new PlainLogRank(people);
  }

  /**
   * The same people, of whom only the first two units are in this arm.
   *
   * @param end if not {@link #NEVER}, a day on which all follow-up ends, so that many times tie
   */
  PlainLogRank withRareArm(int arm, long end) {
    List<Person> changed = new ArrayList<>();
    for (Person p : people) {
      long time = end == NEVER ? p.time : Math.min(p.time, end);
      changed.add(
          new Person(
              p.stratum,
              p.unit,
              p.unit < 2 ? arm : 1 - arm,
              time,
              p.event && time == p.time,
              Math.min(p.exposed, time),
              end == NEVER ? p.planned : end));
    }
    return new PlainLogRank(changed);
  }

  /** The same people with the exposure that they were assigned. */
  PlainLogRank asAssigned() {
    return new PlainLogRank(
        people.stream()
            .map(
                p ->
                    new Person(
                        p.stratum, p.unit, p.arm, p.time, p.event, p.arm * p.time, p.planned))
            .toList());
  }

  /** With every time in units of this many days. */
  SurvivalTrial trial(double unit) {
    boolean[] events = new boolean[people.size()];
    for (int row = 0; row < events.length; row++) {
      events[row] = people.get(row).event;
    }
    Trial trial =
        Trial.of(column(Person::arm), column(p -> p.exposed / unit), column(p -> p.time / unit))
            .withStrata(people.stream().mapToInt(Person::stratum).toArray())
            .withClusters(people.stream().mapToInt(Person::unit).toArray())
            .build();
    return SurvivalTrial.of(trial, events)
        .withCensorTimes(
            column(p -> p.planned == NEVER ? Double.POSITIVE_INFINITY : p.planned / unit));
  }

  private double[] column(ToDoubleFunction<Person> value) {
    return people.stream().mapToDouble(value).toArray();
  }

  int units() {
    return people.get(people.size() - 1).unit + 1;
  }

  /** Every crossing of two lines, at the odd places, and a factor in each gap around them. */
  List<Factor> factors() {
    List<long[]> lines = new ArrayList<>();
    for (Person p : people) {
      lines.add(new long[] {p.time - p.exposed, p.exposed});
      lines.add(new long[] {p.planned, 0});
      lines.add(new long[] {0, p.planned});
    }
    TreeSet<Factor> crossings = new TreeSet<>(List.of(new Factor(1, 1)));
    for (long[] one : lines) {
      for (long[] other : lines) {
        if (one[0] > other[0] && other[1] > one[1]) {
          crossings.add(new Factor(one[0] - other[0], other[1] - one[1]));
        }
      }
    }
    List<Factor> factors = new ArrayList<>();
    Factor last = new Factor(0, 1);
    for (Factor next : crossings) {
      factors.add(new Factor(last.over + next.over, last.under + next.under));
      factors.add(next);
      last = next;
    }
    factors.add(new Factor(last.over + 1, last.under));
    return factors;
  }

  /** The score of each unit. */
  double[] scores(Factor x) {
    int count = people.size();
    long[] times = new long[count];
    boolean[] events = new boolean[count];
    int[] strata = people.stream().mapToInt(Person::stratum).toArray();
    for (int i = 0; i < count; i++) {
      Person p = people.get(i);
      long untreated = (p.time - p.exposed) * x.under + p.exposed * x.over;
      long limit = p.planned == NEVER ? Long.MAX_VALUE : p.planned * Math.min(x.over, x.under);
      times[i] = Math.min(untreated, limit);
      events[i] = p.event && untreated <= limit;
    }
    double[] scores = new double[units()];
    int[] atRisk = new int[count];
    for (int i = 0; i < count; i++) {
      int size = 0;
      for (int j = 0; events[i] && j < count; j++) {
        if (strata[j] == strata[i] && times[j] >= times[i]) {
          atRisk[size++] = people.get(j).unit;
        }
      }
      scores[people.get(i).unit] += events[i] ? 1 : 0;
      for (int j = 0; j < size; j++) {
        scores[atRisk[j]] -= 1.0 / size;
      }
    }
    return scores;
  }

  /** The arm of each unit. */
  int[] assigned() {
    int[] assigned = new int[units()];
    people.forEach(p -> assigned[p.unit] = p.arm);
    return assigned;
  }

  private int[] strata() {
    int[] strata = new int[units()];
    people.forEach(p -> strata[p.unit] = p.stratum);
    return strata;
  }

  /** Every shuffle of the units' arms within strata. */
  List<int[]> shuffles() {
    int[] assigned = assigned();
    int[] strata = strata();
    int[][] left = new int[Arrays.stream(strata).max().orElseThrow() + 1][2];
    for (int unit = 0; unit < assigned.length; unit++) {
      left[strata[unit]][assigned[unit]]++;
    }
    List<int[]> shuffles = new ArrayList<>();
    deal(new int[assigned.length], 0, strata, left, shuffles);
    return shuffles;
  }

  private static void deal(int[] arms, int unit, int[] strata, int[][] left, List<int[]> dealt) {
    if (unit == arms.length) {
      dealt.add(arms.clone());
      return;
    }
    for (int arm = 0; arm < 2; arm++) {
      if (left[strata[unit]][arm]-- > 0) {
        arms[unit] = arm;
        deal(arms, unit + 1, strata, left, dealt);
      }
      left[strata[unit]][arm]++;
    }
  }

  /** The variance of the statistic over the shuffles. */
  double variance(double[] scores) {
    int[] assigned = assigned();
    int[] strata = strata();
    double variance = 0;
    for (int stratum : Arrays.stream(strata).distinct().toArray()) {
      int[] units = IntStream.range(0, strata.length).filter(u -> strata[u] == stratum).toArray();
      double treated = Arrays.stream(units).map(unit -> assigned[unit]).sum();
      double squares = Arrays.stream(units).mapToDouble(unit -> scores[unit] * scores[unit]).sum();
      variance +=
          treated
              * (units.length - treated)
              / units.length
              / Math.max(1, units.length - 1)
              * squares;
    }
    return variance;
  }

  static double sum(int[] arms, double[] scores) {
    double sum = 0;
    for (int unit = 0; unit < arms.length; unit++) {
      sum += arms[unit] * scores[unit];
    }
    return sum;
  }

  /** The p-value over a list of assignments that holds the observed one. */
  double probability(double[] scores, List<int[]> assignments, Alternative alternative) {
    double observed = sum(assigned(), scores);
    double less = 0;
    double greater = 0;
    for (int[] arms : assignments) {
      double excess = sum(arms, scores) - observed;
      less += excess <= 1e-11 ? 1 : 0;
      greater += excess >= -1e-11 ? 1 : 0;
    }
    return probability(less / assignments.size(), greater / assignments.size(), alternative);
  }

  static double probability(double less, double greater, Alternative alternative) {
    return switch (alternative) {
      case LESS -> less;
      case GREATER -> greater;
      case TWO_SIDED -> Math.min(1, 2 * Math.min(less, greater));
    };
  }
}
