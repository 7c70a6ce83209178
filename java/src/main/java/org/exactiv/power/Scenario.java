package org.exactiv.power;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * A planned trial in which the outcome is the effect times the dose, plus an error.
 *
 * @param allocation the share of the people in the treated arm
 */
public record Scenario(
    double effect, double allocation, Adherence adherence, Errors errors, Visits visits) {

  public Scenario {
    if (!Double.isFinite(effect)) {
      throw ExactivException.input("The effect must be finite, not " + effect + ".");
    }
    if (!(allocation > 0 && allocation < 1)) {
      throw ExactivException.input("The allocation lies between 0 and 1, not " + allocation + ".");
    }
  }

  /** How much assignment changes the mean outcome. */
  public double effectOfAssignment() {
    return effect * (adherence.treatedDose() - adherence.controlDose());
  }

  /** The size of the treated arm: the allocated share, with a half rounded up. */
  public int treated(int people) {
    int treated = (int) Math.round(allocation * people);
    if (Math.min(treated, people - treated) < 2) {
      throw ExactivException.input(
          "A trial of " + people + " people has fewer than two in an arm at this allocation.");
    }
    return treated;
  }

  /**
   * One simulated trial, or none if nobody attends. Each arm of each replicate has its own random
   * stream, so a larger trial extends a smaller one and a power curve is smooth.
   */
  Optional<Trial> simulate(int people, long seed, int replicate, Work work) {
    int count = visits.count();
    int treated = treated(people);
    double[] assigned = new double[people * count];
    double[] dose = new double[assigned.length];
    double[] outcome = new double[assigned.length];
    Arrays.fill(assigned, 0, treated * count, 1);
    for (int arm = 0; arm < 2; arm++) {
      RandomGenerator random =
          new MersenneTwister(new int[] {(int) (seed >>> 32), (int) seed, replicate, arm});
      DoubleUnaryOperator doses = adherence.doses(arm == 1);
      Supplier<DoubleUnaryOperator> nextErrors = errors.people(random);
      for (int person = arm == 1 ? 0 : treated; person < (arm == 1 ? treated : people); person++) {
        work.checkCancelled();
        double taken = doses.applyAsDouble(drawDeviates(random, outcome, person * count));
        DoubleUnaryOperator error = nextErrors.get();
        for (int visit = 0; visit < count; visit++) {
          int row = person * count + visit;
          boolean attends = random.nextDouble() < visits.observed().get(visit);
          dose[row] = taken;
          outcome[row] = attends ? effect * taken + error.applyAsDouble(outcome[row]) : Double.NaN;
        }
      }
    }
    if (Arrays.stream(outcome).allMatch(Double::isNaN)) {
      return Optional.empty();
    }
    int[] person = new int[outcome.length];
    int[] visit = new int[outcome.length];
    Arrays.setAll(person, row -> row / count);
    Arrays.setAll(visit, row -> row % count);
    return Optional.of(Trial.of(assigned, dose, outcome).withVisits(person, visit).build());
  }

  /** Writes a person's standard normal deviates, one for each visit, and gives their propensity. */
  private double drawDeviates(RandomGenerator random, double[] deviates, int from) {
    int count = visits.count();
    double correlation = visits.correlation();
    double shared = Math.sqrt(correlation) * random.nextGaussian();
    double sum = 0;
    for (int row = from; row < from + count; row++) {
      deviates[row] = shared + Math.sqrt(1 - correlation) * random.nextGaussian();
      sum += deviates[row];
    }
    double prognosis = sum / Math.sqrt(count * (1 + (count - 1) * correlation));
    double confounding = adherence.confounding();
    return confounding * prognosis
        + Math.sqrt(1 - confounding * confounding) * random.nextGaussian();
  }
}
