package org.exactiv.binary.fisher;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.exactiv.numeric.Hypergeometric;
import org.exactiv.numeric.IntRange;

/**
 * A close upper bound on the Freeman–Halton p-values of tables that share a control row and the
 * totals of their two pairs of columns. Not thread-safe.
 *
 * <p>A table's probability is the product of an inner factor, the hypergeometric chance within one
 * pair given the control row's count in that pair, and an outer factor for that count and the other
 * pair. The outer factors go into a histogram. For the inner ones, an envelope holds the least
 * mass, over all the counts, that lies above each level. Together they give a lower bound on the
 * mass of the tables more probable than the observed one, and whatever is left out only lowers it.
 * Each depends on one pair's margins alone, so a region of n² tables needs about 2n of them.
 */
final class PairEnvelope {
  /**
   * A level's bin is its exponent and first 7 bits. That costs under 1% of the p-value, which is
   * less than the envelope itself gives away.
   */
  private static final int DROPPED_BITS = 52 - 7;

  /** Most tables fall so far short that a coarse sum shows it. */
  private static final int[] STRIDES = {16, 4, 1};

  /** Covers rounding, since the p-value is taken as a difference from 1. */
  private static final double ROUNDING = 1e-9;

  /** Masses above each level, from the first bin on. */
  private record Bins(int first, double[] masses) {}

  /** A column's binomial chances, from the first count on. */
  private record Column(int first, double[] chances) {
    int last() {
      return first + chances.length - 1;
    }

    double at(int count) {
      return chances[count - first];
    }
  }

  /**
   * The least mass noted in each bin, as the high bits of its double. Those keep the order, only
   * round a mass down, and are compared without the branch that a processor cannot predict.
   */
  private static final class LeastMasses {
    private final int first;
    private final int[] bits;

    LeastMasses(Bins bins) {
      first = bins.first;
      bits = new int[bins.masses.length];
      Arrays.fill(bits, highBits(1));
    }

    void note(double level, double mass) {
      int bin = Math.max(0, Math.min(bits.length - 1, bin(level) - first));
      bits[bin] = Math.min(bits[bin], highBits(mass));
    }

    /** Writes for each bin the least mass noted in it or below. */
    void accumulate(double[] masses) {
      int lowest = bits[0];
      for (int i = 0; i < bits.length; i++) {
        lowest = Math.min(lowest, bits[i]);
        masses[i] = Double.longBitsToDouble((long) lowest << Integer.SIZE);
      }
    }

    private static int highBits(double mass) {
      return (int) (Double.doubleToRawLongBits(mass) >> Integer.SIZE);
    }
  }

  private final int[] control;
  private final int controls;
  private final double share;
  private final int inner;
  private final int innerTotal;
  private final int outerTotal;
  private final double depth;
  private final double normalizer;

  /** The chances of the control row's count in the inner pair. */
  private final Column counts;

  private final IntRange likelyCounts;
  private final Map<Integer, Bins> envelopes = new HashMap<>();
  private final Map<Integer, Bins> histograms = new HashMap<>();

  /** For tables with the pair totals of this treated row; sharp for p-values near the threshold. */
  PairEnvelope(TwoByFour table, int[] treated, double threshold) {
    control = table.control().cells();
    controls = table.control().size();
    share = (double) controls / table.size();
    // The envelope gives away half a step of its pair, which matters least in the wider one.
    inner = spread(treated, 0) >= spread(treated, 2) ? 0 : 2;
    innerTotal = margin(treated, inner) + margin(treated, inner + 1);
    outerTotal = table.size() - innerTotal;
    // A little more than half the chi-squared quantile with three degrees of freedom.
    depth = 0.15 - Math.log(threshold) + Math.log(2.3 - 1.3 * Math.log(threshold)) / 2;
    normalizer = Math.exp(Hypergeometric.logBinomial(controls, table.size(), share));
    counts = column(innerTotal, depth);
    Hypergeometric law = new Hypergeometric(table.size(), innerTotal, controls);
    IntRange likely =
        law.support().atLeast(law.logProbability(law.mode()) - depth, law::logProbability);
    likelyCounts =
        new IntRange(
            Math.max(likely.first(), counts.first), Math.min(likely.last(), counts.last()));
  }

  /**
   * False only if the tables with this row's margins and at most this chance have, in all, less
   * than the cutoff.
   */
  boolean reaches(int[] treated, double level, double cutoff) {
    Bins envelope = envelopes.computeIfAbsent(margin(treated, inner), this::envelope);
    Bins histogram = histograms.computeIfAbsent(margin(treated, 2 - inner), this::histogram);
    for (int stride : STRIDES) {
      if (1 - massAbove(level, envelope, histogram, stride) < cutoff - ROUNDING) {
        return false;
      }
    }
    return true;
  }

  /** Takes the histogram's bins a stride at a time, each at the lowest level among them. */
  private static double massAbove(double level, Bins envelope, Bins histogram, int stride) {
    double above = 0;
    double counted = 0;
    for (int end = histogram.masses.length; end > 0; end -= stride) {
      int i = Math.max(0, end - stride);
      int needed = bin(level / lowerEdge(histogram.first + i)) - envelope.first;
      if (needed >= envelope.masses.length) {
        break;
      }
      above += (histogram.masses[i] - counted) * envelope.masses[Math.max(0, needed)];
      counted = histogram.masses[i];
    }
    return above;
  }

