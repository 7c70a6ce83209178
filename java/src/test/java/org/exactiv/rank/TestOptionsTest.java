package org.exactiv.rank;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.exactiv.permutation.Design;
import org.exactiv.trial.Trial;
import org.junit.jupiter.api.Test;

class TestOptionsTest {
  private static List<Distribution> candidates(int treated, int people) {
    double[] assigned = new double[people];
    Arrays.fill(assigned, 0, treated, 1);
    Design design = Design.of(Trial.of(assigned, assigned, new double[people]).build());
    return TestOptions.DEFAULTS.candidatesForSum(design);
  }

  @Test
  void aLargeTrialWithARareArmFallsToMonteCarloBeforeTheNormal() {
    List<Distribution> all =
        List.of(Distribution.EXACT, Distribution.MONTE_CARLO, Distribution.NORMAL);
    assertEquals(all, candidates(5, 100_000));
    assertEquals(all, candidates(99_995, 100_000));
    assertEquals(List.of(Distribution.EXACT, Distribution.NORMAL), candidates(50_000, 100_000));
  }
}
