package org.exactiv.permutation.exact;

import java.lang.ref.SoftReference;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Predicate;
import org.exactiv.permutation.counting.TailCount;
import org.exactiv.permutation.fourier.Accuracy;
import org.exactiv.permutation.fourier.Accuracy.Reach;
import org.exactiv.permutation.fourier.ClumpInversion;
import org.exactiv.permutation.fourier.FourierInversion;
import org.exactiv.permutation.transform.Tilt;
import org.exactiv.permutation.urn.BoundedValue;
import org.exactiv.permutation.urn.Clumps;
import org.exactiv.permutation.urn.CostedMethod;
import org.exactiv.permutation.urn.Strata;
import org.exactiv.permutation.urn.Tails;
import org.exactiv.work.Work;
import org.jspecify.annotations.Nullable;

/**
 * Proven bounds on the tails of S at a chosen resolution: about as far apart as the chance of that
 * many neighbouring values. Their cost is inversely proportional to the resolution, and does not
 * depend on how fine the lattice is. Thread-safe; an answer depends only on the arguments.
 */
final class EnclosedTails {
  /** The widest bounds on a tail that count as exact, as a share of the upper one. */
  static final double WIDEST = 1e-4;

  /** What is aimed at when nothing closer is affordable; the rest allows for a wrong guess. */
  static final double LOOSEST_AIM = 0.97 * WIDEST;

  /** Each aim is this many times as close as the one before. */
  private static final double RUNG = 4;

  /** In standard deviations. Any coarser, and the fixed costs would be all that is left. */
  static final double COARSEST = 1.0 / 50;

  /** The share of the width that goes to the resolution. Twice the allowance is the remainder. */
  private static final double RESOLUTION_SHARE = 0.88;

  /**
   * The allowance of a screen for each standard deviation of resolution. It splits the width in the
   * same way at a tail of 2.5%, where the density is 0.058.
   */
  private static final double SCREEN_ALLOWANCE = 0.004;

  /** In standard deviations: what the loosest aim asks for at a tail of 2.5%. */
  static final double LOOSEST_RESOLUTION = RESOLUTION_SHARE * LOOSEST_AIM * 0.025 / 0.058;

  /** In standard deviations: bounds finer than the first reach just past a 95% set's tails. */
  private static final double FINE = 1.0 / 300;

  private static final double NEAR = 2.1;

  /** In standard deviations: bounds finer than the first serve a stretch as long as the second. */
  private static final double ONE_SIDED = 1e-3;

  private static final double STRETCH = NEAR / 6;

  /** Below this, an allowance that is small beside the tail costs more than a tilt. */
  private static final double LEAST_UNTILTED = 3e-4;

  /** Above this, a tilt saves nothing: it fails where the same budget has failed without one. */
  private static final double MOST_TILTED = 0.02;

  /** Rounding is not weighed against a cheaper band limit, nor with more draws than this. */
  private static final double CHEAP = 2e6;

  private static final int MOST_ROUNDED_DRAWS = 400;

  /** Nor is a cheaper clump weighed against the whole. A critical value can take several clumps. */
  private static final double CHEAP_CLUMP = 5e5;

  /** In standard deviations: the density at a normal mean, and one that is taken for an atom. */
  private static final double NORMAL_DENSITY = 0.4;

  private static final double ATOM_DENSITY = 2;

  /** Bounds are free of an atom this many resolutions away, where Fejér's kernel is 0. */
  static final double BLUR = 2;

  /** Rough bounds whose widths differ by more than this share have an atom between them. */
  private static final double WAVER = 0.1;

  /** What a count may spend on a far tail before the transform is tried. */
  private static final double QUICK_COUNT = 2e7;

  /** Bounds that are still too wide after this many refinements are held open by an atom. */
  private static final int ATTEMPTS = 4;

  private final Strata strata;
  private final Budgets budgets;
  private final Work work;
  private final Tilt untilted;

  /**
   * A fine table can take 100 MB, and a search holds dozens of distributions while it goes deeper.
   * So the collector may drop them, and the same are built again.
   */
  private final ConcurrentMap<Request, SoftReference<Tails>> built = new ConcurrentHashMap<>();

