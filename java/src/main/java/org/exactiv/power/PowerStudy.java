package org.exactiv.power;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.exactiv.classical.Pivot;
import org.exactiv.classical.TwoStageLeastSquares;
import org.exactiv.permutation.Side;
import org.exactiv.rank.Alternative;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.RankAnalysis;
import org.exactiv.rank.TestResult;
import org.exactiv.trial.Trial;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * The power and coverage of three analyses, by simulation. A trial depends only on the seed, its
 * size and its number, so any split of the numbers over threads or machines gives one total.
 *
 * @param distribution of the rank tests: {@code EXACT} or {@code NORMAL}
 * @param level of the confidence sets; the tests have size 1 − level
 */
public record PowerStudy(
    Scenario scenario,
    Distribution distribution,
    Alternative alternative,
    double level,
    long seed) {

  /** A trial, its rank analysis and its least squares. */
  private static final double BYTES_PER_ROW = 650;

  /** As in a rank fit, a p-value this close to α, relatively, does not reject. */
  private static final double TOLERANCE = 1e-9;

  private static final double WEAK_BELOW = 10;

  /**
   * The totals over some trials. Intention to treat has the rank test's rejections, and covers the
   * {@link Scenario#effectOfAssignment}.
   *
   * @param weak the trials whose first-stage F was below 10, or did not exist
   */
  public record Totals(Counts rank, Counts intentionToTreat, Counts twoStage, int weak) {
    public Totals plus(Totals other) {
      return new Totals(
          rank.plus(other.rank),
          intentionToTreat.plus(other.intentionToTreat),
          twoStage.plus(other.twoStage),
          weak + other.weak);
    }
  }

  public PowerStudy {
    if (distribution != Distribution.EXACT && distribution != Distribution.NORMAL) {
      throw ExactivException.input("A power study uses the exact or the normal distribution.");
    }
    if (!(level > 0 && level < 1)) {
      throw ExactivException.input("A confidence level lies between 0 and 1, not " + level + ".");
    }
  }

  /** Simulates and analyses {@code count} trials of this many people, numbered from first. */
  public Totals run(int people, int first, int count, Work work) {
    double rows = (double) people * scenario.visits().count();
    Work.requireMemory(
        BYTES_PER_ROW * rows * Math.min(count, work.threads()),
        "Simulating trials of " + people + " people");
    if (rows > Integer.MAX_VALUE) {
      throw ExactivException.limit("A simulated trial can have at most 2,147,483,647 outcomes.");
    }
    AtomicReference<Totals> sum =
        new AtomicReference<>(new Totals(Counts.NONE, Counts.NONE, Counts.NONE, 0));
    work.forEach(
        count,
        i -> {
          Totals one =
              scenario
                  .simulate(people, seed, first + i, work)
                  .map(trial -> analyse(trial, work.part(0)))
                  .orElseGet(() -> new Totals(Counts.NONE, Counts.NONE, Counts.NONE, 1));
          sum.accumulateAndGet(one, Totals::plus);
          work.advance(1.0 / count);
        });
    return Objects.requireNonNull(sum.get());
  }

  private Totals analyse(Trial trial, Work work) {
    RankAnalysis analysis = RankAnalysis.withDefaults().with(distribution).with(alternative);
    List<TestResult> ofDose = analysis.test(trial, new double[] {0, scenario.effect()}, work);
    List<TestResult> ofAssignment =
        analysis.test(trial.intentionToTreat(), new double[] {scenario.effectOfAssignment()}, work);
    Counts rank = verdict(ofDose.get(0).probability(), ofDose.get(1).probability());
    Counts assigned = verdict(ofDose.get(0).probability(), ofAssignment.get(0).probability());
    try {
      TwoStageLeastSquares fit = TwoStageLeastSquares.of(trial, work);
      Counts twoStage = Double.isNaN(fit.estimate()) ? Counts.NONE : verdict(fit.wald());
      return new Totals(rank, assigned, twoStage, fit.firstStageF() < WEAK_BELOW ? 1 : 0);
    } catch (ExactivException refusal) {
      if (refusal.kind() != ExactivException.Kind.INPUT) {
        throw refusal;
      }
      return new Totals(rank, assigned, Counts.NONE, 1);
    }
  }

  private Counts verdict(Pivot wald) {
    List<Side> sides = alternative.sides();
    return verdict(wald.probability(0, sides), wald.probability(scenario.effect(), sides));
  }

  private Counts verdict(double ofNoEffect, double ofTruth) {
    double least = (1 - level) * (1 - TOLERANCE);
    return new Counts(1, ofNoEffect < least ? 1 : 0, ofTruth >= least ? 1 : 0);
  }
}
