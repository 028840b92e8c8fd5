package dgrw.patches;

import parser.ast.ASTElement;
import parser.ast.Expression;
import parser.ast.ExpressionProp;
import parser.ast.ExpressionQuant;
import parser.ast.ExpressionStrategy;
import parser.ast.PropertiesFile;
import parser.ast.Property;
import parser.visitor.ASTTraverse;
import prism.PrismLangException;

/** Looks for an operator that the core could check, through references to other properties. */
final class LtlSearch extends ASTTraverse {
  private final PropertiesFile properties;
  private final Scope scope;
  private boolean found;

  private LtlSearch(PropertiesFile properties, Scope scope) {
    this.properties = properties;
    this.scope = scope;
  }

  static boolean finds(Expression expression, PropertiesFile properties, Scope scope)
      throws PrismLangException {
    LtlSearch search = new LtlSearch(properties, scope);
    expression.accept(search);
    return search.found;
  }

  @Override
  public void defaultVisitPost(ASTElement element) throws PrismLangException {
    found |= element instanceof Expression && scope.claims((Expression) element);
  }

  @Override
  public void visitPost(ExpressionProp reference) throws PrismLangException {
    Property property =
        properties == null ? null : properties.lookUpPropertyObjectByName(reference.getName());
    if (property != null && !found) {
      property.getExpression().accept(this);
    }
  }

  /** With anything but a single operator in it, PRISM turns this into a multi-objective query. */
  @Override
  public Object visit(ExpressionStrategy strategy) throws PrismLangException {
    boolean single =
        strategy.getOperands().size() == 1
            && strategy.getOperands().get(0) instanceof ExpressionQuant;
    return single ? super.visit(strategy) : null;
  }
}
