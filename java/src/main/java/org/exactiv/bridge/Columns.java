package org.exactiv.bridge;

import java.util.Arrays;
import org.exactiv.trial.Trial;

/**
 * The columns of a trial as R sends them. Codes count from 1, an absent column is empty, and the
 * covariates stand end to end.
 */
record Columns(
    double[] assigned,
    double[] dose,
    double[] outcome,
    double[] covariates,
    int[] person,
    int[] visit,
    int[] stratum,
    int[] cluster) {

  /** With no dose, the assignment stands in for it. */
  Trial trial() {
    Trial.Builder builder = Trial.of(assigned, dose.length == 0 ? assigned : dose, outcome);
    if (person.length > 0) {
      int[] fromZero = new int[person.length];
      for (int row = 0; row < visit.length; row++) {
        // A missed visit may have no time, which R sends as the least int.
        fromZero[row] = visit[row] < 1 ? -1 : visit[row] - 1;
      }
      builder.withVisits(person, fromZero);
    }
    if (stratum.length > 0) {
      builder.withStrata(stratum);
    }
    if (cluster.length > 0) {
      builder.withClusters(cluster);
    }
    int rows = outcome.length;
    double[][] columns = new double[rows == 0 ? 0 : covariates.length / rows][];
    Arrays.setAll(columns, c -> Arrays.copyOfRange(covariates, c * rows, (c + 1) * rows));
    return builder.withCovariates(columns).build();
  }
}