  private volatile @Nullable TieAtoms atoms;

  private record Request(Accuracy accuracy, double budget) {}

  EnclosedTails(Strata strata, Budgets budgets, Work work) {
    this.budgets = budgets;
    this.strata = strata;
    this.work = work;
    untilted = new Tilt(strata, 0);
  }

  /**
   * Bounds on P(S ≤ s) or P(S > s) that suit the usual critical values; unknown if they would
   * exceed the budget.
   */
  BoundedValue screen(long s, boolean atMost, double resolution, double budget) {
    double deviations = resolution / strata.sd();
    // Beside an atom the reported bounds are dearer, and a screen at their usual resolution pays.
    boolean isLuxury =
        deviations < 0.75 * LOOSEST_RESOLUTION
            || (deviations < 1.5 * LOOSEST_RESOLUTION
                && !atoms().hasWithin(s, (long) (COARSEST * strata.sd())));
    double most = isLuxury ? Math.min(budget, budgets.luxury()) : budget;
    Tails tails = central(s, resolution, SCREEN_ALLOWANCE * deviations, most);
    BoundedValue tail = atMost ? tails.atMost(s) : tails.above(s);
    if (tail.error() >= 0.5 || 2 * tail.error() < NORMAL_DENSITY * deviations) {
      return tail;
    }
    Tails everywhere =
        at ->
            at < 0 || at >= strata.span() ? new BoundedValue(at < 0 ? 0 : 1, 0) : tails.atMost(at);
    long blur = (long) Math.ceil(BLUR * resolution);
    BoundedValue below = atoms().narrowed(atMost ? tail : tail.complement(), s, everywhere, blur);
    return atMost ? below : below.complement();
  }

  // Threads may race to fill this; they would compute the same.
  private TieAtoms atoms() {
    TieAtoms known = atoms == null ? new TieAtoms(strata) : atoms;
    atoms = known;
    return known;
  }

  /**
   * The loosest aim within a relative width. All distributions share one ladder of aims: if those
   * of neighbouring β had bounds of unlike widths, their upper ends would break a set into pieces.
   */
  static double aimWithin(double width) {
    double aim = LOOSEST_AIM;
    while (aim > width) {
      aim /= RUNG;
    }
    return aim;
  }

  static boolean isNarrow(BoundedValue tail) {
    return tail.isCertain() || 2 * tail.error() <= WIDEST * tail.high();
  }

  /**
   * P(S ≤ s) or P(S > s), aiming at a relative width. Bounds that miss the aim are refined until
   * they suffice, if that is within reach. Only a p-value goes on to {@link #dearTail}.
   */
  BoundedValue tail(
      long s, boolean atMost, double aim, Purpose purpose, Predicate<BoundedValue> suffice) {
    double retry = purpose == Purpose.PIVOT ? Budgets.FAIR : budgets.limit();
    BoundedValue tail = untiltedTail(s, atMost, aim, retry, suffice);
    boolean isFar = purpose == Purpose.P_VALUE && !suffice.test(tail) && !isModerate(tail);
    return isFar ? dearTail(s, atMost, aim) : tail;
  }

  /** Whether a tail could be a critical one. Dozens like it may follow, so it gets less work. */
  static boolean isModerate(BoundedValue tail) {
    return tail.low() > LEAST_UNTILTED;
  }

  /** For a moderate tail that {@link #tail} left too wide: the ways that it did not try. */
  BoundedValue unstintedTail(long s, boolean atMost, BoundedValue wide) {
    if (budgets.limit() < CostedMethod.MAX_COST || wide.low() < MOST_TILTED) {
      return dearTail(s, atMost, LOOSEST_AIM);
    }
    SmallerTail small = SmallerTail.at(strata, s);
    return small.asked(
        atMost, TailCount.atMost(small.facing(strata), small.last(), CostedMethod.MAX_COST, work));
  }

  /** The same as {@link #tail} from a tilt or a count, at any cost that is accepted. */
  BoundedValue dearTail(long s, boolean atMost, double aim) {
    SmallerTail small = SmallerTail.at(strata, s);
    return small.asked(atMost, farTail(small.facing(strata), small.last(), aim));
  }

