package org.exactiv.rank;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import org.exactiv.trial.Trial;

/** A simulated trial with whole-number outcomes and doses, so that twins can work exactly. */
record Sample(List<Row> rows, int[] unitStratum, double[] assigned, int visits) {
  /** A row with no outcome is a missed visit. */
  record Row(int person, int unit, int visit, long dose, long outcome, boolean observed) {}

  /** A β as a fraction with a positive denominator. */
  record Beta(long top, long bottom) {
    double value() {
      return (double) top / bottom;
    }
  }

  /** The shape of a random trial. */
  record Shape(int units, int strata, int visits, int clusterSize, int arms) {
    static Shape random(Random random, int fewestUnits, int mostUnits) {
      return new Shape(
          fewestUnits + random.nextInt(mostUnits - fewestUnits + 1),
          random.nextBoolean() ? 1 : 1 + random.nextInt(4),
          random.nextBoolean() ? 1 : 1 + random.nextInt(4),
          random.nextInt(4) == 0 ? 3 : 1,
          2);
    }

    Shape withArms(int count) {
      return new Shape(units, strata, visits, clusterSize, count);
    }

    Shape withStrata(int count) {
      return new Shape(units, count, visits, clusterSize, arms);
    }
  }

  /** Ties run from none to heavy, and the instrument from strong to irrelevant or reversed. */
  static Sample random(Random random, Shape shape) {
    int outcomes = new int[] {2, 5, 30, 2000}[random.nextInt(4)];
    int doses = new int[] {1, 1, 3, 40}[random.nextInt(4)];
    double[] taking = {random.nextBoolean() ? 0 : random.nextDouble(), 1 - random.nextDouble() / 2};
    double effect = random.nextGaussian() * outcomes / doses / 2;
    double missing = random.nextBoolean() ? 0 : 0.2;
    int[] unitStratum = new int[shape.units];
    double[] assigned = new double[shape.units];
    List<Row> rows = new ArrayList<>();
    int person = 0;
    for (int unit = 0; unit < shape.units; unit++) {
      // The first four units make sure that some stratum has two of each arm.
      unitStratum[unit] = unit < 4 ? 0 : random.nextInt(shape.strata);
      assigned[unit] = unit < 4 ? unit % 2 : random.nextInt(shape.arms);
      for (int member = random.nextInt(shape.clusterSize); member >= 0; member--, person++) {
        double level = random.nextDouble() * outcomes / 2;
        for (int visit = 0; visit < shape.visits; visit++) {
          boolean takes = random.nextDouble() < taking[assigned[unit] > 0 ? 1 : 0];
          long dose = takes ? 1 + random.nextInt(doses) : 0;
          long outcome = Math.round(level + random.nextDouble() * outcomes / 2 + effect * dose);
          rows.add(
              new Row(
                  person, unit, visit, dose, outcome, unit < 2 || random.nextDouble() >= missing));
        }
      }
    }
    return new Sample(rows, unitStratum, assigned, shape.visits);
  }

  /**
   * The same rows, with about one unit in twelve in the treated arm or, by stratum, the control.
   */
  Sample withRareArm(Random random) {
    double[] arms = new double[assigned.length];
    for (int stratum = 0; stratum < strata(); stratum++) {
      List<Integer> units = unitsOf(stratum);
      int rare = random.nextInt(3) == 0 ? 0 : 1;
      for (int i = 0; i < units.size(); i++) {
        arms[units.get(i)] = i % 12 == 0 ? rare : 1 - rare;
      }
    }
    return new Sample(rows, unitStratum, arms, visits);
  }

  Trial trial() {
    return trial(y -> y, d -> d);
  }

  Trial trial(DoubleUnaryOperator outcome, DoubleUnaryOperator dose) {
    return Trial.of(
            column(row -> assigned[row.unit]),
            column(row -> dose.applyAsDouble((double) row.dose)),
            column(row -> row.observed ? outcome.applyAsDouble((double) row.outcome) : Double.NaN))
        .withVisits(codes(Row::person), codes(Row::visit))
        .withStrata(codes(row -> unitStratum[row.unit]))
        .withClusters(codes(Row::unit))
        .build();
  }

  /** The same trial with its rows in another order and its units under other numbers. */
  Sample shuffled(Random random) {
    int last = assigned.length - 1;
    List<Row> other = new ArrayList<>();
    for (Row row : rows) {
      other.add(
          new Row(-row.person, last - row.unit, row.visit, row.dose, row.outcome, row.observed));
    }
    Collections.shuffle(other, random);
    int[] strata = new int[last + 1];
    double[] arms = new double[last + 1];
    Arrays.setAll(strata, unit -> unitStratum[last - unit]);
    Arrays.setAll(arms, unit -> assigned[last - unit]);
    return new Sample(other, strata, arms, visits);
  }

  /** The observed rows of the strata that have two arms. */
  List<Row> informativeRows() {
    return rows.stream().filter(row -> row.observed && isMixed(unitStratum[row.unit])).toList();
  }

  boolean isMixed(int stratum) {
    return unitsOf(stratum).stream().map(unit -> assigned[unit]).distinct().count() > 1;
  }

  List<Integer> unitsOf(int stratum) {
    List<Integer> units = new ArrayList<>();
    for (int unit = 0; unit < assigned.length; unit++) {
      if (unitStratum[unit] == stratum) {
        units.add(unit);
      }
    }
    return units;
  }

  int strata() {
    return Arrays.stream(unitStratum).max().orElseThrow() + 1;
  }

  /** For ranks within strata: the slope of every pair of rows at one visit. */
  List<Beta> slopes() {
    return slopes(informativeRows());
  }

  /** Every slope in increasing order, with a β between each two and one beyond each end. */
  static List<Beta> slopes(List<Row> rows) {
    TreeMap<Double, Beta> slopes = new TreeMap<>();
    slopes.put(0.0, new Beta(0, 1));
    for (Row one : rows) {
      for (Row other : rows) {
        if (one.visit == other.visit && one.dose > other.dose) {
          Beta slope = new Beta(one.outcome - other.outcome, one.dose - other.dose);
          slopes.put(slope.value() + 0.0, slope);
        }
      }
    }
    List<Beta> all = new ArrayList<>();
    Beta previous = new Beta((long) Math.floor(slopes.firstKey()) - 2, 1);
    for (Beta slope : slopes.values()) {
      all.add(new Beta(previous.top + slope.top, previous.bottom + slope.bottom));
      all.add(slope);
      previous = slope;
    }
    all.add(new Beta(previous.top + previous.bottom, previous.bottom));
    return all;
  }

  private double[] column(ToDoubleFunction<Row> value) {
    return rows.stream().mapToDouble(value).toArray();
  }

  private int[] codes(ToIntFunction<Row> value) {
    return rows.stream().mapToInt(value).toArray();
  }
}
