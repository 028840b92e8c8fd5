package dgrw.patches;

import dgrw.agent.Patch;
import java.util.List;
import jdd.JDDNode;
import parser.ast.Expression;
import parser.ast.ExpressionFunc;
import parser.ast.PropertiesFile;
import prism.Prism;
import prism.PrismException;
import prism.Result;
import symbolic.comp.NondetModelChecker;
import symbolic.model.NondetModel;
import symbolic.states.StateValues;

/** LTL on an MDP with the hybrid, sparse and MTBDD engines. */
public final class SymbolicMdpPatch {
  private SymbolicMdpPatch() {}

  @Patch
  public static StateValues checkExpression(
      NondetModelChecker checker,
      Expression expression,
      JDDNode wanted,
      @Patch.Field("model") NondetModel model,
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
      NondetModelChecker checker,
      Expression formula,
      boolean qualitative,
      boolean min,
      JDDNode wanted,
      @Patch.Field("model") NondetModel model,
      @Patch.Field("prism") Prism prism,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("result") Result result,
      @Patch.Field("termCritParam") double epsilon)
      throws PrismException {
    return new SymbolicEngine(checker, prism, model, properties, result, epsilon)
        .checkFormula(formula, min, wanted);
  }

  @Patch
  public static StateValues checkRewardPathFormula(
      NondetModelChecker checker,
      Expression formula,
      JDDNode stateRewards,
      JDDNode transitionRewards,
      boolean min,
      JDDNode wanted,
      @Patch.Field("model") NondetModel model,
      @Patch.Field("prism") Prism prism,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("result") Result result,
      @Patch.Field("termCritParam") double epsilon)
      throws PrismException {
    return new SymbolicEngine(checker, prism, model, properties, result, epsilon)
        .checkRewardFormula(formula, stateRewards, transitionRewards, min, wanted);
  }

  /** PRISM comes here with what it makes of {@code <<>>} around anything but one operator. */
  @Patch
  public static StateValues checkExpressionMultiObjective(
      NondetModelChecker checker, List<Expression> objectives, JDDNode wanted)
      throws PrismException {
    if (!MultiQuery.hasLtl(objectives)) {
      return null;
    }
    ExpressionFunc multi = new ExpressionFunc("multi");
    objectives.forEach(multi::addOperand);
    multi.typeCheck();
    // That answers or refuses, and so never comes back here.
    return checker.checkExpression(multi, wanted);
  }
}
