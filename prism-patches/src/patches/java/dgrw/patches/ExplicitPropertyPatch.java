package dgrw.patches;

import dgrw.agent.Patch;
import explicit.MinMax;
import explicit.Model;
import explicit.ProbModelChecker;
import explicit.StateValues;
import explicit.rewards.Rewards;
import java.util.BitSet;
import parser.Values;
import parser.ast.Expression;
import parser.ast.PropertiesFile;
import prism.PrismException;
import prism.Result;

/** Properties that hold LTL, with the explicit engine. */
public final class ExplicitPropertyPatch {
  private ExplicitPropertyPatch() {}

  @Patch
  public static StateValues checkExpression(
      ProbModelChecker checker,
      Model<?> model,
      Expression expression,
      BitSet wanted,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("constantValues") Values constants,
      @Patch.Field("result") Result result)
      throws PrismException {
    return new ExplicitEngine(checker, model, properties, constants, result)
        .checkExpression(expression, wanted);
  }

  @Patch
  public static StateValues checkRewardPathFormula(
      ProbModelChecker checker,
      Model<?> model,
      Rewards<?> rewards,
      Expression formula,
      MinMax minMax,
      BitSet wanted,
      @Patch.Field("propertiesFile") PropertiesFile properties,
      @Patch.Field("constantValues") Values constants,
      @Patch.Field("result") Result result)
      throws PrismException {
    return new ExplicitEngine(checker, model, properties, constants, result)
        .checkRewardFormula(formula, rewards, minMax != null && minMax.isMin(), wanted);
  }
}
