package org.exactiv.trial;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.exactiv.work.ExactivException;

/**
 * Who was assigned what, took what, and how they fared: one row for each person and visit.
 *
 * <pre>{@code
 * Trial trial = Trial.of(assigned, dose, outcome).withVisits(person, visit).withStrata(centre).build();
 * }</pre>
 *
 * <p>A unit is what was randomized: a cluster if there are clusters, and otherwise a person. Rows,
 * people, units, visits and strata are numbered from 0.
 */
public final class Trial {
  private final double[] assigned;
  private final double[] dose;
  private final double[] outcome;
  private final double[][] covariates;
  private final Grouping people;
  private final Grouping visits;
  private final Grouping strata;
  private final Grouping units;

  private Trial(
      double[] assigned,
      double[] dose,
      double[] outcome,
      double[][] covariates,
      Grouping people,
      Grouping visits,
      Grouping strata,
      Grouping units) {
    this.assigned = assigned;
    this.dose = dose;
    this.outcome = outcome;
    this.covariates = covariates;
    this.people = people;
    this.visits = visits;
    this.strata = strata;
    this.units = units;
  }

  /**
   * Starts a trial with one visit and no strata.
   *
   * @param assigned 1 for the treated arm and 0 for control, or any numbers for a graded instrument
   * @param dose the dose received, in either arm
   * @param outcome the response; NaN is a missed visit, whose dose and covariates are not read
   */
  public static Builder of(double[] assigned, double[] dose, double[] outcome) {
    return new Builder(assigned, dose, outcome);
  }

  /** The same trial with the assignment in place of the dose. */
  public Trial intentionToTreat() {
    return new Trial(assigned, assigned, outcome, covariates, people, visits, strata, units);
  }

  /** The trial without the other rows. Visits keep their numbers; the rest is numbered anew. */
  public Trial restrictedTo(IntPredicate keepsRow) {
    int[] rows = IntStream.range(0, rows()).filter(keepsRow).toArray();
    return new Trial(
        select(assigned, rows),
        select(dose, rows),
        select(outcome, rows),
        Arrays.stream(covariates).map(column -> select(column, rows)).toArray(double[][]::new),
        people.select(rows).compact(),
        visits.select(rows),
        strata.select(rows).compact(),
        units.select(rows).compact());
  }

  public int rows() {
    return outcome.length;
  }

  public int people() {
    return people.count();
  }

  public int visits() {
    return visits.count();
  }

  public int strata() {
    return strata.count();
  }

  public int units() {
    return units.count();
  }

  public int covariates() {
    return covariates.length;
  }

  public double assigned(int row) {
    return assigned[row];
  }

  public double dose(int row) {
    return dose[row];
  }

  public double outcome(int row) {
    return outcome[row];
  }

  /** Whether the row has an outcome. */
  public boolean observed(int row) {
    return !Double.isNaN(outcome[row]);
  }

  public double covariate(int column, int row) {
    return covariates[column][row];
  }

  public int person(int row) {
    return people.of(row);
  }

  public int visit(int row) {
    return visits.of(row);
  }

  public int stratum(int row) {
    return strata.of(row);
  }

  public int unit(int row) {
    return units.of(row);
  }

  /** Whether the assignment has values other than 0 and 1. */
  public boolean isGraded() {
    for (double value : assigned) {
      if (value != 0 && value != 1) {
        return true;
      }
    }
    return false;
  }

  private static double[] select(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  /** Collects the columns of a trial. Every column is copied and has one entry for each row. */
  public static final class Builder {
    private final double[] assigned;
    private final double[] dose;
    private final double[] outcome;
    private double[][] covariates = new double[0][];
    private Grouping people;
    private Grouping visits;
    private Grouping strata;
    private Grouping clusters;
    private boolean clustered;

    private Builder(double[] assigned, double[] dose, double[] outcome) {
      this.outcome = outcome.clone();
      this.assigned = assigned.clone();
      this.dose = dose.clone();
      people = Grouping.singletons(outcome.length);
      clusters = people;
      visits = Grouping.whole(outcome.length);
      strata = visits;
    }

    /**
     * Repeated measures: any number for each person, and the visits numbered 0, 1, 2, …. A row with
     * no outcome may have the visit −1.
     */
    public Builder withVisits(int[] person, int[] visit) {
      people = Grouping.byLabel(person);
      visits = Grouping.byNumber(visit, "visit");
      return this;
    }

    /** Randomization within strata or matched sets: any number for each stratum. */
    public Builder withStrata(int[] stratum) {
      strata = Grouping.byLabel(stratum);
      return this;
    }

    /** Randomization of whole clusters: any number for each cluster. */
    public Builder withClusters(int[] cluster) {
      clusters = Grouping.byLabel(cluster);
      clustered = true;
      return this;
    }

    /** Baseline covariates, one array for each. The intercept is implied. */
    public Builder withCovariates(double[]... columns) {
      covariates = Arrays.stream(columns).map(double[]::clone).toArray(double[][]::new);
      return this;
    }

    /**
     * The validated trial.
     *
     * @throws ExactivException if the columns do not describe a randomized trial
     */
    public Trial build() {
      requireLength("assignment", assigned.length);
      requireLength("dose", dose.length);
      requireLength("person", people.rows());
      requireLength("visit", visits.rows());
      requireLength("stratum", strata.rows());
      requireLength("cluster", clusters.rows());
      for (double[] column : covariates) {
        requireLength("covariate", column.length);
      }
      Grouping units = clustered ? clusters : people;
      Trial trial = new Trial(assigned, dose, outcome, covariates, people, visits, strata, units);
      TrialRules.check(trial);
      return trial;
    }

    private void requireLength(String column, int length) {
      if (length != outcome.length) {
        throw ExactivException.input(
            "The " + column + " has " + length + " rows and the outcome " + outcome.length + ".");
      }
    }
  }
}
