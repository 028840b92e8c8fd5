package dgrw.patches;

import dgrw.agent.Patch;
import jdd.JDDNode;
import parser.ast.Expression;
import prism.Prism;
import prism.PrismException;
import symbolic.comp.ProbModelChecker;
import symbolic.model.ProbModel;
import symbolic.states.StateValues;

/** LTL on a DTMC or CTMC with the hybrid, sparse and MTBDD engines. */
public final class SymbolicChainPatch {
  private SymbolicChainPatch() {}

  @Patch
  public static StateValues checkProbPathFormulaLTL(
      ProbModelChecker checker,
      Expression formula,
      boolean qualitative,
      JDDNode wanted,
      @Patch.Field("model") ProbModel model,
      @Patch.Field("prism") Prism prism)
      throws PrismException {
    try {
      return SymbolicQuery.check(checker, prism, model, formula, false, wanted);
    } catch (NotCovered e) {
      return e.leaveToPrism(checker.getLog(), Query.STEPS);
    }
  }
}
