package dgrw.patches;

import parser.ast.Expression;
import parser.ast.ExpressionUnaryOp;
import prism.PrismException;

/** Takes the place of the formula in an R operator, so that PRISM brings us the rewards for it. */
final class RewardStandIn extends ExpressionUnaryOp {
  /** Gives the operator's values, once PRISM has built and checked its reward structure. */
  interface Source {
    Answer on(dgrw.Model withRewards) throws PrismException;
  }

  final Engine<?> engine;
  final Source source;

  RewardStandIn(Expression formula, Engine<?> engine, Source source) {
    super(PARENTH, formula);
    setType(formula.getType());
    this.engine = engine;
    this.source = source;
  }
}
