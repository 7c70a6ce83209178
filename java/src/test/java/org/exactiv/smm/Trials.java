package org.exactiv.smm;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;

/** Simulated trials from the model of the paper's section 5. */
final class Trials {
  private Trials() {}

  /** The paper has an effect of −7.5 and a slope of 1 for the dose on the error instrument. */
  static DoseTrial simulate(long seed, int people, double effect, double delta, double slope) {
    Random random = new Random(seed);
    boolean[] treated = new boolean[people];
    double[] instrument = new double[people];
    double[] dose = new double[people];
    double[] outcome = new double[people];
    for (int i = 0; i < people; i++) {
      treated[i] = random.nextBoolean();
      instrument[i] = random.nextGaussian(0.83, 0.14);
      double taken = random.nextGaussian(0.83 + slope * (instrument[i] - 0.83), 0.32);
      dose[i] = random.nextGaussian(taken + delta, 0.1);
      outcome[i] = random.nextGaussian(-4.4 + 6.8 * taken - 7.3 * instrument[i], 7.3);
      outcome[i] += treated[i] ? effect * taken : 0;
    }
    return DoseTrial.of(treated, new Column("w", dose), new Column("y", outcome))
        .withErrorInstruments(new Column("t", instrument));
  }

  static Column column(String name, int people, IntToDoubleFunction value) {
    double[] values = new double[people];
    Arrays.setAll(values, value);
    return new Column(name, values);
  }

  static DoseTrial replace(DoseTrial trial, Column dose, Column outcome) {
    return new DoseTrial(
        trial.treated(),
        dose,
        outcome,
        trial.covariates(),
        trial.errorInstruments(),
        trial.modifiers());
  }
}
