package org.exactiv.rank;

import java.util.List;
import org.exactiv.permutation.scheme.Scheme;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * What all analyses that invert a randomization test offer. Not API, like {@link TestOptions}.
 *
 * @param <A> the analysis itself
 * @param <T> its kind of trial
 */
public interface EffectAnalysis<A extends EffectAnalysis<A, T>, T> {
  A with(Alternative alternative);

  A with(Distribution distribution);

  A with(@Nullable Scheme scheme);

  A withDraws(int draws, long seed);

  A withLevels(double... confidence);

  A withNull(double value);

  Effect effect(T trial, Work work);

  List<TestResult> test(T trial, double[] values, Work work);
}
