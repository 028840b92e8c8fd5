package dgrw.patches;

import parser.ast.Expression;
import parser.ast.ExpressionFunc;
import parser.ast.ExpressionProb;
import parser.ast.ExpressionProp;
import parser.ast.ExpressionQuant;
import parser.ast.ExpressionReward;
import parser.ast.ExpressionStrategy;
import parser.ast.PropertiesFile;
import parser.ast.Property;
import parser.visitor.ASTTraverse;
import prism.PrismLangException;
import prism.PrismSettings;

/** Looks for an LTL operator that the core could check, through references to other properties. */
final class LtlSearch extends ASTTraverse {
  private final PropertiesFile properties;
  private final PrismSettings settings;
  private boolean found;

  private LtlSearch(PropertiesFile properties, PrismSettings settings) {
    this.properties = properties;
    this.settings = settings;
  }

  static boolean finds(Expression expression, PropertiesFile properties, PrismSettings settings)
      throws PrismLangException {
    LtlSearch search = new LtlSearch(properties, settings);
    expression.accept(search);
    return search.found;
  }

  @Override
  public void visitPost(ExpressionProb operator) throws PrismLangException {
    found |=
        LtlOperator.isLtl(operator, settings) && !StepBounds.standAlone(operator.getExpression());
  }

  @Override
  public void visitPost(ExpressionReward operator) {
    found |= LtlOperator.isCoSafe(operator.getExpression());
  }

  @Override
  public void visitPost(ExpressionProp reference) throws PrismLangException {
    Property property =
        properties == null ? null : properties.lookUpPropertyObjectByName(reference.getName());
    if (property != null && !found) {
      property.getExpression().accept(this);
    }
  }

  /** The objectives of a multi-objective query are PRISM's to check. */
  @Override
  public Object visit(ExpressionFunc function) throws PrismLangException {
    return function.getNameCode() == ExpressionFunc.MULTI ? null : super.visit(function);
  }

  /** With anything but a single operator in it, this is a multi-objective query too. */
  @Override
  public Object visit(ExpressionStrategy strategy) throws PrismLangException {
    boolean single =
        strategy.getOperands().size() == 1
            && strategy.getOperands().get(0) instanceof ExpressionQuant;
    return single ? super.visit(strategy) : null;
  }
}
