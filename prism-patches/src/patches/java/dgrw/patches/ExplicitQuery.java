package dgrw.patches;

import explicit.LTLModelChecker;
import explicit.Model;
import explicit.ProbModelChecker;
import explicit.StateValues;
import java.util.BitSet;
import java.util.Vector;
import parser.ast.Expression;
import parser.type.TypeDouble;
import prism.PrismException;

/** Hands a query of the explicit engine to the core. */
final class ExplicitQuery {
  private ExplicitQuery() {}

  /** The values, or null if PRISM is to compute them. No {@code wanted} set means all states. */
  static StateValues check(
      ProbModelChecker checker,
      Model<?> model,
      Rows.Source transitions,
      Expression formula,
      boolean min,
      BitSet wanted)
      throws PrismException {
    dgrw.Model rows;
    try {
      requireCovered(checker, formula);
      Rows.Weights weights = Rows.Weights.PROBABILITIES;
      rows = Rows.build(model.getNumStates(), model.getNumTransitions(), weights, transitions);
    } catch (NotCovered e) {
      return e.leaveToPrism(checker.getLog(), Query.STEPS);
    }
    try {
      Vector<BitSet> labels = new Vector<>();
      LTLModelChecker atoms = new LTLModelChecker(checker);
      Expression ltl = atoms.checkMaximalStateFormulas(checker, model, formula.deepCopy(), labels);
      BitSet states = wanted != null ? wanted : Sets.all(model.getNumStates());
      Query query = Query.run(checker, rows, ltl, labels, states, min);
      StateValues values = StateValues.create(TypeDouble.getInstance(), query::value, model);
      values.setAccuracy(query.accuracy());
      return values;
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    }
  }

  private static void requireCovered(ProbModelChecker checker, Expression formula)
      throws NotCovered {
    Query.requireCovered(checker.getSettings(), formula);
    NotCovered.when(
        checker.getExportProductTrans()
            || checker.getExportProductStates()
            || checker.getExportProductVector()
            || checker.getExportTarget(),
        "the product is exported");
  }
}
