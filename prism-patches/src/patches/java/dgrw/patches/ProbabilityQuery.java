package dgrw.patches;

import java.util.BitSet;
import parser.ast.Expression;
import parser.ast.RelOp;
import parser.type.TypeDouble;
import prism.ModelType;
import prism.OpRelOpBound;
import prism.PrismException;

/** Has the core check P operators over LTL, whichever engine asked. */
final class ProbabilityQuery {
  /** The name in the log for what PRISM does if the core does not take the whole query. */
  static final String STEPS = "product and reachability";

  private final Engine<?> engine;
  private final Evaluator evaluator;
  private final Solver solver;

  ProbabilityQuery(Engine<?> engine, Evaluator evaluator) {
    this.engine = engine;
    this.evaluator = evaluator;
    solver = new Solver(engine, evaluator);
  }

  /** The values of a P=? operator. A {@code tight} one is as precise as is cheap. */
  Numbers values(LtlOperator query, BitSet wanted, boolean tight) throws PrismException {
    OpRelOpBound relation = query.operator.getRelopBoundInfo(engine.constants);
    boolean min = query.isMinimum(engine.type, relation);
    RelOp asked = relation.getRelOp();
    if (engine.type != ModelType.MDP
        && engine.isSymbolic()
        && (asked == RelOp.MIN || asked == RelOp.MAX)) {
      engine.log.printWarning("A Markov chain has no choices, so Pmin=? and Pmax=? mean P=?");
    }
    return shownIfVerbose(query.formula(), min, wanted, tight);
  }

  /** Those of the {@code wanted} states in which a P operator meets its threshold. */
  BitSet truth(LtlOperator query, BitSet wanted) throws PrismException {
    if (wanted.isEmpty()) {
      return wanted;
    }
    OpRelOpBound relation = query.operator.getRelopBoundInfo(engine.constants);
    boolean min = query.isMinimum(engine.type, relation);
    Interval threshold =
        evaluator.numbers(query.operator.getBound(), wanted, true).at(wanted.nextSetBit(0));
    // The graph settles 0 and 1, but not a threshold such as 1-1e-20 that only rounds to them.
    boolean rounded = relation.isQualitative() && !threshold.isExact();
    Numbers values =
        engine.isVerbose() || rounded
            ? shownIfVerbose(query.formula(), min, wanted, true)
            : solver.probabilities(
                query.formula(), min, wanted, dgrw -> dgrw.withThreshold(relation.getBound()));
    String symbol = relation.getRelOp().toString();
    return new Decisions(engine.log, query.operator).compare(values, symbol, threshold, wanted);
  }

  /** The probabilities of {@code formula}, with a warning if they miss the precision. */
  Numbers probabilities(Expression formula, boolean min, BitSet wanted, boolean tight)
      throws PrismException {
    Numbers values = solver.probabilities(formula, min, wanted, solver.demand(tight));
    // A decision gives its own warning, and only if the precision was not enough for it.
    if (!tight) {
      solver.warnIfImprecise(formula, values, wanted);
    }
    return values;
  }

  /** With -verbose, PRISM prints the value of every state. */
  private Numbers shownIfVerbose(Expression formula, boolean min, BitSet wanted, boolean tight)
      throws PrismException {
    if (!engine.isVerbose()) {
      return probabilities(formula, min, wanted, tight);
    }
    BitSet all = engine.allStates();
    Numbers values = probabilities(formula, min, all, tight);
    String optimum = min ? "Minimum probabilities" : "Maximum probabilities";
    String title = engine.isSymbolic() && engine.type == ModelType.MDP ? optimum : "Probabilities";
    engine.log.println("\n" + title + " (non-zero only) for all states:");
    engine.print(Answer.of(TypeDouble.getInstance(), all, values));
    return values;
  }
}
