package dgrw.patches;

import parser.Values;
import parser.ast.Expression;
import parser.ast.ExpressionTemporal;
import parser.type.TypeInt;
import prism.ModelType;
import prism.PrismException;
import prism.PrismLangException;
import prism.PrismNotSupportedException;

/** Reads the step bounds of temporal operators inside LTL, by the rules of {@code dgrw check}. */
final class StepBounds {
  private final ModelType type;
  private final Values constants;

  StepBounds(ModelType type, Values constants) {
    this.type = type;
    this.constants = constants;
  }

  /** Whether {@code formula} is one bounded operator over state formulas, which PRISM checks. */
  static boolean standAlone(Expression formula) throws PrismLangException {
    return formula.isSimplePathFormula() && Expression.containsTemporalTimeBounds(formula);
  }

  /** Whether {@code formula} has bounds that only the core can check. */
  static boolean standInsideLtl(Expression formula) throws PrismLangException {
    return !formula.isSimplePathFormula() && Expression.containsTemporalTimeBounds(formula);
  }

  /** The core sees only the embedded chain, on which a bound would count jumps and not time. */
  static void requireDiscreteTime(ModelType type) throws PrismNotSupportedException {
    if (type.continuousTime()) {
      throw new PrismNotSupportedException(
          "dgrw: time bounds inside LTL are not supported on a " + type);
    }
  }

  /** The bounds of {@code operator} in Spot's syntax; empty if they allow any number of steps. */
  String text(ExpressionTemporal operator) throws PrismException {
    if (!operator.hasBounds()) {
      return "";
    }
    requireDiscreteTime(type);
    long first = 0;
    if (operator.getLowerBound() != null) {
      first = steps(operator.getLowerBound()) + (operator.lowerBoundIsStrict() ? 1L : 0);
    }
    // PRISM refuses this too, but does not look into a property that another one names.
    if (operator.getOperator() == ExpressionTemporal.P_W && first > 0) {
      throw new PrismLangException("dgrw: W takes only an upper bound", operator);
    }
    if (operator.getUpperBound() == null) {
      return first == 0 ? "" : "[" + first + ":]";
    }
    long last = steps(operator.getUpperBound()) - (operator.upperBoundIsStrict() ? 1 : 0);
    if (last < first) {
      throw new PrismLangException("dgrw: no number of steps satisfies this bound", operator);
    }
    return "[" + first + ":" + last + "]";
  }

  /** The value of one bound. */
  int steps(Expression bound) throws PrismLangException {
    if (!(bound.getType() instanceof TypeInt)) {
      throw new PrismLangException("dgrw: a step bound must be an integer", bound);
    }
    int steps = bound.evaluateInt(constants);
    if (steps < 0) {
      throw new PrismLangException("dgrw: the step bound " + steps + " is negative", bound);
    }
    return steps;
  }
}
