package org.exactiv.inversion.search;

import java.util.Optional;
import org.exactiv.permutation.Drift;
import org.exactiv.permutation.Range;
import org.exactiv.permutation.ScoreEnvelope;
import org.exactiv.permutation.SortedScores;

/**
 * An open interval of β, and what a family of scores can prove about it without looking at each
 * breakpoint. This is all that {@link BranchAndBound} knows of the scores. Immutable.
 */
public interface Bracket {
  /** A β inside a bracket, and the brackets on each side of it. */
  interface Cut {
    double beta();

    Bracket below();

    Bracket above();

    /** Whether β is a breakpoint, and so has a statistic and scores of its own. */
    boolean isBreakpoint();

    /** The statistic at β itself. */
    double statistic();

    /** The scores at β itself. */
    SortedScores scores();

    /** Whether each unit is known to have the score at β that it has just below. */
    default boolean isAsBelow() {
      return false;
    }

    /** The same for just above. */
    default boolean isAsAbove() {
      return false;
    }
  }

  double low();

  double high();

  /** The statistic just above the low end. */
  double firstStatistic();

  /** The statistic just below the high end. */
  double lastStatistic();

  /** The scores just above the low end. */
  SortedScores firstScores();

  /** The scores just below the high end. */
  SortedScores lastScores();

  /** Bounds on the statistic everywhere inside, at the breakpoints too. */
  Range statistic();

  /**
   * The same bracket with closer bounds on the statistic, if the family can find those for less
   * than the cuts that they should spare.
   *
   * @param wanted bounds inside this range should settle the bracket. It may leave out the
   *     statistic at an end, and then no bounds will.
   */
  default Bracket sharpened(Range wanted) {
    return this;
  }

  /** Bounds on how far the scores anywhere inside lie from those at either end. */
  Drift radius();

  /** Bounds on the scores anywhere inside. They cost about as much as a cut. */
  ScoreEnvelope envelope();

  /**
   * Bounds on how far apart the sorted scores at any two β of the whole line are, if the family has
   * such bounds. Where they are small, the search need not look at the scores at all.
   */
  default Optional<Drift> spread() {
    return Optional.empty();
  }

  /** The most that the statistic can move, under any assignment, for each unit of Σ |Δq|. */
  double leverage();

  /** The crossings inside. Only the speed depends on the number. */
  long crossings();

  /** About the number of crossings at which a sweep costs as much as another cut. */
  long mostSwept();

  /** A β with about this fraction of the crossings below it. Each attempt may guess anew. */
  double guessQuantile(double fraction, int attempt);

  /**
   * The nearest breakpoint inside at which a score jumps by far more than at the others, or β
   * itself if there is none. An envelope is close only between such jumps.
   */
  default double nearestJump(double beta) {
    return beta;
  }

  /** Cuts at a β inside, or at a breakpoint that is β but for rounding. */
  Cut cutAt(double beta);

  /** A cursor in the first gap between the breakpoints. */
  BreakpointCursor cursor();

  default boolean isShort() {
    return crossings() <= mostSwept();
  }

  /** Whether no double lies inside. */
  default boolean isEmpty() {
    return Math.nextUp(low()) >= high();
  }

  default boolean contains(double beta) {
    return beta > low() && beta < high();
  }
}
