package org.exactiv.permutation.exact;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import org.exactiv.permutation.counting.TailCount;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Urns;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * The distribution of T, the sum of the drawn scores, at the precision that a question needs.
 *
 * <p>A reported tail comes from {@link ExactDistribution} where that has a fair cost, and is
 * otherwise the upper end of bounds at most 1e-4 apart, from {@link EnclosedTails} or, beside a
 * large tie, {@link ConditionedTails}. Where either is dear there are also screens: wider and
 * cheaper bounds, which settle most verdicts. Thread-safe; an answer depends only on the urns and
 * the arguments.
 */
public final class TieredDistribution {
  /** A reported tail exceeds the true one by at most this share of itself. */
  public static final double WIDEST = EnclosedTails.WIDEST;

  /** Full precision needs no screens at this cost, and as much again for each 4,000 classes. */
  private static final double CHEAP = 1e6;

  /** An error in a tail that a plot does not show. */
  private static final double ROUGH = 2e-3;

  /** Rounding would take over from a closer aim. */
  private static final double CLOSEST_AIM = 4e-8;

  /** A screen finer than this many lattice steps would save little over the whole lattice. */
  private static final double FINEST_SCREEN = 6;

  /** The resolution of a screen that tells neighbouring values of the lattice apart. */
  private static final double WHOLE_LATTICE = 0.1;

  /** With so few draws, sifting for a fine screen costs more than its passes over the classes. */
  private static final int FEW_DRAWS = 128;

  private final Strata strata;
  private final double aim;
  private final Budgets budgets;
  private final Work work;
  private final CountedTails counted;

  /** The grain, in steps of the lattice. */
  private final double steps;

  private volatile @Nullable Tiers tiers;

  /**
   * The methods for these urns.
   *
   * @param countsFirst whether a count of one tail should cost less than the whole distribution
   * @param resolutions those of the screens, from the coarsest; each has the same budget
   */
  private record Tiers(
      ExactDistribution full,
      boolean countsFirst,
      double[] resolutions,
      double budget,
      Ends ends) {}

  /** At most the chances of the least and the greatest sum. */
  private record Ends(double least, double greatest) {}

  // Threads may race to fill these; they would compute the same, and none waits on another.
  private volatile @Nullable EnclosedTails enclosed;
  private volatile @Nullable ConditionedTails conditioned;

  /**
   * The distribution for these urns. Most of the work waits for the first query.
   *
   * @param grain the least change in T that the caller tells apart. Where full precision is out of
   *     reach, the bounds aim to be closer than the chance of such a step.
   */
  public TieredDistribution(Urns urns, double grain, Work work) {
    strata = Strata.of(urns);
    this.work = work;
    steps = Math.max(1, grain / (double) strata.step());
    budgets = Budgets.of(strata, steps);
    counted = new CountedTails(strata, Budgets.FAIR / 2, work);
    aim = EnclosedTails.aimWithin(Math.max(CLOSEST_AIM, steps / strata.sd()));
  }

  /** The values of T differ by multiples of this. */
  public long step() {
    return strata.step();
  }

  public int screens() {
    return tiers().resolutions.length;
  }

  /** About how many times narrower a screen's bounds are than those of the one before it. */
  public double sharpening(int screen) {
    return tiers().resolutions[screen - 1] / tiers().resolutions[screen];
  }

  /** A screen tells apart values of T that differ by this much. */
  public double resolution(int screen) {
    return (tiers().resolutions[screen] + 1) * (double) strata.step();
  }

  /** Bounds on P(T ≤ t) or P(T > t) from one of the screens; they may be as wide as 0 to 1. */
  public BoundedValue screened(int screen, long t, boolean atMost) {
    long s = strata.position(t);
    if (s < 0 || s >= strata.span()) {
      return new BoundedValue(s < 0 == atMost ? 0 : 1, 0);
    }
    BoundedValue tail = enclosed().screen(s, atMost, tiers().resolutions[screen], tiers().budget);
    // No resolution parts the last value from the nothing beyond it, however likely it is.
    double last = atMost ? tiers().ends.least : tiers().ends.greatest;
    return last > tail.low() && last < tail.high() ? BoundedValue.between(last, tail.high()) : tail;
  }

