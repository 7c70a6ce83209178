package org.exactiv.permutation.urn;

import java.util.Arrays;

/**
 * A stratified random draw. Stratum s holds the entries from {@code start[s]} until {@code start[s
 * + 1]}, and entry e stands for {@code counts[e]} ≥ 1 people with the score {@code scores[e]}.
 * Within a stratum the scores ascend, and neighbours may be equal. {@code draws[s]} of the people
 * of stratum s, perhaps none or all, are drawn at random without replacement, and so in each of its
 * {@code copies[s]} ≥ 1 copies.
 *
 * <p>The arrays are neither copied nor changed.
 */
public record Urns(int[] start, int[] draws, long[] scores, int[] counts, int[] copies) {
  /** One of each stratum. */
  public Urns(int[] start, int[] draws, long[] scores, int[] counts) {
    this(start, draws, scores, counts, Arrays.stream(draws).map(each -> 1).toArray());
  }
}
