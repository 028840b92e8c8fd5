package dgrw.patches;

import dgrw.Bounds;
import dgrw.Dgrw;
import dgrw.Objective;
import dgrw.Tradeoff;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import parser.ast.Expression;
import parser.ast.ExpressionFunc;
import parser.ast.ExpressionProb;
import parser.ast.ExpressionTemporal;
import parser.ast.ExpressionUnaryOp;
import parser.type.TypeBool;
import prism.PrismException;
import prism.PrismNotSupportedException;
import prism.PrismSettings;

/** One evaluation of {@code multi(...)}: whether bounds can be met, an optimum, or a curve. */
final class MultiQuery {
  private static final double DEFAULT_PARETO_ERROR = 1e-2;

  private final Engine<?> engine;
  private final Evaluator evaluator;
  private final Solver solver;
  private final Expression query;

  MultiQuery(Engine<?> engine, Evaluator evaluator, Expression query) {
    this.engine = engine;
    this.evaluator = evaluator;
    this.query = query;
    solver = new Solver(engine, evaluator);
  }

  static boolean is(Expression expression) {
    return expression instanceof ExpressionFunc
        && ((ExpressionFunc) expression).getNameCode() == ExpressionFunc.MULTI;
  }

  /** Whether PRISM can be wrong on {@code objectives}, as it can on any formula but a plain F. */
  static boolean hasLtl(List<Expression> objectives) {
    for (Expression written : objectives) {
      Expression objective = withoutParentheses(written);
      if (objective instanceof ExpressionProb
          && !isPlainF(((ExpressionProb) objective).getExpression())) {
        return true;
      }
    }
    return false;
  }

  private static boolean isPlainF(Expression formula) {
    return Expression.isReach(formula) && !((ExpressionTemporal) formula).hasBounds();
  }

  /** Leaves {@code query} to PRISM if PRISM has sound code for it, and else throws. */
  static void handOver(Engine<?> engine, Expression query, NotCovered reason)
      throws PrismException {
    if (!engine.isSymbolic() || hasLtl(operands(query))) {
      String kind =
          engine.isSymbolic() ? "with a formula other than a plain F" : "on the explicit engine";
      throw new PrismNotSupportedException(
          "dgrw: multi "
              + kind
              + " is supported only in a native check, and this is none ("
              + reason.getMessage()
              + ")");
    }
    reason.leaveToPrism(engine.log, "several objectives");
  }

  private static List<Expression> operands(Expression query) {
    ExpressionFunc function = (ExpressionFunc) query;
    return IntStream.range(0, function.getNumOperands())
        .mapToObj(index -> withoutParentheses(function.getOperand(index)))
        .collect(Collectors.toList());
  }

  static Expression withoutParentheses(Expression operand) {
    return Expression.isParenth(operand)
        ? withoutParentheses(((ExpressionUnaryOp) operand).getOperand())
        : operand;
  }

  /** The {@code wanted} state if all bounds can be met from it. */
  BitSet truth(BitSet wanted) throws PrismException {
    return wanted.isEmpty() || run(wanted, false).isAchievable() ? wanted : new BitSet();
  }

  /** The optimum, which is NaN if the bounds cannot be met. */
  Numbers value(BitSet wanted, boolean tight) throws PrismException {
    if (wanted.isEmpty()) {
      return Interval.ZERO;
    }
    Optional<Bounds> best = run(wanted, tight).optimum();
    if (best.isEmpty()) {
      return Interval.exact(Double.NaN);
    }
    Interval value = solver.closed(best.get());
    // No relative precision exists at 0.
    if (!tight && !(value.value == 0 && value.error() <= engine.epsilon)) {
      solver.warnIfImprecise(query, value, wanted);
    }
    return value;
  }

  /** The Pareto curve, or NaN if the bounds cannot be met. */
  Object curve(BitSet wanted) throws PrismException {
    Tradeoff front = run(wanted, false);
    if (front.points().isEmpty()) {
      return Double.NaN;
    }
    // As for a value, no error is stated as less than the precision that was asked for.
    double error = Math.max(front.error(), engine.precision());
    engine.log.println("dgrw: the Pareto curve has a relative error of at most " + error);
    List<Expression> axes = operands(query);
    axes.removeIf(operand -> operand.getType() instanceof TypeBool);
    ParetoCurve curve = ParetoCurve.of(front, bounds -> solver.closed(bounds).value);
    curve.publish(engine, operands(query), axes);
    return curve;
  }

  /** The core's default is PRISM's for up to four objectives, and allows for more of them. */
  private Dgrw withParetoError(Dgrw dgrw) {
    double error = engine.settings.getDouble(PrismSettings.PRISM_PARETO_EPSILON);
    return error == DEFAULT_PARETO_ERROR
        ? dgrw
        : dgrw.withParetoError(Math.min(Math.max(error, engine.precision()), Math.nextDown(1.0)));
  }

  private Tradeoff run(BitSet wanted, boolean tight) throws PrismException {
    if (wanted.cardinality() != 1) {
      throw new PrismException(
          "dgrw: multi is checked from a single state, not from " + wanted.cardinality());
    }
    List<Objective> objectives = new ArrayList<>();
    for (Expression operand : operands(query)) {
      objectives.add(new Objectives(engine, evaluator).of(operand));
    }
    Tradeoff result =
        solver.tradeoff(
            objectives, wanted, dgrw -> solver.demand(tight).apply(withParetoError(dgrw)));
    if (!result.isDecided()) {
      new Decisions(engine.log, query).warn("the bounds and what can be achieved");
    }
    return result;
  }
}
