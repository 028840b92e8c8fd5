package dgrw.patches;

import dgrw.agent.Patch;
import jdd.JDDNode;
import parser.ast.Expression;
import parser.ast.PropertiesFile;
import prism.Prism;
import prism.PrismException;
import prism.Result;
import symbolic.comp.ProbModelChecker;
import symbolic.model.ProbModel;
import symbolic.states.StateValues;

/** LTL on a DTMC or CTMC with the hybrid, sparse and MTBDD engines. */
public final class SymbolicChainPatch {
  private SymbolicChainPatch() {}

  @Patch
  public static StateValues checkExpression(
      ProbModelChecker checker,
      Expression expression,
      JDDNode wanted,
      @Patch.Field("model") ProbModel model,
      @Patch.Field("prism") Prism prism,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("result") Result result,
      @Patch.Field("termCritParam") double epsilon)
      throws PrismException {
    return new SymbolicEngine(checker, prism, model, properties, result, epsilon)
        .checkExpression(expression, wanted);
  }

  @Patch
  public static StateValues checkProbPathFormulaLTL(
      ProbModelChecker checker,
      Expression formula,
      boolean qualitative,
      JDDNode wanted,
      @Patch.Field("model") ProbModel model,
      @Patch.Field("prism") Prism prism,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("result") Result result,
      @Patch.Field("termCritParam") double epsilon)
      throws PrismException {
    return new SymbolicEngine(checker, prism, model, properties, result, epsilon)
        .checkFormula(formula, false, wanted);
  }

  @Patch
  public static StateValues checkRewardPathFormula(
      ProbModelChecker checker,
      Expression formula,
      JDDNode stateRewards,
      JDDNode transitionRewards,
      JDDNode wanted,
      @Patch.Field("model") ProbModel model,
      @Patch.Field("prism") Prism prism,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("result") Result result,
      @Patch.Field("termCritParam") double epsilon)
      throws PrismException {
    return new SymbolicEngine(checker, prism, model, properties, result, epsilon)
        .checkRewardFormula(formula, stateRewards, transitionRewards, false, wanted);
  }
}