  // A rough look tells the size of the tail and of the density, and so what to ask for.
  private BoundedValue untiltedTail(
      long s, boolean atMost, double aim, double retry, Predicate<BoundedValue> suffice) {
    double coarsest = COARSEST * strata.sd();
    double allowance = LEAST_UNTILTED / 8;
    Tails rough = central(s, coarsest, allowance, CostedMethod.MAX_COST);
    BoundedValue guess = atMost ? rough.atMost(s) : rough.above(s);
    if (!(guess.low() > LEAST_UNTILTED)) {
      return guess;
    }
    double density = 2 * sharedError(rough, s, guess) / coarsest;
    double relative = aim;
    double caution = 1;
    for (int attempt = 0; attempt < ATTEMPTS && !(attempt > 0 && suffice.test(guess)); ) {
      double width = relative * guess.value();
      Tails tails =
          central(
              s,
              onScale(Math.min(coarsest, caution * RESOLUTION_SHARE * width / density)),
              onScale((1 - RESOLUTION_SHARE) / 2 * width),
              relative < LOOSEST_AIM ? budgets.luxury() : attempt == 0 ? budgets.limit() : retry);
      BoundedValue tail = atMost ? tails.atMost(s) : tails.above(s);
      if (tail.error() < 0.5) {
        guess = tail;
        caution *= caution(tail, relative);
        attempt++;
      } else if (relative < LOOSEST_AIM) {
        relative = RUNG * relative;
      } else if (attempt == 0 && density * strata.sd() > ATOM_DENSITY) {
        // The rough look took in an atom, which a resolution for the rest may leave out.
        density = NORMAL_DENSITY / strata.sd();
        attempt++;
      } else {
        break;
      }
    }
    return guess;
  }

  // The rough bounds' width wavers with s, which would keep nearby queries from sharing tails.
  private double sharedError(Tails rough, long s, BoundedValue own) {
    long cell = 1 + (long) (COARSEST * strata.sd() / 2);
    double shared = rough.atMost(Math.min(strata.span() - 1, s - s % cell + cell / 2)).error();
    return Math.abs(shared - own.error()) < WAVER * own.error() ? shared : own.error();
  }

  private BoundedValue farTail(Strata side, long s, double aim) {
    Tilt tilt = Tilt.towards(side, s, work);
    double chernoff = tilt.logScale(s).value();
    if (chernoff < Tilt.LOG_NEGLIGIBLE) {
      return new BoundedValue(0, Math.exp(chernoff));
    }
    BoundedValue tail = TailCount.atMost(side, s, QUICK_COUNT, work);
    // The tilted tail of a normal distribution is about this large.
    double expected = 1 / (2 - 2.5 * tilt.lambda * tilt.sd);
    double density = NORMAL_DENSITY / tilt.sd - tilt.lambda * expected;
    double relative = aim;
    double caution = 1;
    for (int attempt = 0; attempt < ATTEMPTS && !isNarrow(tail); ) {
      double width = relative * expected;
      double resolution = caution * RESOLUTION_SHARE * width / density;
      double budget = relative < LOOSEST_AIM ? Budgets.FAIR / 4 : CostedMethod.MAX_COST;
      Accuracy accuracy =
          new Accuracy(resolution, (1 - RESOLUTION_SHARE) / 2 * width, Reach.CENTRAL);
      CostedMethod plan = plan(tilt, s, new Request(accuracy, budget));
      if (plan.cost() < budget) {
        // A count that costs no more than the transform is the better buy.
        tail = plan.cost() > 2 * QUICK_COUNT ? TailCount.atMost(side, s, plan.cost(), work) : tail;
        tail = isNarrow(tail) ? tail : plan.method().get().atMost(s);
        caution *= caution(tail, relative);
        attempt++;
      } else if (relative < LOOSEST_AIM) {
        relative = RUNG * relative;
      } else {
        break;
      }
    }
    return isNarrow(tail) ? tail : TailCount.atMost(side, s, CostedMethod.MAX_COST, work);
  }

