package org.exactiv.rank;

import java.util.ArrayList;
import java.util.List;
import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.inversion.StepFunction;

/** What an inversion asks of every β: is it kept at each level, and what sign has the statistic. */
final class Questions {
  private final List<Double> levels;
  private final List<Question.Acceptance> acceptances = new ArrayList<>();
  private final Question.Sign sign;

  Questions(Alternative alternative, List<Double> levels, Responses responses, double fuzz) {
    this.levels = levels;
    for (double level : levels) {
      StepFunction answers = new StepFunction(responses::toOuter);
      acceptances.add(
          new Question.Acceptance(
              answers, alternative.sides(), alternative.leastTail(level), fuzz));
    }
    sign = new Question.Sign(new StepFunction(responses::toOuter), fuzz);
  }

  List<Question> all() {
    List<Question> all = new ArrayList<>(acceptances);
    all.add(sign);
    return all;
  }

  /** With one sign at both ends of the whole line there is no estimate, and no need to look. */
  List<Question> openOn(Span line) {
    int first = sign.of(line.first().statistic());
    if (first != sign.of(line.last().statistic())) {
      return all();
    }
    sign.answers().markAbove(line.low(), first);
    return List.copyOf(acceptances);
  }

  Family.Inverted answers() {
    List<ConfidenceSet> sets = new ArrayList<>();
    for (int i = 0; i < levels.size(); i++) {
      sets.add(acceptances.get(i).answers().support(levels.get(i)));
    }
    return new Family.Inverted(sign.answers().centreOfChange(), sets);
  }
}
