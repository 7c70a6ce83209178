package org.exactiv.inversion;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class StepFunctionTest {
  /** A function that is 1 between 2 and 5, with no marks at those two. */
  private static StepFunction marked(StepFunction function) {
    function.markAbove(5, 0);
    function.markAbove(Double.NEGATIVE_INFINITY, 0);
    function.markAbove(2, 1);
    return function;
  }

  @Test
  void aPointWithNoMarkIsAsTheGapBelow() {
    assertEquals(
        List.of(new Piece(2, 5, false, true)),
        marked(new StepFunction(beta -> beta)).support(0.95).pieces());
  }

  @Test
  void aPointCanFollowTheGapAboveBeforeThatIsKnown() {
    StepFunction function = new StepFunction(beta -> beta);
    function.markAsAbove(2);
    function.markAsAbove(3);
    function.markAsAbove(5);

    assertEquals(List.of(new Piece(2, 5, true, false)), marked(function).support(0.95).pieces());
  }
}
