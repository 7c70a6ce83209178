package org.exactiv.compare;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;

/** The two trials that nobody randomized: of those who complied, and of everyone as treated. */
final class Regrouping {
  private final Trial trial;
  private final Protocol protocol;
  private final double[] meanDose;

  /** Every row of the trial must have an outcome. */
  Regrouping(Trial trial, Protocol protocol) {
    this.trial = trial;
    this.protocol = protocol;
    meanDose = new double[trial.people()];
    int[] visits = new int[trial.people()];
    for (int row = 0; row < trial.rows(); row++) {
      meanDose[trial.person(row)] += trial.dose(row);
      visits[trial.person(row)]++;
    }
    Arrays.setAll(meanDose, person -> meanDose[person] / visits[person]);
  }

  double leastDose() {
    return Arrays.stream(meanDose).min().orElseThrow();
  }

  double mostDose() {
    return Arrays.stream(meanDose).max().orElseThrow();
  }

  Trial perProtocol() {
    if (trial.isGraded()) {
      throw ExactivException.input("An instrument with more than two values has no protocol.");
    }
    IntPredicate treated = row -> trial.assigned(row) == 1;
    IntPredicate kept = row -> protocol.followed(treated.test(row), meanDose[trial.person(row)]);
    require(kept.and(treated), "Nobody in the treated arm reached the threshold.");
    require(kept.and(treated.negate()), "Everyone in the control arm took too much of the dose.");
    return comparable(trial.restrictedTo(kept).intentionToTreat());
  }

  /** A cluster with people on both sides of the threshold becomes two. */
  Trial asTreated() {
    IntPredicate took = row -> protocol.tookTreatment(meanDose[trial.person(row)]);
    require(took, "Nobody reached the threshold, so there is one group.");
    require(took.negate(), "Everyone reached the threshold, so there is one group.");
    double[] group = numbers(row -> took.test(row) ? 1 : 0);
    double[][] covariates = new double[trial.covariates()][];
    Arrays.setAll(covariates, column -> numbers(row -> trial.covariate(column, row)));
    return comparable(
        Trial.of(group, group, numbers(trial::outcome))
            .withVisits(codes(trial::person), codes(trial::visit))
            .withStrata(codes(trial::stratum))
            .withClusters(codes(row -> 2 * trial.unit(row) + (int) group[row]))
            .withCovariates(covariates)
            .build());
  }

  private static Trial comparable(Trial groups) {
    int[] seen = new int[groups.strata()];
    for (int row = 0; row < groups.rows(); row++) {
      seen[groups.stratum(row)] |= 1 << (int) groups.assigned(row);
    }
    if (Arrays.stream(seen).noneMatch(bits -> bits == 0b11)) {
      throw ExactivException.input("No stratum has people in both groups.");
    }
    return groups;
  }

  private void require(IntPredicate someRow, String otherwise) {
    if (IntStream.range(0, trial.rows()).noneMatch(someRow)) {
      throw ExactivException.input(otherwise);
    }
  }

  private double[] numbers(IntToDoubleFunction column) {
    return IntStream.range(0, trial.rows()).mapToDouble(column).toArray();
  }

  private int[] codes(IntUnaryOperator column) {
    return IntStream.range(0, trial.rows()).map(column).toArray();
  }
}
