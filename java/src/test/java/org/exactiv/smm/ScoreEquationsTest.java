package org.exactiv.smm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.Piece;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class ScoreEquationsTest {
  private static final ErrorBounds QUARTER = ErrorBounds.within(0.25);

  @Property(tries = 30, seed = "5", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void setsHoldExactlyTheValuesThatTheDefinitionsAccept(@ForAll long seed) {
    Random random = new Random(seed);
    int people = 30 + random.nextInt(300);
    double effect = List.of(0.0, -7.5, 3.0, 60.0).get(random.nextInt(4));
    DoseTrial trial = Trials.simulate(seed, people, effect, 0.15, 2 * random.nextDouble());
    ErrorBounds bounds = new ErrorBounds(0.1 - random.nextDouble(), 0.1 + random.nextDouble());
    double level = List.of(0.5, 0.9, 0.95).get(random.nextInt(3));
    PlainSmm twin = new PlainSmm(trial);
    ScoreEquations equations = equations(trial);
    double centre = twin.effectAt(0);
    double scale = 4 * twin.standardError();
    for (Estimate estimate :
        List.of(equations.improved(bounds, level), equations.uniform(bounds, level))) {
      for (int i = -2000; i <= 2000; i++) {
        double psi = centre + scale * Math.tan((Math.PI / 2 - 1e-7) * i / 2000);
        assertEquals(
            twin.accepts(estimate.term(), psi, bounds, level), estimate.set().contains(psi));
      }
      assertEndsAreCrossings(twin, estimate, bounds);
      assertEquals(0, twin.improvedStatistic(estimate.value(), bounds), 1e-8);
    }
  }

  @Test
  void aNarrowPieceFarFromTheEstimateIsFound() {
    DoseTrial trial = Trials.simulate(4, 50_000, -750, 0.15, 1);
    PlainSmm twin = new PlainSmm(trial);
    ErrorBounds bounds = ErrorBounds.within(0.5);
    Estimate improved = equations(trial).improved(bounds, 0.95);
    assertEquals(ConfidenceSet.Shape.UNION, improved.set().shape());
    assertTrue(improved.set().contains(twin.adjusted()));
    assertEndsAreCrossings(twin, improved, bounds);
  }

  @Property(tries = 200, seed = "6")
  void bothSetsMakeOneTestOfNoEffectWhateverTheBounds(@ForAll long seed) {
    ScoreEquations equations = equations(Trials.simulate(seed, 105, -3, 0.15, 1));
    boolean accepted = equations.improved(QUARTER, 0.95).set().contains(0);
    assertEquals(accepted, equations.uniform(QUARTER, 0.95).set().contains(0));
    assertEquals(accepted, equations.uniform(new ErrorBounds(0.2, 0.6), 0.95).set().contains(0));
  }

  @Test
  void equalBoundsGiveTheStandardEstimate() {
    DoseTrial trial = Trials.simulate(1, 200, -7.5, 0.15, 1);
    assertEquals(
        new PlainSmm(trial).effectAt(0),
        equations(trial).improved(new ErrorBounds(0.2, 0.2), 0.95).value(),
        1e-10);
  }

  @Test
  void boundsBeyondTheMeanDoseGiveAnUnboundedSet() {
    ScoreEquations equations = equations(Trials.simulate(1, 105, -7.5, 0, 0));
    ConfidenceSet set = equations.uniform(ErrorBounds.within(2), 0.95).set();
    assertEquals(Double.NEGATIVE_INFINITY, set.low());
    assertEquals(Double.POSITIVE_INFINITY, set.high());
    assertFalse(set.contains(0));
  }

  @Test
  void savedEquationsGiveTheSameResults() {
    ScoreEquations equations = equations(Trials.simulate(2, 105, -7.5, 0.15, 1));
    assertEquals(
        equations.uniform(QUARTER, 0.9),
        ScoreEquations.fromArray(equations.toArray()).uniform(QUARTER, 0.9));
    assertThrows(ExactivException.class, () -> ScoreEquations.fromArray(new double[3]));
  }

  private static void assertEndsAreCrossings(PlainSmm twin, Estimate estimate, ErrorBounds bounds) {
    double level = estimate.set().level();
    for (Piece piece : estimate.set().pieces()) {
      for (int side = -1; side <= 1; side += 2) {
        double end = side < 0 ? piece.low() : piece.high();
        if (Double.isFinite(end)) {
          double outwards = side * 1e-8 * Math.abs(end);
          assertTrue(twin.accepts(estimate.term(), end - outwards, bounds, level));
          assertFalse(twin.accepts(estimate.term(), end + outwards, bounds, level));
        }
      }
    }
  }

  private static ScoreEquations equations(DoseTrial trial) {
    return SmmAnalysis.withDefaults().fit(trial, Work.withThreads(1)).equations().orElseThrow();
  }
}
