package org.exactiv.binary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.CombinatoricsUtils;

/** People with fixed potential doses and outcomes, and every way to assign them. */
record Population(List<Person> people, int treatedSize) {
  /** The dose in each arm, and the outcome at each dose. */
  record Person(int doseAsControl, int doseAsTreated, int outcomeWithout, int outcomeWith) {
    /** Types 0–3 are compliers, 4–7 never-takers, 8–11 always-takers and 12–15 defiers. */
    static Person ofType(int type) {
      int kind = type / 4;
      return new Person(kind / 2, 1 - kind % 2, type / 2 % 2, type % 2);
    }

    boolean complies() {
      return doseAsTreated > doseAsControl;
    }

    int effect() {
      return outcomeWith - outcomeWithout;
    }

    /** The index among the eight counts. */
    int cell(int arm) {
      int dose = arm == 0 ? doseAsControl : doseAsTreated;
      return 4 * arm + 2 * dose + (dose == 0 ? outcomeWithout : outcomeWith);
    }
  }

  record Assignment(BinaryTable table, List<Person> treated) {}

  static Population ofTypes(List<Integer> types, int treatedSize) {
    return new Population(types.stream().map(Person::ofType).toList(), treatedSize);
  }

  List<Assignment> assignments() {
    List<Assignment> all = new ArrayList<>();
    CombinatoricsUtils.combinationsIterator(people.size(), treatedSize)
        .forEachRemaining(
            chosen -> {
              int[] counts = new int[8];
              for (int i = 0; i < people.size(); i++) {
                counts[people.get(i).cell(Arrays.binarySearch(chosen, i) >= 0 ? 1 : 0)]++;
              }
              List<Person> treated = Arrays.stream(chosen).mapToObj(people::get).toList();
              all.add(new Assignment(BinaryTable.of(counts), treated));
            });
    return all;
  }
}
