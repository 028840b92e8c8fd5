package dgrw.patches;

import dgrw.agent.Patch;
import jdd.JDDNode;
import parser.ast.Expression;
import prism.Prism;
import prism.PrismException;
import symbolic.comp.NondetModelChecker;
import symbolic.model.NondetModel;
import symbolic.states.StateValues;

/** LTL on an MDP with the hybrid, sparse and MTBDD engines. */
public final class SymbolicMdpPatch {
  private SymbolicMdpPatch() {}

  @Patch
  public static StateValues checkProbPathFormulaLTL(
      NondetModelChecker checker,
      Expression formula,
      boolean qualitative,
      boolean min,
      JDDNode wanted,
      @Patch.Field("model") NondetModel model,
      @Patch.Field("prism") Prism prism)
      throws PrismException {
    try {
      NotCovered.when(prism.getFairness(), "-fair is set");
      NotCovered.when(prism.getGenStrat(), "a strategy is wanted");
      return SymbolicQuery.check(checker, prism, model, formula, min, wanted);
    } catch (NotCovered e) {
      return e.leaveToPrism(checker.getLog(), Query.STEPS);
    }
  }
}
