package dgrw.patches;

import dgrw.Bounds;
import dgrw.Dgrw;
import dgrw.DgrwException;
import dgrw.Estimates;
import dgrw.Model;
import dgrw.Objective;
import dgrw.Strategy;
import dgrw.Tradeoff;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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

  private static final double PROBABILITY_SCALE = Math.pow(10, DIGITS);

  /** A call of the core from {@code states}. */
  private interface Call<T> {
    T from(Dgrw dgrw, BitSet states) throws DgrwException;
  }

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
    String text = evaluator.text(formula, atoms::name);
    Estimates result =
        estimates(
            "reachability",
            wanted,
            (dgrw, states) ->
                min
                    ? demand.apply(dgrw).minimum(engine.rows(), text, atoms.labels, states)
                    : demand.apply(dgrw).maximum(engine.rows(), text, atoms.labels, states));
    return state -> probability(result.value(state), result.lower(state), result.upper(state));
  }

  /** The expected rewards of {@code model} until the co-safe {@code formula} is satisfied. */
  Numbers rewards(
      Model model, Expression formula, boolean min, BitSet wanted, UnaryOperator<Dgrw> demand)
      throws PrismException {
    if (wanted.isEmpty()) {
      return Interval.ZERO;
    }
    Atoms atoms = new Atoms(model.stateCount());
    String text = evaluator.text(formula, atoms::nameAnew);
    Estimates result =
        estimates(
            "expected reward",
            wanted,
            (dgrw, states) ->
                min
                    ? demand.apply(dgrw).minimumReward(model, text, atoms.labels, states)
                    : demand.apply(dgrw).maximumReward(model, text, atoms.labels, states));
    return state -> reward(result.value(state), result.lower(state), result.upper(state));
  }

  /** What one strategy can achieve for all {@code objectives} from the one {@code wanted} state. */
  Tradeoff tradeoff(List<Objective> objectives, BitSet wanted, UnaryOperator<Dgrw> demand)
      throws PrismException {
    Call<Tradeoff> call =
        (dgrw, states) -> demand.apply(dgrw).multi(engine.rows(), objectives, states.nextSetBit(0));
    return run(
        "several objectives",
        wanted,
        call,
        result -> Core.sizes(result.automatonStates(), result.productStates()),
        Tradeoff::strategy);
  }

  /** A result for several objectives. It may equal its bounds, even where those are 0 or 1. */
  Interval closed(Bounds bounds) {
    double value = bounds.lower() == 0 ? 0 : bounds.value();
    return interval(value, bounds.lower(), bounds.upper(), scale(value), Double.POSITIVE_INFINITY);
  }

  private Interval probability(double value, double lower, double upper) {
    return interval(value, lower, upper, PROBABILITY_SCALE, 1).asProbability();
  }

  private Interval reward(double value, double lower, double upper) {
    return interval(value, lower, upper, scale(value), Double.POSITIVE_INFINITY).asReward();
  }

  /** The power of ten that leaves {@code value} the digits that are worth showing. */
  private static double scale(double value) {
    double decimals = DIGITS - Math.max(Math.ceil(Math.log10(value)), 0);
    return Math.pow(10, Math.max(decimals, 0));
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

  private Estimates estimates(String lastStep, BitSet wanted, Call<Estimates> call)
      throws PrismException {
    Function<Estimates, String> sizes =
        result -> Core.sizes(result.automatonStates(), result.productStates());
    return run(lastStep, wanted, call, sizes, Estimates::strategy);
  }

  /** Makes the call, writes its lines in the log, and passes its strategy on if one is due. */
  private <T> T run(
      String lastStep,
      BitSet wanted,
      Call<T> call,
      Function<T, String> sizes,
      Function<T, Optional<Strategy>> strategy)
      throws PrismException {
    Evaluator.Check<T> check =
        (states, withStrategy) -> {
          long start = System.nanoTime();
          T result = Core.run(limited -> call.from(configured(limited, withStrategy), states));
          String more = strategy.apply(result).isPresent() ? ", strategy" : "";
          report(lastStep + more, sizes.apply(result), start);
          return result;
        };
    return engine.wantsStrategy()
        ? evaluator.explaining(wanted, check, result -> engine.offer(strategy.apply(result)))
        : check.from(wanted, false);
  }

  private Dgrw configured(Dgrw limited, boolean withStrategy) {
    Dgrw dgrw = limited.withPrecision(engine.precision());
    dgrw = engine.scope.isFair() ? dgrw.withFairness() : dgrw;
    return withStrategy ? dgrw.withStrategy() : dgrw;
  }

  private void report(String lastSteps, String sizes, long start) {
    String fair = engine.scope.isFair() ? "under fairness; " : "";
    Core.report(
        engine.log, "translation, product, end components, " + lastSteps, fair + sizes, start);
    String merged = engine.isSymbolic() ? " and merged within " + Advice.CUDD_EPSILON : "";
    engine.log.println(
        "dgrw: bounds hold for the model as PRISM built it, with weights rounded to doubles"
            + merged);
  }

  /**
   * A short decimal within the bounds is easier to read than their middle, if it is precise enough.
   * It is a multiple of 1 / {@code scale}, and neither 0 nor {@code top}, which claim to be exact.
   */
  private Interval interval(double middle, double lower, double upper, double scale, double top) {
    double rounded = Math.rint(middle * scale) / scale;
    boolean inside = lower <= rounded && rounded <= upper && 0 < rounded && rounded < top;
    double error = Math.max(rounded - lower, upper - rounded);
    boolean fits = inside && error <= engine.precision() * rounded;
    return Interval.closed(fits ? rounded : middle, lower, upper);
  }
}
