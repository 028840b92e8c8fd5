package dgrw.patches;

import java.util.List;
import parser.ast.Coalition;
import parser.ast.Expression;
import parser.ast.ExpressionProb;
import parser.ast.ExpressionQuant;
import parser.ast.ExpressionReward;
import parser.ast.ExpressionStrategy;
import parser.type.TypePathDouble;
import prism.ModelType;
import prism.OpRelOpBound;
import prism.PrismLangException;

/** A P or R operator, alone or under {@code <<>>} or [[]]. */
final class LtlOperator {
  final ExpressionQuant operator;

  /** Whether a threshold has to hold under every strategy, and not just under one. */
  final boolean forAll;

  private LtlOperator(ExpressionQuant operator, boolean forAll) {
    this.operator = operator;
    this.forAll = forAll;
  }

  /** The operator that {@code expression} is, or null. */
  static LtlOperator of(Expression expression, ModelType type) {
    Expression inner = expression;
    boolean forAll = true;
    if (expression instanceof ExpressionStrategy && type == ModelType.MDP) {
      ExpressionStrategy strategy = (ExpressionStrategy) expression;
      List<Expression> operands = strategy.getOperands();
      inner = operands.size() == 1 ? operands.get(0) : null;
      // What no player can enforce is what every strategy does.
      Coalition players = strategy.getCoalition();
      forAll = strategy.isThereExists() == (players != null && players.isEmpty());
    }
    return inner instanceof ExpressionProb || inner instanceof ExpressionReward
        ? new LtlOperator((ExpressionQuant) inner, forAll)
        : null;
  }

  /**
   * Whether what stands in an R operator is co-safe LTL, other than a plain {@code F}. Step bounds
   * can make it so where PRISM does not see that, so the core judges a formula that has any.
   */
  static boolean isCoSafe(Expression formula) {
    if (formula instanceof RewardStandIn || formula.getType() instanceof TypePathDouble) {
      return false;
    }
    return Expression.containsTemporalTimeBounds(formula)
        || !Expression.isReach(formula) && Expression.isCoSafeLTLSyntactic(formula, true);
  }

  boolean isReward() {
    return operator instanceof ExpressionReward;
  }

  Expression formula() {
    return operator.getExpression();
  }

  /** Whether the least value over all strategies is asked for, or decides the threshold. */
  boolean isMinimum(ModelType type, OpRelOpBound relation) throws PrismLangException {
    return relation.getMinMax(type, forAll).isMin() && type == ModelType.MDP;
  }
}
