package org.exactiv.inversion.search;

import java.util.BitSet;
import java.util.List;
import org.exactiv.inversion.search.CloseCalls.Call;
import org.exactiv.permutation.EnvelopeBounds;
import org.exactiv.permutation.GrowingEnvelope;
import org.exactiv.permutation.Randomization;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.Side;

/**
 * Neighbouring close calls that seem to lie on one side of a threshold, so that one edge of their
 * scores' envelope should answer them all. With a rare arm, most crossings move the scores and not
 * the statistic. A drift charges each in full, and an edge by the rare arm's share.
 */
final class CallRun {
  /** The edges may lie this many margins apart, of which one edge loses about half. */
  private static final double GAP = 1.2;

  /** The scores wander, so a run goes on past this many calls that do not fit. */
  private static final int MOST_MISFITS = 8;

  private final List<Call> waiting;
  private final Randomization randomization;
  private final Call closest;
  private final Side side;

  /** The end of the threshold that the calls lie beyond, seen from their side. */
  private final double limit;

  private final GrowingEnvelope envelope;
  private final BitSet places = new BitSet();
  private Call farthest;

  /** The run around the place of the call that lies nearest to the threshold. */
  CallRun(List<Call> waiting, int place, Range threshold, Randomization randomization) {
    this.waiting = waiting;
    this.randomization = randomization;
    closest = waiting.get(place);
    farthest = closest;
    side = closest.statistic() > threshold.middle() ? Side.UPPER : Side.LOWER;
    limit = side.orient(threshold).high();
    envelope = new GrowingEnvelope(randomization, closest.scores());
    places.set(place);
    int below = margin(closest) > 0 ? 0 : MOST_MISFITS;
    int above = below;
    for (int distance = 1; below < MOST_MISFITS || above < MOST_MISFITS; distance++) {
      below = extend(place - distance, below);
      above = extend(place + distance, above);
    }
  }

  /** Takes in one more call if it fits, and returns the number in a row that have not. */
  private int extend(int place, int misfits) {
    if (misfits == MOST_MISFITS || place < 0 || place >= waiting.size()) {
      return MOST_MISFITS;
    }
    Call call = waiting.get(place);
    if (!call.criterion().equals(closest.criterion()) || margin(call) <= 0) {
      return misfits;
    }
    if (!envelope.grow(call.scores(), GAP * margin(closest))) {
      return misfits + 1;
    }
    places.set(place);
    farthest = call;
    return 0;
  }

  private double margin(Call call) {
    return side.orient(call.statistic()) - limit;
  }

  /** The places of its calls among those that wait. */
  BitSet places() {
    return places;
  }

  Call farthest() {
    return farthest;
  }

  EnvelopeBounds bounds(ReferenceDistribution nearby) {
    return EnvelopeBounds.fromOneEdge(
        randomization,
        envelope.envelope(),
        nearby.source(),
        nearby.distribution().isOverAllShuffles(),
        side);
  }
}
