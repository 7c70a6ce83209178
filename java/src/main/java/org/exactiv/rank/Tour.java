package org.exactiv.rank;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.exactiv.work.ExactivException;
import org.exactiv.work.Work;

/**
 * Visits every breakpoint of a span and every gap between them, for statistics of the visits'
 * scores that no bound can skip over.
 */
record Tour(Design design, Lines lines, Supplier<Observer> observers, Work work) {
  /** In multiplications: about half a minute on one core. */
  private static final double MOST_WORK = 2e10;

  /** Sees a stretch of the line in order, on one thread. */
  interface Observer {
    /** The scores from low to high, ends left out, or at a breakpoint if the two are equal. */
    void see(double low, double high, VisitScores scores);

    /** Called once, after the last of them. */
    default void finish() {}
  }

  /** Something to cut and list spans with. */
  static Scorer scorer(Design design, Lines lines) {
    double[] ones = Weighting.of(VisitWeights.equal(), design.visits()).multiples();
    return new Scorer(design, lines, Holders.units(design, lines), ones, false);
  }

  /** Refuses a tour that would take too long; the advice ends the message. */
  static void requireFeasible(double crossings, int visits, String what, String advice) {
    double most = MOST_WORK / (300 + visits * visits * (8 + visits / 3.0));
    if (crossings > most) {
      throw ExactivException.limit(
          String.format(
              Locale.ROOT,
              "%s must be calculated at each of %,.0f breakpoints, and the limit with %d visits is"
                  + " %,.0f. %s",
              what,
              crossings,
              visits,
              most,
              advice));
    }
  }

  /** Goes through the inside of the span, which is this share of the progress. */
  void through(Span span, double share) {
    through(span, share, 0);
  }

  private void through(Span span, double share, int stalls) {
    if (span.isEmpty()) {
      return;
    }
    if (span.isShort()) {
      sweep(span);
      work.advance(share);
      return;
    }
    Span.Cut cut = span.cut(span.quantile(0.5, stalls));
    if (cut.hasCrossings()) {
      at(cut.beta(), List.of(cut.below().last().order(), cut.above().first().order()));
    }
    List<Span> halves = List.of(cut.below(), cut.above());
    work.forEach(
        2, i -> through(halves.get(i), share / 2, halves.get(i).stallsAfter(span, stalls)));
  }

  /** Visits one β, whose scores are the mean of those in the orders. */
  void at(double beta, List<int[]> orders) {
    Observer observer = observers.get();
    observer.see(beta, beta, new VisitScores(design, lines, orders));
    observer.finish();
  }

  private void sweep(Span span) {
    Observer observer = observers.get();
    VisitScores scores = new VisitScores(design, lines, List.of(span.first().order()));
    Crossings crossings = span.list();
    double low = span.low();
    while (crossings.next()) {
      observer.see(low, crossings.beta(), scores);
      low = crossings.beta();
      scores.halfStep(crossings);
      observer.see(low, low, scores);
      scores.halfStep(crossings);
      work.checkCancelled();
    }
    observer.see(low, span.high(), scores);
    observer.finish();
  }
}
