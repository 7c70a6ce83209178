package org.exactiv.power;

import java.util.List;
import org.exactiv.work.ExactivException;

/**
 * When the outcome is measured.
 *
 * @param observed for each visit, the chance that a person attends, whatever else is true of them
 * @param correlation between the normal deviates behind any two of a person's errors
 */
public record Visits(List<Double> observed, double correlation) {
  public Visits {
    observed = List.copyOf(observed);
    if (observed.isEmpty() || !observed.stream().allMatch(chance -> chance > 0 && chance <= 1)) {
      throw ExactivException.input("Each visit needs a chance above 0 and no more than 1.");
    }
    if (!(correlation >= 0 && correlation <= 1)) {
      throw ExactivException.input(
          "The correlation lies between 0 and 1, not " + correlation + ".");
    }
  }

  public int count() {
    return observed.size();
  }
}
