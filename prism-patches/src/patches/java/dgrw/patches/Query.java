package dgrw.patches;

import dgrw.Model;
import dgrw.Probabilities;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import parser.ast.Expression;
import prism.Accuracy;
import prism.PrismComponent;
import prism.PrismException;
import prism.PrismSettings;

/** A whole LTL query that the core has answered, whichever engine asked. */
final class Query {
  /** The name in the log for what PRISM does if the core does not take the whole query. */
  static final String STEPS = "product and reachability";

  /** The finest relative precision that iteration on doubles can reach. */
  private static final double FINEST = 1e-12;

  /** The coarsest, so that a large -epsilon still gives a usable value. */
  private static final double COARSEST = 1e-2;

  private final Probabilities probabilities;
  private final BitSet states;
  private final double precision;

  private Query(Probabilities probabilities, BitSet states, double precision) {
    this.probabilities = probabilities;
    this.states = states;
    this.precision = precision;
  }

  /** Throws if the formula or a setting that all engines share needs PRISM's own product. */
  static void requireCovered(PrismSettings settings, Expression formula) throws NotCovered {
    TranslationPatch.requireCovered(settings, formula);
    NotCovered.when(settings.getExportPropAut(), "the automaton is exported");
    boolean adversary = !settings.getString(PrismSettings.PRISM_EXPORT_ADV).equals("None");
    NotCovered.when(adversary, "a strategy is exported");
  }

  /**
   * Checks {@code ltl}, in which label "Li" holds in {@code labels.get(i)}, from {@code states}.
   */
  static Query run(
      PrismComponent checker,
      Model model,
      Expression ltl,
      List<BitSet> labels,
      BitSet states,
      boolean min)
      throws PrismException {
    long start = System.nanoTime();
    String formula = FormulaText.of(ltl);
    Map<String, BitSet> named = new HashMap<>();
    for (int i = 0; i < labels.size(); i++) {
      named.put("L" + i, labels.get(i));
    }
    double epsilon = checker.getSettings().getDouble(PrismSettings.PRISM_TERM_CRIT_PARAM);
    double precision = Math.min(Math.max(epsilon, FINEST), COARSEST);
    Probabilities result =
        Core.run(
            dgrw ->
                min
                    ? dgrw.withPrecision(precision).minimum(model, formula, named, states)
                    : dgrw.withPrecision(precision).maximum(model, formula, named, states));
    String sizes =
        "automaton states: "
            + result.automatonStates()
            + ", product states: "
            + result.productStates();
    Core.report(
        checker.getLog(), "translation, product, end components, reachability", sizes, start);
    return new Query(result, states, precision);
  }

  /** The probability in {@code state}; as in PRISM, 0 if the state was not asked for. */
  double value(int state) {
    if (!states.get(state)) {
      return 0;
    }
    // A short decimal within the bounds is as good as their middle, and may equal a threshold.
    double middle = probabilities.value(state);
    double rounded = Math.rint(middle * 1e12) / 1e12;
    boolean fits = probabilities.lower(state) <= rounded && rounded <= probabilities.upper(state);
    return fits && 0 < rounded && rounded < 1 ? rounded : middle;
  }

  /** Whether some state's bounds lie on both sides of {@code threshold}, beyond rounding. */
  boolean straddles(double threshold) {
    return states.stream()
        .filter(s -> probabilities.lower(s) < threshold && threshold < probabilities.upper(s))
        .anyMatch(s -> relativeError(s) > Accuracy.FLOATING_POINT_ERROR);
  }

  /** The accuracy of all the values, in PRISM's terms. */
  Accuracy accuracy() {
    double error = states.stream().mapToDouble(this::relativeError).max().orElse(0);
    return error == 0
        ? new Accuracy(Accuracy.AccuracyLevel.EXACT_FLOATING_POINT)
        : new ProvenAccuracy(precision, error);
  }

  private double relativeError(int state) {
    double value = value(state);
    double gap = Math.max(value - probabilities.lower(state), probabilities.upper(state) - value);
    return value > 0 ? gap / value : 0;
  }
}
