package org.exactiv.benchmarks;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.exactiv.rank.RankAnalysis;
import org.exactiv.rank.RankFit;
import org.exactiv.trial.Trial;
import org.exactiv.work.Work;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A whole exact fit of a simulated trial, without R. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 3)
@Measurement(iterations = 5, time = 2)
public class RankBenchmark {
  /** The shapes of trial that stress different parts of the engine. */
  public enum Shape {
    SMALL(270, 1, 1, 0),
    REPEATED(135, 12, 1, 10),
    LARGE(100_000, 1, 1, 0),
    MILLION(1_000_000, 1, 1, 0),
    LARGE_REPEATED(2000, 12, 1, 0),
    STRATIFIED(4000, 4, 80, 40),
    PAIRS(20_000, 1, 10_000, 0),
    COARSE(5000, 1, 1, 0.6),
    IRRELEVANT(10_000, 1, 1, 0);

    private final int people;
    private final int visits;
    private final int strata;

    /** The outcome's steps in each standard deviation; 0 leaves it continuous. */
    private final double steps;

    Shape(int people, int visits, int strata, double steps) {
      this.people = people;
      this.visits = visits;
      this.strata = strata;
      this.steps = steps;
    }
  }

  @Param public Shape shape;

  @Param({"1", "2"})
  public int threads;

  private Trial trial;

  @Setup
  public void simulate() {
    Random random = new Random(1);
    int rows = shape.people * shape.visits;
    int[] person = new int[rows];
    int[] visit = new int[rows];
    int[] stratum = new int[rows];
    double[] assigned = new double[rows];
    double[] dose = new double[rows];
    double[] outcome = new double[rows];
    Arrays.setAll(person, row -> row / shape.visits);
    Arrays.setAll(visit, row -> row % shape.visits);
    Arrays.setAll(stratum, row -> person[row] / 2 % shape.strata);
    Arrays.setAll(assigned, row -> person[row] % 2);
    double level = 0;
    for (int row = 0; row < rows; row++) {
      level = visit[row] == 0 ? random.nextGaussian() : level;
      dose[row] = (shape == Shape.IRRELEVANT ? 1 : assigned[row]) * random.nextDouble();
      double value = 0.3 * dose[row] + level + random.nextGaussian();
      outcome[row] = shape.steps == 0 ? value : Math.rint(value * shape.steps);
    }
    trial = Trial.of(assigned, dose, outcome).withVisits(person, visit).withStrata(stratum).build();
  }

  @Benchmark
  public RankFit fit() {
    return RankAnalysis.withDefaults().fit(trial, Work.withThreads(threads));
  }
}
