package org.exactiv.rank;

import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.work.Work;

/** The tests of every β for one trial, one kind of scores and one distribution. Thread-safe. */
interface Family {
  /** The estimate, and a set for each level. */
  record Inverted(double estimate, List<ConfidenceSet> sets) {}

  TestResult test(double beta, Work work);

  /** The deviate of {@link #test}, without the cost of its distribution; NaN with no variance. */
  double deviate(double beta);

  Inverted invert(List<Double> levels, Work work);
}
