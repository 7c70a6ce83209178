package org.exactiv.smm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.exactiv.inversion.Piece;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;
import org.junit.jupiter.api.Test;

class TradeoffTest {
  @Test
  void formulasAgreeWithALargeSimulatedTrial() {
    int people = 400_000;
    double variance = 0.14 * 0.14 + 0.32 * 0.32;
    Tradeoff theory =
        new Tradeoff(
            people, 0.14 * 0.14 / variance, -7.5, 0.83, Math.sqrt(variance), 7.3, 6.8, 0.1);
    SmmFit fit =
        SmmAnalysis.withDefaults()
            .fit(Trials.simulate(1, people, -7.5, 0.5, 1), Work.withThreads(1));
    Estimate standard = fit.estimate(Term.STANDARD).orElseThrow();
    assertEquals(
        theory.standardBias(0.5), standard.value() + 7.5, 3 * standard.stdError().orElseThrow());
    assertEquals(1, fit.covariance()[1][1] / theory.adjustedVariance(), 0.05);
  }

  @Test
  void adjustingStartsToPayAtTheEndsOfTheRange() {
    Tradeoff tradeoff = figureOne(5000, 0.117);
    Piece range = tradeoff.standardIsBetter();
    for (double end : new double[] {range.low(), range.high()}) {
      assertFalse(tradeoff.adjustingPays(end * (1 - 1e-9)));
      assertTrue(tradeoff.adjustingPays(end * (1 + 1e-9)));
    }
  }

  @Test
  void inASmallTrialNoOverstatementMakesAdjustingPay() {
    assertEquals(Double.POSITIVE_INFINITY, figureOne(105, 0.117).standardIsBetter().high());
  }

  @Test
  void anInstrumentThatExplainsNothingIsRefused() {
    assertThrows(ExactivException.class, () -> figureOne(105, 0));
  }

  private static Tradeoff figureOne(int people, double rSquared) {
    return new Tradeoff(people, rSquared, -7.5, 0.85, Math.sqrt(0.11), Math.sqrt(53.2), 6.8, 0);
  }
}
