package dgrw.patches;

import dgrw.Dgrw;
import dgrw.Estimates;
import dgrw.Model;
import java.util.BitSet;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import parser.ast.Expression;
import prism.PrismException;

/** Takes a path formula to the core, and brings back its bounds and its lines in the log. */
final class Solver {
  /**
   * The significant digits of a reward, or the decimals of a probability, that are worth showing.
   */
  private static final int DIGITS = 12;

  private final Engine<?> engine;
  private final Evaluator evaluator;

  Solver(Engine<?> engine, Evaluator evaluator) {
    this.engine = engine;
    this.evaluator = evaluator;
  }

  /**
   * What to demand of values, as opposed to a verdict. {@code tight} ones are as precise as is
   * cheap.
   */
  UnaryOperator<Dgrw> demand(boolean tight) {
    boolean tightest = tight || engine.epsilon < engine.precision();
    return tightest ? Dgrw::withTightestBounds : Dgrw::withBestEffort;
  }

  Numbers probabilities(Expression formula, boolean min, BitSet wanted, UnaryOperator<Dgrw> demand)
      throws PrismException {
    if (wanted.isEmpty()) {
      return Interval.ZERO;
    }
    Atoms atoms = new Atoms(engine.rows().stateCount());
    String text = text(formula, atoms::name);
    Estimates result =
        run(
            "reachability",
            demand,
            dgrw ->
                min
                    ? dgrw.minimum(engine.rows(), text, atoms.labels, wanted)
                    : dgrw.maximum(engine.rows(), text, atoms.labels, wanted));
    double scale = Math.pow(10, DIGITS);
    return state -> interval(result, state, scale, 1).asProbability();
  }

  /** The expected rewards of {@code model} until the co-safe {@code formula} is satisfied. */
  Numbers rewards(
      Model model, Expression formula, boolean min, BitSet wanted, UnaryOperator<Dgrw> demand)
      throws PrismException {
    if (wanted.isEmpty()) {
      return Interval.ZERO;
    }
    Atoms atoms = new Atoms(model.stateCount());
    String text = text(formula, atoms::nameAnew);
    Estimates result =
        run(
            "expected reward",
            demand,
            dgrw ->
                min
                    ? dgrw.minimumReward(model, text, atoms.labels, wanted)
                    : dgrw.maximumReward(model, text, atoms.labels, wanted));
    return state -> {
      double decimals = DIGITS - Math.max(Math.ceil(Math.log10(result.value(state))), 0);
      double scale = Math.pow(10, Math.max(decimals, 0));
      return interval(result, state, scale, Double.POSITIVE_INFINITY).asReward();
    };
  }

  /** Warns if {@code values} miss the precision in any of the {@code wanted} states. */
  void warnIfImprecise(Expression formula, Numbers values, BitSet wanted) throws PrismException {
    int missed = 0;
    double reached = 0;
    for (int s = wanted.nextSetBit(0); s >= 0; s = wanted.nextSetBit(s + 1)) {
      double error = values.at(s).relativeError();
      missed += error > engine.epsilon ? 1 : 0;
      reached = Math.max(reached, error);
    }
    if (missed > 0) {
      String format =
          "dgrw: the precision %s is out of reach for %s in %d of %d states, where the relative error is at most %s";
      engine.log.printWarning(
          String.format(
              Locale.ROOT, format, engine.epsilon, formula, missed, wanted.cardinality(), reached));
    }
  }

  private String text(Expression formula, Function<BitSet, String> naming) throws PrismException {
    BitSet all = engine.allStates();
    StepBounds bounds = new StepBounds(engine.type, engine.constants);
    return FormulaText.of(formula, atom -> naming.apply(evaluator.atom(atom, all)), bounds);
  }

  private Estimates run(String lastStep, UnaryOperator<Dgrw> demand, Core.Work<Estimates> check)
      throws PrismException {
    long start = System.nanoTime();
    Estimates result =
        Core.run(limited -> check.run(demand.apply(limited.withPrecision(engine.precision()))));
    report(result, lastStep, start);
    return result;
  }

  private void report(Estimates result, String lastStep, long start) {
    String sizes =
        "automaton states: "
            + result.automatonStates()
            + ", product states: "
            + result.productStates();
    Core.report(engine.log, "translation, product, end components, " + lastStep, sizes, start);
    String merged = engine.isSymbolic() ? " and merged within " + Advice.CUDD_EPSILON : "";
    engine.log.println(
        "dgrw: bounds hold for the model as PRISM built it, with weights rounded to doubles"
            + merged);
  }

  /**
   * A short decimal within the bounds is easier to read than their middle, if it is precise enough.
   * It is a multiple of 1 / {@code scale}, and neither 0 nor {@code top}, which claim to be exact.
   */
  private Interval interval(Estimates result, int state, double scale, double top) {
    double lower = result.lower(state);
    double upper = result.upper(state);
    double middle = result.value(state);
    double rounded = Math.rint(middle * scale) / scale;
    boolean inside = lower <= rounded && rounded <= upper && 0 < rounded && rounded < top;
    double error = Math.max(rounded - lower, upper - rounded);
    boolean fits = inside && error <= engine.precision() * rounded;
    return Interval.closed(fits ? rounded : middle, lower, upper);
  }
}