  /**
   * P(T ≤ t) or P(T > t): certain, or within {@link #WIDEST}.
   *
   * @throws ExactivException if no method fits in a few seconds
   */
  public BoundedValue tail(long t, boolean atMost) {
    return tail(t, atMost, Purpose.P_VALUE, EnclosedTails::isNarrow);
  }

  /**
   * Bounds whose upper end is on the same side of the probability as the reported tail. A set needs
   * many, so they need not be narrow, and are refused at a lower cost.
   */
  public BoundedValue searchedTail(long t, boolean atMost, double probability) {
    return tail(t, atMost, Purpose.VERDICT, tail -> tells(tail, probability));
  }

  /** The same, but empty where that would be dear, as on an atom that spans the probability. */
  public Optional<BoundedValue> pivotTail(long t, boolean atMost, double probability) {
    Predicate<BoundedValue> suffice = tail -> tells(tail, probability);
    return Optional.of(closest(t, atMost, Purpose.PIVOT, suffice)).filter(suffice);
  }

  private static boolean tells(BoundedValue tail, double probability) {
    return EnclosedTails.isNarrow(tail)
        || tail.low() >= probability
        || tail.high() < probability * (1 - WIDEST);
  }

  private BoundedValue tail(
      long t, boolean atMost, Purpose purpose, Predicate<BoundedValue> suffice) {
    BoundedValue tail = closest(t, atMost, purpose, suffice);
    if (!suffice.test(tail)) {
      throw CostedMethod.refusal();
    }
    return tail;
  }

  /** Tries ever dearer methods until the bounds suffice, or none is left. */
  private BoundedValue closest(
      long t, boolean atMost, Purpose purpose, Predicate<BoundedValue> suffice) {
    long s = strata.position(t);
    if (s < 0 || s >= strata.span()) {
      return new BoundedValue(s < 0 == atMost ? 0 : 1, 0);
    }
    boolean countsFirst = tiers().countsFirst && Math.abs((double) s - strata.mean()) > strata.sd();
    BoundedValue tail = countsFirst ? counted.tail(s, atMost) : BoundedValue.UNKNOWN;
    Predicate<BoundedValue> enough = purpose.enough(suffice);
    tail = tail.isCertain() ? tail : tiers().full.tail(s, atMost, enough);
    if (enough.test(tail)) {
      return tail;
    }
    Optional<ConditionedTails> given = conditioned();
    boolean conditionsFirst = given.isPresent() && given.get().suits(s, purpose);
    if (conditionsFirst) {
      tail = given.get().tail(s, atMost, purpose, suffice);
      if (suffice.test(tail)) {
        return tail;
      }
    }
    BoundedValue wide = enclosed().tail(s, atMost, aim, purpose, suffice);
    tail = wide;
    if (!suffice.test(tail) && given.isPresent() && !conditionsFirst && purpose != Purpose.PIVOT) {
      tail = given.get().tail(s, atMost, purpose, suffice);
    }
    return suffice.test(tail) ? tail : lastResorts(t, atMost, purpose, suffice, wide);
  }

  /** What is left to try once the enclosing bounds have come out too wide. */
  private BoundedValue lastResorts(
      long t, boolean atMost, Purpose purpose, Predicate<BoundedValue> suffice, BoundedValue wide) {
    long s = strata.position(t);
    boolean moderate = EnclosedTails.isModerate(wide);
    BoundedValue tail = moderate ? counted.tail(s, atMost) : wide;
    if (!suffice.test(tail) && purpose != Purpose.P_VALUE) {
      // Beside an atom, narrow bounds can be out of reach where a screen would do.
      tail =
          firstScreened(t, atMost, suffice)
              .orElseGet(() -> moderate ? wide : enclosed().dearTail(s, atMost, aim));
    }
    if (!suffice.test(tail) && purpose != Purpose.PIVOT) {
      tail =
          new ExactDistribution(strata, budgets.limit(), CostedMethod.MAX_COST, work)
              .tail(s, atMost, purpose.enough(suffice));
    }
    return !suffice.test(tail) && moderate && purpose == Purpose.P_VALUE
        ? enclosed().unstintedTail(s, atMost, wide)
        : tail;
  }

