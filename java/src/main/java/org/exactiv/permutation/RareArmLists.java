package org.exactiv.permutation;

import org.exactiv.numeric.KahanSum;
import org.exactiv.work.Work;

/**
 * Shuffles of 0 and 1 as lists of the units in the smaller arm. Where that arm is rare, a sum over
 * it takes far fewer steps than one over all the {@link AssignmentCodes}.
 */
final class RareArmLists {
  /** A step here costs about three of those that each cover eight units there. */
  private static final double RARE = 1.0 / 32;

  private final int arm;
  private final int size;
  private final int count;

  /** Those of each draw in turn. */
  private final int[] units;

  /** From codes with a bit for each unit, by block of eight units and by draw. */
  RareArmLists(Randomization randomization, char[][] codes, Work work) {
    int treated = treated(randomization);
    arm = 2 * treated < randomization.units() ? 1 : 0;
    size = arm == 1 ? treated : randomization.units() - treated;
    count = codes[0].length;
    units = new int[count * size];
    int[] filled = new int[count];
    for (int block = 0; block < codes.length; block++) {
      work.checkCancelled();
      int present = Math.min(Byte.SIZE, randomization.units() - Byte.SIZE * block);
      int flip = arm == 1 ? 0 : (1 << present) - 1;
      for (int draw = 0; draw < count; draw++) {
        for (int bits = codes[block][draw] ^ flip; bits != 0; bits &= bits - 1) {
          units[draw * size + filled[draw]++] =
              Byte.SIZE * block + Integer.numberOfTrailingZeros(bits);
        }
      }
    }
  }

  /** Whether so many draws are better listed. The lists take at most half as much as the codes. */
  static boolean suit(Randomization randomization, int count) {
    if (!randomization.isBinary() || !randomization.isExchangeable()) {
      return false;
    }
    int treated = treated(randomization);
    double fewer = Math.min(treated, randomization.units() - treated);
    return fewer < RARE * randomization.units() && fewer * count < 1 << 26;
  }

  private static int treated(Randomization randomization) {
    int treated = 0;
    for (int s = 0; s < randomization.strata(); s++) {
      treated += randomization.treated(s);
    }
    return treated;
  }

  /** The sum of the treated units' values in each draw. */
  double[] sums(double[] values) {
    KahanSum total = new KahanSum();
    for (int unit = 0; arm == 0 && unit < values.length; unit++) {
      total.add(values[unit]);
    }
    double[] sums = new double[count];
    for (int draw = 0; draw < count; draw++) {
      double sum = 0;
      for (int i = draw * size; i < (draw + 1) * size; i++) {
        sum += values[units[i]];
      }
      sums[draw] = arm == 1 ? sum : total.value() - sum;
    }
    return sums;
  }
}
