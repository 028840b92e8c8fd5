package dgrw.patches;

import dgrw.Objective;
import java.math.BigDecimal;
import java.math.MathContext;
import param.BigRational;
import parser.Values;
import parser.ast.Expression;
import parser.ast.ExpressionProb;
import parser.ast.ExpressionQuant;
import parser.ast.ExpressionReward;
import parser.ast.ExpressionTemporal;
import parser.ast.RelOp;
import prism.OpRelOpBound;
import prism.PrismException;
import prism.PrismLangException;

/** Turns the operands of {@code multi(...)} into the core's objectives. */
final class Objectives {
  /** Ends PRISM's run of an R operator, once it has brought the rewards. */
  private static final class Brought extends PrismException {
    private static final long serialVersionUID = 1L;

    final transient dgrw.Model withRewards;

    Brought(dgrw.Model withRewards) {
      super("");
      this.withRewards = withRewards;
    }
  }

  private final Engine<?> engine;
  private final Evaluator evaluator;

  Objectives(Engine<?> engine, Evaluator evaluator) {
    this.engine = engine;
    this.evaluator = evaluator;
  }

  Objective of(Expression operand) throws PrismException {
    if (!(operand instanceof ExpressionProb || operand instanceof ExpressionReward)) {
      throw new PrismLangException("dgrw: multi takes only P and R operators", operand);
    }
    OpRelOpBound relation = ((ExpressionQuant) operand).getRelopBoundInfo(engine.constants);
    RelOp asked = relation.getRelOp();
    if (asked.isStrict() || asked == RelOp.EQ) {
      throw new PrismLangException("dgrw: multi takes only max=?, min=?, >= and <=", operand);
    } else if (!relation.isNumeric() && !Double.isFinite(relation.getBound())) {
      throw new PrismLangException("dgrw: a bound in multi must be finite", operand);
    }
    Objective quantity =
        operand instanceof ExpressionProb
            ? probability((ExpressionProb) operand)
            : reward((ExpressionReward) operand);
    if (relation.isNumeric()) {
      return asked == RelOp.MIN ? quantity.minimised() : quantity;
    }
    double bound = asWritten(((ExpressionQuant) operand).getBound(), relation.getBound());
    return asked == RelOp.GEQ ? quantity.atLeast(bound) : quantity.atMost(bound);
  }

  /**
   * The double nearest to {@code bound}, which is 0 or 1 only if the bound is. PRISM's own, {@code
   * rounded} at each operation, serves where the bound is no fraction.
   */
  private double asWritten(Expression bound, double rounded) throws PrismException {
    Values decimals = new Values();
    for (int index = 0; index < engine.constants.getNumValues(); index++) {
      Object value = engine.constants.getValue(index);
      boolean isDecimal = value instanceof Double && Double.isFinite((Double) value);
      decimals.addValue(
          engine.constants.getName(index), isDecimal ? new BigRational(value.toString()) : value);
    }
    try {
      BigRational exact = bound.evaluateExact(decimals);
      double nearest =
          new BigDecimal(exact.getNum())
              .divide(new BigDecimal(exact.getDen()), MathContext.DECIMAL128)
              .doubleValue();
      if (nearest != 0 && nearest != 1) {
        return nearest;
      }
      return Math.nextAfter(nearest, nearest + exact.compareTo((long) nearest));
    } catch (PrismLangException | ArithmeticException e) {
      return rounded;
    }
  }

  private Objective probability(ExpressionProb operator) throws PrismException {
    Atoms atoms = new Atoms(engine.rows().stateCount());
    String text = evaluator.text(operator.getExpression(), atoms::name);
    return Objective.probability(text, atoms.labels);
  }

  private Objective reward(ExpressionReward operator) throws PrismException {
    Expression formula = operator.getExpression();
    if (!(formula instanceof ExpressionTemporal)
        || ((ExpressionTemporal) formula).getOperator() != ExpressionTemporal.R_C) {
      throw new PrismLangException("dgrw: a reward in multi must be C or C<=k", operator);
    }
    Expression steps = ((ExpressionTemporal) formula).getUpperBound();
    dgrw.Model rewards = withRewards(operator);
    return steps == null
        ? Objective.reward(rewards)
        : Objective.reward(rewards, new StepBounds(engine.type, engine.constants).steps(steps));
  }

  /** PRISM builds and checks the reward structure, as it does for a {@link RewardQuery}. */
  private dgrw.Model withRewards(ExpressionReward operator) throws PrismException {
    ExpressionReward copy = operator.clone();
    RewardStandIn.Source source =
        model -> {
          throw new Brought(model);
        };
    copy.setExpression(new RewardStandIn(Expression.True(), engine, source));
    try {
      engine.run(copy);
    } catch (Brought brought) {
      return brought.withRewards;
    }
    throw new PrismException("dgrw: PRISM brought no rewards for " + operator);
  }
}
