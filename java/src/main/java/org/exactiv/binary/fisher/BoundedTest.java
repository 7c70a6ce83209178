package org.exactiv.binary.fisher;

import org.exactiv.numeric.LogBinomials;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The {@link FreemanHalton} test, spared where the cheap {@link PValueBound} or the closer {@link
 * PairEnvelope} proves the p-value too small. For one thread.
 */
public final class BoundedTest {
  /** An envelope costs about one test, and pays only if more tables share their pair totals. */
  private static final int TESTS_BEFORE_ENVELOPE = 4;

  /** Below this threshold an envelope's rounding would hide the p-value. */
  private static final double LEAST_FOR_ENVELOPE = 1e-7;

  /** Above this one the test stops after a few tables, sooner than an envelope is built. */
  private static final double MOST_FOR_ENVELOPE = 0.9;

  /** A table this many times as probable as another does not tie with it, despite rounding. */
  private static final double CLEAR_GAIN = 1 + 1e-6;

  private final TwoByFour table;
  private final double threshold;
  private final PValueBound bound;
  private final FreemanHalton test;
  private final Work work;

  /** Whether a single more probable table takes the p-value below the threshold. */
  private final boolean onlyModes;

  private int pairTotal = -1;
  private int testsWithPairTotal;
  private @Nullable PairEnvelope envelope;

  public BoundedTest(TwoByFour table, LogBinomials logs, double threshold, Work work) {
    this.table = table;
    this.threshold = threshold;
    this.work = work;
    bound = new PValueBound(table, logs, threshold);
    test = new FreemanHalton(table);
    onlyModes = Math.exp(bound.logFloor()) > 1 - threshold + FreemanHalton.ROUNDING;
  }

  public PValueBound bound() {
    return bound;
  }

  /**
   * False only if no table reaches the threshold whose treated row ends in these two counts. Near a
   * threshold of 1, it is false if an exchange between those columns gives a more probable table.
   */
  public boolean mayAcceptTakers(int failures, int successes) {
    return mayAcceptPair(table.control().d1y0(), table.control().d1y1(), failures, successes);
  }

  private boolean mayAcceptPair(
      int controlFailures, int controlSuccesses, int failures, int successes) {
    return !onlyModes
        || ((double) failures * controlSuccesses
                <= CLEAR_GAIN * (controlFailures + 1) * (successes + 1)
            && (double) successes * controlFailures
                <= CLEAR_GAIN * (controlSuccesses + 1) * (failures + 1));
  }

  public boolean accepts(int[] treated) {
    return pValue(treated, threshold) >= threshold;
  }

  /** As {@link FreemanHalton#pValue}, for a cutoff no lower than the threshold. */
  public double pValue(int[] treated, double cutoff) {
    work.checkCancelled();
    return mayAcceptPair(table.control().d0y0(), table.control().d0y1(), treated[0], treated[1])
            && bound.passes(treated)
            && passesEnvelope(treated, cutoff)
        ? test.pValue(treated, cutoff)
        : 0;
  }

  private boolean passesEnvelope(int[] treated, double cutoff) {
    if (threshold < LEAST_FOR_ENVELOPE || threshold > MOST_FOR_ENVELOPE) {
      return true;
    }
    if (treated[0] + treated[1] != pairTotal) {
      pairTotal = treated[0] + treated[1];
      testsWithPairTotal = 0;
      envelope = null;
    }
    if (envelope == null) {
      if (testsWithPairTotal++ < TESTS_BEFORE_ENVELOPE) {
        return true;
      }
      envelope = new PairEnvelope(table, treated, threshold);
    }
    return envelope.reaches(treated, bound.level(treated), cutoff);
  }
}
