package dgrw.patches;

import cex.CexPathStates;
import dgrw.Lasso;
import dgrw.Verdicts;
import java.util.BitSet;
import parser.ast.Expression;
import parser.ast.ExpressionExists;
import parser.ast.ExpressionForAll;
import prism.ModelType;
import prism.PrismException;
import prism.PrismLangException;

/** One evaluation of an A or E operator, with a lasso as its counterexample or witness. */
final class PathQuery {
  private final Engine<?> engine;
  private final Evaluator evaluator;
  private final Expression operator;
  private final boolean exists;

  PathQuery(Engine<?> engine, Evaluator evaluator, Expression operator) {
    this.engine = engine;
    this.evaluator = evaluator;
    this.operator = operator;
    exists = operator instanceof ExpressionExists;
  }

  /** Whether PRISM's symbolic engines give a shortest finite path as evidence for the operator. */
  static boolean isExistsUntil(Expression operator) throws PrismLangException {
    Expression formula = formula(operator);
    Expression sought = operator instanceof ExpressionExists ? formula : Expression.Not(formula);
    return formula.isSimplePathFormula() && new SimpleFormula(sought).isUntil();
  }

  private static Expression formula(Expression operator) {
    return operator instanceof ExpressionExists
        ? ((ExpressionExists) operator).getExpression()
        : ((ExpressionForAll) operator).getExpression();
  }

  /** Those of the {@code wanted} states in which the operator holds. */
  BitSet truth(BitSet wanted) throws PrismException {
    if (wanted.isEmpty()) {
      return wanted;
    }
    Atoms atoms = new Atoms(engine.rows().stateCount());
    var earlier = engine.result.getStrategy();
    String text = evaluator.text(formula(operator), atoms::name);
    // PRISM may have left the strategy of an operand here.
    engine.result.setStrategy(earlier);
    return evaluator
        .explaining(
            wanted,
            (states, explained) -> run(text, atoms, states, explained),
            verdicts -> verdicts.lasso().ifPresent(this::show))
        .satisfying();
  }

  private Verdicts run(String text, Atoms atoms, BitSet states, boolean withLasso)
      throws PrismException {
    long start = System.nanoTime();
    Verdicts verdicts =
        Core.run(
            limited -> {
              var dgrw = withLasso ? limited.withLasso() : limited;
              return exists
                  ? dgrw.exists(engine.rows(), text, atoms.labels, states)
                  : dgrw.forAll(engine.rows(), text, atoms.labels, states);
            });
    String sizes = Core.sizes(verdicts.automatonStates(), verdicts.productStates());
    Core.report(engine.log, "translation, product, cycles", sizes, start);
    return verdicts;
  }

  /** Prints the lasso, and gives PRISM its states, which the GUI can load into the simulator. */
  private void show(Lasso lasso) {
    Names names = engine.names();
    CexPathStates path = new CexPathStates(null);
    engine.log.println("\ndgrw: " + (exists ? "witness for " : "counterexample to ") + operator);
    for (int step = 0; step < lasso.length(); step++) {
      if (step == lasso.cycleStart()) {
        engine.log.println("  repeat for ever:");
      }
      int state = lasso.state(step);
      int next = lasso.state(step + 1 < lasso.length() ? step + 1 : lasso.cycleStart());
      Object action =
          engine.type == ModelType.MDP
              ? names.action(state, lasso.choice(step))
              : names.chainAction(state, next);
      String indent = step < lasso.cycleStart() ? "  " : "    ";
      engine.log.println(indent + names.state(state) + " [" + (action == null ? "" : action) + "]");
      path.addState(names.state(state));
    }
    // The simulator does not know the loop that PRISM adds to a deadlock.
    if (lasso.cycleStart() + 1 < lasso.length()) {
      path.addState(names.state(lasso.state(lasso.cycleStart())));
    }
    engine.result.setCounterexample(path);
  }
}
