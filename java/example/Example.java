import org.exactiv.inversion.ConfidenceSet;
import org.exactiv.rank.Distribution;
import org.exactiv.rank.Effect;
import org.exactiv.rank.RankAnalysis;
import org.exactiv.trial.Trial;

/**
 * The core from plain Java, on made-up numbers.
 *
 * <pre>java -cp inst/java/exactiv.jar java/example/Example.java</pre>
 */
public final class Example {
  private Example() {}

  public static void main(String[] arguments) {
    double[] assigned = {1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0};
    double[] dose = {1, 1, 0.5, 1, 0.8, 0.25, 0, 0, 0, 0, 0, 0};
    double[] outcome = {7.1, 9.4, 5.2, 8.0, 6.6, 4.1, 3.9, 2.2, 4.8, 3.1, 1.7, 4.4};
    Trial trial = Trial.of(assigned, dose, outcome).build();

    Effect effect = RankAnalysis.withDefaults().with(Distribution.EXACT).fit(trial).dose();

    ConfidenceSet set = effect.sets().get(0);
    System.out.println("p = " + effect.test().probability());
    System.out.println("estimate = " + effect.estimate());
    System.out.println("95% set from " + set.low() + " to " + set.high());
  }
}