  private Bins envelope(int margin) {
    // An unlikely count is off the centre of both columns. If they cut it short, its mass would
    // be the least, and lower the envelope for all.
    Column left = column(margin, 2 * depth);
    Column right = column(innerTotal - margin, 2 * depth);
    Bins bins = bins(greatest(left) * greatest(right) / greatest(counts));
    LeastMasses least = new LeastMasses(bins);
    for (int count = likelyCounts.first(); count <= likelyCounts.last(); count++) {
      lower(least, left, right, count, new Hypergeometric(innerTotal, margin, count).mode());
    }
    least.accumulate(bins.masses);
    return bins;
  }

  /**
   * Walks outward from the mode, and notes at each level the mass that came before it. That is a
   * lower bound on the mass above the level in any order, and the nearer to sorted, the closer.
   */
  private void lower(LeastMasses least, Column left, Column right, int count, int mode) {
    int low = Math.max(left.first, count - right.last());
    int high = Math.min(left.last(), count - right.first);
    double scale = 1 / counts.at(count);
    double toLevel = scale * flatten(count);
    double mass = 0;
    if (low <= mode && mode <= high) {
      double peak = left.at(mode) * right.at(count - mode);
      least.note(peak * toLevel, 0);
      mass = peak * scale;
      double floor = lowerEdge(least.first) / toLevel;
      for (int step = 1; ; step++) {
        double up = mode + step > high ? 0 : left.at(mode + step) * right.at(count - mode - step);
        double down = mode - step < low ? 0 : left.at(mode - step) * right.at(count - mode + step);
        double greater = up > down ? up : down;
        double lesser = up > down ? down : up;
        if (greater <= floor) {
          break;
        }
        least.note(greater * toLevel, mass);
        mass += greater * scale;
        if (lesser > floor) {
          least.note(lesser * toLevel, mass);
          mass += lesser * scale;
        }
      }
    }
    least.note(0, mass);
  }

  private Bins histogram(int margin) {
    Column left = column(margin, depth);
    Column right = column(outerTotal - margin, depth);
    Bins bins = bins(greatest(left) * greatest(right) * greatest(counts) / normalizer);
    double[] masses = bins.masses;
    for (int count = likelyCounts.first(); count <= likelyCounts.last(); count++) {
      int rest = controls - count;
      double scale = counts.at(count) / normalizer;
      double steepen = 1 / flatten(count);
      int high = Math.min(left.last(), rest - right.first);
      for (int x = Math.max(left.first, rest - right.last()); x <= high; x++) {
        double chance = scale * left.at(x) * right.at(rest - x);
        int bin = bin(chance * steepen) - bins.first;
        if (bin >= 0) {
          masses[Math.min(bin, masses.length - 1)] += chance;
        }
      }
    }
    for (int i = masses.length - 1; i > 0; i--) {
      masses[i - 1] += masses[i];
    }
    return bins;
  }

  /** Moves from the outer factor to the inner one what makes the inner peaks nearly equal. */
  private double flatten(int count) {
    double centre = innerTotal * share;
    return Math.sqrt(
        (count + 1.0) * (innerTotal - count + 1) / ((centre + 1) * (innerTotal - centre + 1)));
  }

  /** The peak is only a guide: a level beyond the bins is counted against the bound. */
  private Bins bins(double peak) {
    int first = bin(peak * Math.exp(-depth));
    return new Bins(first, new double[bin(1.1 * peak) - first + 1]);
  }

  /** The counts whose log chances are within this reach of the greatest. */
  private Column column(int margin, double reach) {
    int mode = Math.min(margin, (int) ((margin + 1) * share));
    double odds = share / (1 - share);
    double peak = margin == 0 ? 1 : Math.exp(Hypergeometric.logBinomial(mode, margin, share));
    double floor = peak * Math.exp(-reach);
    int first = mode;
    double chance = peak;
    for (; first > 0 && chance > floor; first--) {
      chance *= first / (odds * (margin - first + 1));
    }
    double[] chances = new double[3 * (mode - first) + (int) (2 * reach) + 2];
    int length = 0;
    for (int x = first;
        x <= margin && length < chances.length && (x <= mode || chance > floor);
        x++) {
      chances[length++] = chance;
      chance *= odds * (margin - x) / (x + 1);
    }
    return new Column(first, Arrays.copyOf(chances, length));
  }

  private int margin(int[] treated, int column) {
    return control[column] + treated[column];
  }

  private double spread(int[] treated, int column) {
    double one = margin(treated, column);
    double other = margin(treated, column + 1);
    return one * other / Math.max(1, one + other);
  }

  private static double greatest(Column column) {
    double greatest = 0;
    for (double chance : column.chances) {
      greatest = chance > greatest ? chance : greatest;
    }
    return greatest;
  }

  private static int bin(double level) {
    return (int) (Double.doubleToRawLongBits(level) >> DROPPED_BITS);
  }

  private static double lowerEdge(int bin) {
    return Double.longBitsToDouble((long) bin << DROPPED_BITS);
  }
}