  // How much finer a resolution to ask for, after bounds that were wider than intended. It is a
  // power of two, so that nearby queries share their tails.
  private static double caution(BoundedValue tail, double relative) {
    double ratio = relative * tail.high() / (2 * tail.error());
    return ratio > 1.0 / 32 ? Math.scalb(1.0, Math.min(-1, Math.getExponent(ratio))) : 1.0 / 32;
  }

  // Rounds down to a sixteenth of a power of two, so that nearby queries share their tails.
  private static double onScale(double value) {
    double unit = Math.scalb(0.0625, Math.getExponent(value));
    return unit * Math.floor(value / unit);
  }

  // No lock is held while building, because the work may wait on a pool that runs other queries.
  private Tails central(long s, double resolution, double allowance, double budget) {
    Request request =
        new Request(new Accuracy(resolution, allowance, reach(s, resolution)), budget);
    SoftReference<Tails> kept = built.get(request);
    Tails known = kept == null ? null : kept.get();
    if (known == null) {
      CostedMethod plan = plan(untilted, 0, request);
      known = plan.cost() < request.budget ? plan.method().get() : Tails.UNKNOWN;
      built.put(request, new SoftReference<>(known));
    }
    return known;
  }

  // A shorter period has fewer frequencies, which matters only at a fine resolution.
  private Reach reach(long s, double resolution) {
    double deviations = ((double) s - strata.mean()) / strata.sd();
    double distance = Math.abs(deviations);
    if (resolution >= FINE * strata.sd() || distance > Tails.CENTRAL_DEVIATIONS) {
      return Reach.CENTRAL;
    }
    // The coarsest screen is asked about both critical values.
    if (resolution > ONE_SIDED * strata.sd()) {
      return distance < NEAR ? new Reach(-NEAR, NEAR) : Reach.CENTRAL;
    }
    double from = STRETCH * Math.floor(deviations / STRETCH);
    double margin = (1 + BLUR) * ONE_SIDED;
    return new Reach(from - margin, from + STRETCH + margin);
  }

  private CostedMethod plan(Tilt tilt, long s, Request request) {
    Optional<Clumps> clumps = Clumps.of(tilt.strata);
    if (clumps.isEmpty()) {
      return planWhole(tilt, s, request);
    }
    Accuracy asked = request.accuracy;
    double allowance = tilt.untilt().apply(s, 0, asked.allowance()).error();
    Accuracy accuracy = new Accuracy(asked.resolution(), allowance, asked.reach());
    CostedMethod plan = ClumpInversion.plan(clumps.get(), accuracy, request.budget, work);
    return plan.cost() < Math.min(CHEAP_CLUMP, request.budget)
        ? plan
        : plan.or(planWhole(tilt, s, new Request(asked, Math.min(plan.cost(), request.budget))));
  }

  private CostedMethod planWhole(Tilt tilt, long s, Request request) {
    Accuracy accuracy = request.accuracy;
    if (strata.draws() > MOST_ROUNDED_DRAWS) {
      return FourierInversion.plan(tilt, accuracy, request.budget, work);
    }
    // Rounding needs less of an allowance, and so takes over most of its share.
    double resolution = accuracy.resolution() * (3 + RESOLUTION_SHARE) / (4 * RESOLUTION_SHARE);
    double likely = tilt.lambda == 0 ? RoundedTails.likelyCost(strata, resolution) : request.budget;
    double trial = Math.min(request.budget, Math.max(CHEAP, likely));
    CostedMethod limited = FourierInversion.plan(tilt, accuracy, trial, work);
    if (limited.cost()
        < (tilt.lambda == 0 ? Math.min(trial, Math.max(CHEAP, likely / 4)) : CHEAP)) {
      return limited;
    }
    RoundedTails rounded = new RoundedTails(tilt.strata, resolution);
    double budget = Math.min(request.budget, limited.cost());
    if (tilt.lambda != 0) {
      return limited.or(rounded.lower(s, budget, work));
    }
    CostedMethod best =
        limited.or(rounded.central(accuracy.allowance() / 4, accuracy.reach(), budget, work));
    return best.cost() > 4 * trial && trial < request.budget
        ? best.or(FourierInversion.plan(tilt, accuracy, Math.min(budget, best.cost()), work))
        : best;
  }
}
