package org.exactiv.rank.scoring;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.exactiv.permutation.NullDistribution;
import org.exactiv.permutation.NullModel;
import org.exactiv.permutation.SortedScores;
import org.exactiv.work.Work;

/**
 * A model's distributions, of which that of ranks with no ties is made once. With one visit it
 * serves nearly every β of both effects, and most breakpoints through {@link OneTieBounds}. It
 * lives as long as one fit.
 */
public final class UntiedNull implements NullModel.Source {
  private final NullModel model;
  private final AtomicReference<NullDistribution> known = new AtomicReference<>();

  private UntiedNull(NullModel model) {
    this.model = model;
  }

  /** The same model, for the tests of one fit to share. */
  public static NullModel keptIn(NullModel model) {
    return new NullModel(model.design(), model.method(), model.listed(), new UntiedNull(model));
  }

  @Override
  public NullDistribution distribution(SortedScores sorted, Work work) {
    if (sorted.scores().length != model.randomization().units() || !isUntied(sorted)) {
      return model.distribution(sorted, work);
    }
    if (known.get() == null) {
      // No lock is held meanwhile, because a distribution may run tasks of its own on the pool.
      known.compareAndSet(null, model.distribution(sorted, work));
    }
    return Objects.requireNonNull(known.get());
  }

  /** A stratum of m units has the untied scores 1 − m, 3 − m, …, m − 1. */
  private static boolean isUntied(SortedScores sorted) {
    int[] start = sorted.start();
    for (int stratum = 0; stratum + 1 < start.length; stratum++) {
      for (int entry = start[stratum]; entry < start[stratum + 1]; entry++) {
        if (sorted.scores()[entry] != 2.0 * entry + 1 - start[stratum] - start[stratum + 1]) {
          return false;
        }
      }
    }
    return true;
  }
}
