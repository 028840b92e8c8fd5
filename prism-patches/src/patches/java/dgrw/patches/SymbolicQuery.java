package dgrw.patches;

import dv.DoubleVector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Vector;
import jdd.JDD;
import jdd.JDDNode;
import parser.ast.Expression;
import parser.ast.RelOp;
import prism.Prism;
import prism.PrismException;
import prism.PrismLog;
import symbolic.comp.LTLModelChecker;
import symbolic.comp.StateModelChecker;
import symbolic.model.Model;
import symbolic.states.StateValues;
import symbolic.states.StateValuesDV;

/** Hands a query of a symbolic engine to the core. */
final class SymbolicQuery {
  private SymbolicQuery() {}

  /** The values. Releases {@code wanted} as PRISM's method does, unless the case is not covered. */
  static StateValues check(
      StateModelChecker checker,
      Prism prism,
      Model model,
      Expression formula,
      boolean min,
      JDDNode wanted)
      throws NotCovered, PrismException {
    requireCovered(prism, formula);
    SymbolicModel converted = SymbolicModel.of(model);
    Vector<JDDNode> diagrams = new Vector<>();
    try {
      LTLModelChecker atoms = new LTLModelChecker(prism);
      Expression ltl =
          atoms.checkMaximalStateFormulas(checker, model, formula.deepCopy(), diagrams);
      List<BitSet> labels = new ArrayList<>();
      for (JDDNode diagram : diagrams) {
        labels.add(converted.states(diagram));
      }
      // With -verbose, PRISM prints the value of every state.
      BitSet states = converted.states(prism.getVerbose() ? model.getReach() : wanted);
      Query query = Query.run(checker, converted.rows(), ltl, labels, states, min);
      return values(query, states, converted.rows().stateCount(), model, prism.getLog());
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    } finally {
      for (JDDNode diagram : diagrams) {
        JDD.Deref(diagram);
      }
      JDD.Deref(wanted);
    }
  }

  private static StateValues values(Query query, BitSet states, int size, Model model, PrismLog log)
      throws PrismException {
    DoubleVector vector = new DoubleVector(size);
    for (int s = states.nextSetBit(0); s >= 0; s = states.nextSetBit(s + 1)) {
      vector.setElement(s, query.value(s));
    }
    return new StateValuesDV(vector, model, query.accuracy()) {
      /** Unlike the explicit engine, these engines ignore accuracy at a threshold. */
      @Override
      public JDDNode getBDDFromInterval(RelOp relation, double threshold) {
        if (query.straddles(threshold)) {
          log.printWarning(
              "dgrw: a probability is too close to " + threshold + " to compare (lower -epsilon)");
        }
        return super.getBDDFromInterval(relation, threshold);
      }
    };
  }

  private static void requireCovered(Prism prism, Expression formula) throws NotCovered {
    Query.requireCovered(prism.getSettings(), formula);
    NotCovered.when(
        prism.getExportProductTrans()
            || prism.getExportProductStates()
            || prism.getExportProductVector()
            || prism.getExportTarget(),
        "the product is exported");
  }
}