  /** The first bounds that suffice, from the screens on; or else the last that were tried. */
  BoundedValue cheapest(long t, boolean atMost, Purpose purpose, Predicate<BoundedValue> suffice) {
    return firstScreened(t, atMost, suffice).orElseGet(() -> closest(t, atMost, purpose, suffice));
  }

  /** A tail from the cheapest screen that bounds it to within {@link #ROUGH}, if one does. */
  public double roughTail(long t, boolean atMost) {
    double value =
        firstScreened(t, atMost, tail -> tail.error() <= ROUGH)
            .map(tail -> Math.max(0, tail.value()))
            .orElseGet(() -> tail(t, atMost).value());
    return Math.min(1, value);
  }

  private Optional<BoundedValue> firstScreened(
      long t, boolean atMost, Predicate<BoundedValue> suffice) {
    for (int screen = 0; screen < screens(); screen++) {
      BoundedValue tail = screened(screen, t, atMost);
      if (suffice.test(tail)) {
        return Optional.of(tail);
      }
    }
    return Optional.empty();
  }

  private Tiers tiers() {
    Tiers known = tiers;
    return known == null ? firstTiers() : known;
  }

  // Both effects of a fit often ask at once. The lock is safe, since choosing starts no task.
  private synchronized Tiers firstTiers() {
    Tiers known = tiers == null ? chooseTiers() : tiers;
    tiers = known;
    return known;
  }

  private Tiers chooseTiers() {
    ExactDistribution full = new ExactDistribution(strata, budgets.transform(), Budgets.FAIR, work);
    long classes = strata.classes();
    // A screen has a fixed cost for each class, so with many classes there are few screens.
    double sharpening =
        classes < 150 ? 3 : classes < 3000 ? 6 : strata.draws() <= FEW_DRAWS ? 8 : 64;
    // The screens are spaced from the loosest reported bounds, and stop short of the closest.
    double loosest = EnclosedTails.LOOSEST_RESOLUTION * strata.sd();
    double closest = loosest * aim / EnclosedTails.LOOSEST_AIM;
    double finest = Math.max(FINEST_SCREEN, loosest * sharpening);
    while (finest / sharpening >= Math.max(FINEST_SCREEN, closest * sharpening)) {
      finest /= sharpening;
    }
    double coarsest = EnclosedTails.COARSEST * strata.sd();
    if (finest > coarsest || full.isCentralWithin(CHEAP * (1 + (double) classes / 4000))) {
      return new Tiers(full, false, new double[0], 0, new Ends(0, 0));
    }
    double counting = new MethodSelector(Budgets.FAIR, work).counting(strata).cost();
    if (counting > budgets.transform() && counting < budgets.counting()) {
      full = new ExactDistribution(strata, Math.nextUp(counting), Budgets.FAIR, work);
    }
    int count = 1 + (int) (Math.log(coarsest / finest) / Math.log(sharpening));
    // On a short lattice, a few digits at every value cost far less than nine.
    double[] resolutions = new double[count + (loosest < 1 ? 1 : 0)];
    Arrays.fill(resolutions, WHOLE_LATTICE);
    for (int i = count - 1; i >= 0; i--, finest *= sharpening) {
      resolutions[i] = finest;
    }
    double oneTail = TailCount.likelyCost(strata);
    boolean countsFirst = oneTail < Math.min(counting / 2, Budgets.FAIR / 4);
    Ends ends = new Ends(strata.chanceOfEnd(false), strata.chanceOfEnd(true));
    return new Tiers(full, countsFirst, resolutions, (countsFirst ? oneTail : counting) / 3, ends);
  }

  private Optional<ConditionedTails> conditioned() {
    if (conditioned == null) {
      ConditionedTails.of(strata, urns -> new TieredDistribution(urns, steps, work))
          .ifPresent(made -> conditioned = made);
    }
    return Optional.ofNullable(conditioned);
  }

  private EnclosedTails enclosed() {
    EnclosedTails known = enclosed;
    if (known == null) {
      known = new EnclosedTails(strata, budgets, work);
      enclosed = known;
    }
    return known;
  }
}
