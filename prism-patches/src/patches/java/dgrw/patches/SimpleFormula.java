package dgrw.patches;

import parser.ast.Expression;
import parser.ast.ExpressionTemporal;
import parser.ast.ExpressionUnaryOp;

/** A path formula with one temporal operator, seen without its parentheses and negations. */
final class SimpleFormula {
  private final ExpressionTemporal operator;
  private final boolean negated;

  /** For a formula of which {@link Expression#isSimplePathFormula} holds. */
  SimpleFormula(Expression formula) {
    boolean odd = false;
    Expression inner = formula;
    while (inner instanceof ExpressionUnaryOp) {
      odd ^= Expression.isNot(inner);
      inner = ((ExpressionUnaryOp) inner).getOperand();
    }
    operator = (ExpressionTemporal) inner;
    negated = odd;
  }

  boolean hasLastStep() {
    return operator.getOperator() == ExpressionTemporal.P_X || operator.getUpperBound() != null;
  }

  /** Whether it is an unbounded {@code a U b} in some spelling. */
  boolean isUntil() {
    int kind = operator.getOperator();
    boolean eventual = kind == ExpressionTemporal.P_F || kind == ExpressionTemporal.P_U;
    return !operator.hasBounds() && kind != ExpressionTemporal.P_X && eventual != negated;
  }
}
