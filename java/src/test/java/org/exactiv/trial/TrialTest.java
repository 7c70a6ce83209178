package org.exactiv.trial;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.exactiv.work.ExactivException;
import org.junit.jupiter.api.Test;

class TrialTest {
  private static final double[] ARMS = {0, 0, 1, 1};
  private static final double[] VALUES = {1, 2, 3, 4};
  private static final int[] PEOPLE = {70, 70, -3, -3};
  private static final int[] VISITS = {0, 1, 0, 1};

  @Test
  void labelsAreNumberedInOrderAndColumnsAreCopied() {
    double[] outcome = VALUES.clone();
    Trial trial = Trial.of(ARMS, VALUES, outcome).withVisits(PEOPLE, VISITS).build();
    outcome[0] = 9;
    assertEquals(1, trial.outcome(0));
    assertEquals(2, trial.people());
    assertEquals(1, trial.unit(0));
    assertEquals(0, trial.restrictedTo(row -> row < 2).unit(0));
  }

  @Test
  void whatIsNoTrialIsRefusedByRow() {
    assertRefused("The trial has only one arm.", Trial.of(new double[4], VALUES, VALUES));
    assertRefused("The dose has 1 rows and the outcome 4.", Trial.of(ARMS, new double[1], VALUES));
    assertRefused(
        "The dose in row 2 is NaN.", Trial.of(ARMS, new double[] {0, Double.NaN, 0, 0}, VALUES));
    assertRefused(
        "Rows 1 and 2 repeat a person's visit.",
        Trial.of(ARMS, VALUES, VALUES).withVisits(PEOPLE, new int[] {0, 0, 0, 1}));
    assertRefused(
        "Rows 1 and 3 put one person or cluster in two arms.",
        Trial.of(ARMS, VALUES, VALUES).withClusters(VISITS));
    assertRefused(
        "Rows 1 and 2 put one person or cluster in two strata.",
        Trial.of(ARMS, VALUES, VALUES).withVisits(PEOPLE, VISITS).withStrata(VISITS));
  }

  private static void assertRefused(String message, Trial.Builder builder) {
    assertEquals(message, assertThrows(ExactivException.class, builder::build).getMessage());
  }
}
