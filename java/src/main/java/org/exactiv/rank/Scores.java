package org.exactiv.rank;

/** How the adjusted responses a = y − β·d are scored. A unit's score is the sum over its rows. */
public enum Scores {
  /** Wei–Lachin: 2·midrank − m − 1 among the m people observed in a stratum and visit. */
  RANK,
  /** The same for a less its stratum's mean, ranked across the strata. */
  ALIGNED,
  /** The response itself, less the mean of its stratum and visit. */
  MEAN,
  /** The difference between the arms in mean a, over its Neyman standard error. */
  STUDENTIZED
}
