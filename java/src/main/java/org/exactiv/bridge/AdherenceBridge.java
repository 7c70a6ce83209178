package org.exactiv.bridge;

import org.exactiv.trial.AdherenceSmoother;

/** What R asks of reports of adherence. */
public final class AdherenceBridge {
  private AdherenceBridge() {}

  /** Replies with the smoothed value of each row; see {@link AdherenceSmoother}. */
  public static Job smooth(
      double[] reports, int[] person, int[] time, double lambda, double start) {
    return new Job(
        work -> {
          AdherenceSmoother smoother = new AdherenceSmoother(lambda, start);
          return new Reply().numbers("smoothed", smoother.smooth(reports, person, time, work));
        });
  }
}
