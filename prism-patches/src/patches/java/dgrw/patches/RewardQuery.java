package dgrw.patches;

import dgrw.Dgrw;
import java.util.BitSet;
import java.util.function.UnaryOperator;
import parser.ast.ExpressionReward;
import parser.ast.RelOp;
import parser.type.TypeDouble;
import prism.ModelType;
import prism.OpRelOpBound;
import prism.PrismException;

/**
 * One evaluation of an R operator over co-safe LTL. PRISM runs the operator itself, on a {@link
 * RewardStandIn}, so the reward structure, its errors and the log are its own. The vector that it
 * returns is dropped for one with bounds.
 */
final class RewardQuery {
  /** The name in the log for what PRISM does if the core does not take the query. */
  static final String STEPS = "translation, product and expected reward";

  private final Engine<?> engine;
  private final Evaluator evaluator;
  private final Solver solver;
  private final LtlOperator query;
  private final OpRelOpBound relation;
  private final boolean min;

  /** The expected rewards, once PRISM has asked for them. */
  private Numbers values;

  RewardQuery(Engine<?> engine, Evaluator evaluator, LtlOperator query) throws PrismException {
    this.engine = engine;
    this.evaluator = evaluator;
    this.query = query;
    solver = new Solver(engine, evaluator);
    relation = query.operator.getRelopBoundInfo(engine.constants);
    min = query.isMinimum(engine.type, relation);
  }

  /** The values of an R=? operator. A {@code tight} one is as precise as is cheap. */
  Numbers values(BitSet wanted, boolean tight) throws PrismException {
    run(wanted, solver.demand(tight));
    // A decision gives its own warning, and only if the precision was not enough for it.
    if (!tight) {
      solver.warnIfImprecise(query.formula(), values, wanted);
    }
    return values;
  }

  /** Those of the {@code wanted} states in which the operator meets its threshold. */
  BitSet truth(BitSet wanted) throws PrismException {
    if (wanted.isEmpty()) {
      return wanted;
    }
    Interval threshold =
        evaluator.numbers(query.operator.getBound(), wanted, true).at(wanted.nextSetBit(0));
    double bound = relation.getBound();
    if (bound > 0 && Double.isFinite(bound) && !engine.isVerbose()) {
      run(wanted, dgrw -> dgrw.withRewardThreshold(bound));
    } else {
      // To know which rewards are 0 and which infinite settles any other threshold, but not one
      // that only rounds to those.
      boolean settled = (threshold.isExact() || threshold.upper <= 0) && !engine.isVerbose();
      run(wanted, settled ? dgrw -> dgrw.withRewardThreshold(0) : solver.demand(true));
    }
    String symbol = relation.getRelOp().toString();
    return new Decisions(engine.log, query.operator).compare(values, symbol, threshold, wanted);
  }

  private void run(BitSet wanted, UnaryOperator<Dgrw> demand) throws PrismException {
    // With -verbose, PRISM prints the value of every state.
    BitSet needed = engine.isVerbose() ? engine.allStates() : wanted;
    RewardStandIn.Source source =
        model -> {
          values = solver.rewards(model, query.formula(), min, needed, demand);
          return Answer.of(TypeDouble.getInstance(), needed, values);
        };
    ExpressionReward copy = (ExpressionReward) query.operator.clone();
    copy.setExpression(new RewardStandIn(query.formula(), engine, source));
    if (!relation.isNumeric()) {
      copy.setBound(null);
      copy.setRelOp(engine.type != ModelType.MDP ? RelOp.EQ : min ? RelOp.MIN : RelOp.MAX);
    }
    engine.run(copy);
  }
}
