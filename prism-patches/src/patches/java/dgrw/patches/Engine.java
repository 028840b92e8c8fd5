package dgrw.patches;

import dgrw.Strategy;
import java.util.BitSet;
import java.util.Optional;
import parser.Values;
import parser.ast.Expression;
import parser.ast.ExpressionFilter;
import parser.ast.ExpressionFilter.FilterOperator;
import parser.ast.PropertiesFile;
import parser.type.TypeVoid;
import prism.ModelType;
import prism.OpRelOpBound;
import prism.PrismComponent;
import prism.PrismException;
import prism.PrismLog;
import prism.PrismNotSupportedException;
import prism.PrismSettings;
import prism.Result;

/**
 * One of PRISM's model checkers at work on a model, seen with numbered states. {@code V} is its
 * class of vectors.
 */
abstract class Engine<V> {
  /** The finest relative precision that iteration on doubles is asked for. */
  private static final double FINEST = 1e-12;

  /** The coarsest, so that a large -epsilon still gives a usable value. */
  private static final double COARSEST = 1e-2;

  /** Whether this thread is inside a property, from which PRISM has come back with an operand. */
  private static final ThreadLocal<Boolean> INSIDE = ThreadLocal.withInitial(() -> false);

  final PrismLog log;
  final PrismSettings settings;
  final ModelType type;
  final PropertiesFile properties;
  final Values constants;

  /** Where PRISM's filters leave their outcome. */
  final Result result;

  /** The checker's termination epsilon, however it was set. */
  final double epsilon;

  final Scope scope = new Scope(this);

  private dgrw.Model rows;

  Engine(
      PrismComponent checker,
      ModelType type,
      PropertiesFile properties,
      Values constants,
      Result result,
      double epsilon) {
    log = checker.getLog();
    settings = Settings.of(checker);
    this.type = type;
    this.properties = properties;
    this.constants = constants;
    // A program that calls a checker's inner methods may have made none.
    this.result = result != null ? result : new Result();
    this.epsilon = epsilon;
  }

  abstract boolean isSymbolic();

  abstract boolean isVerbose();

  abstract boolean generatesStrategy();

  /** Throws if a setting of this kind of engine needs PRISM's own product. */
  abstract void requireOwnSettingsCovered() throws NotCovered;

  abstract dgrw.Model convert() throws NotCovered;

  /** PRISM's own check of a Boolean expression, which is right at least where it is wanted. */
  abstract BitSet truth(Expression expression, BitSet wanted) throws PrismException;

  /**
   * PRISM's own check of a numeric expression, with the bounds that {@code accuracies} gives it.
   */
  abstract Numbers numbers(Expression expression, BitSet wanted, Accuracies accuracies)
      throws PrismException;

  /** Has PRISM run a filter or an R operator that holds a stand-in, and drops its vector. */
  abstract void run(Expression operator) throws PrismException;

  abstract V vector(Answer answer) throws PrismException;

  /** The vector that carries the result of a Pareto query. */
  abstract V carrying(Object curve) throws PrismException;

  abstract Names names();

  /** Makes {@code strategy} that of the result. PRISM asks only the explicit engine for one. */
  void keep(Strategy strategy) {}

  abstract void print(Answer answer) throws PrismException;

  /** Whether {@link #check} is to evaluate {@code expression} in PRISM's place. */
  final boolean takes(Expression expression) throws PrismException {
    if (expression instanceof StandIn) {
      return true;
    }
    boolean compound = Evaluator.isCompound(expression);
    if (!(compound ? holdsClaimed(expression) : isClaimed(expression))) {
      scope.requireNoFairnessLost(expression);
      return false;
    }
    try {
      NotCovered.when(!isCoveredType(), "the model's type is " + type);
      if (!compound) {
        requireCovered();
      }
      rows = convert();
      return true;
    } catch (NotCovered e) {
      // For a compound expression, PRISM comes back with each of its operators.
      if (!compound) {
        scope.handOver(expression, e);
      }
      return false;
    }
  }

  /** The values of an expression that this engine {@link #takes}. */
  final V check(Expression expression, BitSet wanted) throws PrismException {
    if (expression instanceof StandIn) {
      return vector(((StandIn) expression).source.on(wanted));
    }
    if (expression.getType() instanceof TypeVoid) {
      return carrying(new MultiQuery(this, new Evaluator(this, wanted), expression).curve(wanted));
    }
    // PRISM puts a filter around each property, so anything else is an operand of its operators.
    boolean inside = INSIDE.get();
    BitSet focus = expression instanceof ExpressionFilter && !inside ? wanted : null;
    // A range gets here only as the whole property, whose vector no one reads. Its operand would
    // otherwise be computed in every state, and not just in the filter's.
    boolean unread = Expression.isFilter(expression, FilterOperator.RANGE);
    INSIDE.set(true);
    try {
      return vector(new Evaluator(this, focus).answer(expression, unread ? new BitSet() : wanted));
    } finally {
      INSIDE.set(inside);
    }
  }

  /**
   * Converts the model.
   *
   * @throws NotCovered if PRISM has to build the product for {@code formula}
   * @throws PrismException if it has to and cannot
   */
  final void prepare(Expression formula) throws NotCovered, PrismException {
    if (StepBounds.standInsideLtl(formula)) {
      prepareForBounds();
    } else {
      TranslationPatch.requireCovered(settings, formula);
      requireCovered();
      rows = convert();
    }
  }

  /** As {@link #prepare}, for the co-safe formula of an R operator. */
  final void prepareForRewards(Expression formula) throws NotCovered, PrismException {
    NotCovered.when(!isCoveredType(), "the model's type is " + type);
    if (Expression.containsTemporalTimeBounds(formula)) {
      prepareForBounds();
    } else {
      requireCovered();
      rows = convert();
    }
  }

  /** PRISM's own refusal would not say which setting is in the way. */
  private void prepareForBounds() throws PrismException {
    StepBounds.requireDiscreteTime(type);
    try {
      requireCovered();
      rows = convert();
    } catch (NotCovered e) {
      throw new PrismNotSupportedException(
          "dgrw: step bounds inside LTL are not supported where PRISM builds the product ("
              + e.getMessage()
              + ")");
    }
  }

  /** The probabilities of a formula that has been {@link #prepare prepared}. */
  final V probabilities(Expression formula, boolean min, BitSet wanted) throws PrismException {
    return vector(new Evaluator(this, wanted).probabilities(formula, min, wanted));
  }

  /**
   * The expected rewards of {@code model} until {@code formula} is satisfied, which is a stand-in
   * or has been {@link #prepareForRewards prepared}.
   */
  final V rewards(dgrw.Model model, Expression formula, boolean min, BitSet wanted)
      throws PrismException {
    return vector(
        formula instanceof RewardStandIn
            ? ((RewardStandIn) formula).source.on(model)
            : new Evaluator(this, wanted).rewards(model, formula, min, wanted));
  }

  /** Whether the core is to check the operator that {@code expression} is. */
  final boolean isNative(Expression expression) throws PrismException {
    return isCovered() && isClaimed(expression);
  }

  private boolean isClaimed(Expression expression) throws PrismException {
    if (!scope.claims(expression)) {
      return false;
    }
    LtlOperator ltl = LtlOperator.of(expression, type);
    if (ltl == null || ltl.isReward() || !isSymbolic()) {
      return true;
    }
    // The symbolic engines answer P>=0 and its like at once, with a warning.
    OpRelOpBound relation = ltl.operator.getRelopBoundInfo(constants);
    return !relation.isTriviallyTrue() && !relation.isTriviallyFalse();
  }

  final boolean wantsStrategy() {
    return type.nondeterministic() && (generatesStrategy() || Adversary.isExported(settings));
  }

  /** Gives the strategy, if the query has one, to whichever settings asked for it. */
  final void offer(Optional<Strategy> strategy) throws PrismException {
    // PRISM may have left the strategy of an operand here.
    result.setStrategy(null);
    if (strategy.isEmpty()) {
      log.printWarning(
          "dgrw: there is no strategy for a Pareto curve, or for bounds that none meets");
      return;
    }
    if (generatesStrategy()) {
      keep(strategy.get());
    }
    if (Adversary.isExported(settings)) {
      Adversary.export(this, strategy.get());
    }
  }

  final dgrw.Model rows() {
    return rows;
  }

  final BitSet allStates() {
    return Sets.all(rows.stateCount());
  }

  /** The relative precision to ask of the core. */
  final double precision() {
    return Math.min(Math.max(epsilon, FINEST), COARSEST);
  }

  private boolean holdsClaimed(Expression expression) throws PrismException {
    // Where PRISM computes the probabilities, its operators would still misread them. But a lone
    // query has none, and is spared the conversion.
    if (!isCovered() && isLone(expression)) {
      return false;
    }
    boolean ours =
        expression instanceof ExpressionFilter
            && ((ExpressionFilter) expression).getOperand() instanceof StandIn;
    return !ours
        && !(expression.getType() instanceof TypeVoid)
        && LtlSearch.finds(expression, properties, scope);
  }

  /** Whether only the filters that PRISM adds by itself stand above a P, R or S. */
  private static boolean isLone(Expression expression) {
    if (expression instanceof ExpressionFilter && ((ExpressionFilter) expression).isInvisible()) {
      return isLone(((ExpressionFilter) expression).getOperand());
    }
    return !Evaluator.isCompound(expression);
  }

  final boolean isCoveredType() {
    return type == ModelType.DTMC || type == ModelType.CTMC || type == ModelType.MDP;
  }

  private boolean isCovered() {
    try {
      requireCovered();
      return true;
    } catch (NotCovered e) {
      return false;
    }
  }

  /** Throws if a setting needs PRISM's own product. */
  private void requireCovered() throws NotCovered {
    TranslationPatch.requireOurTranslator(settings);
    NotCovered.when(settings.getExportPropAut(), "the automaton is exported");
    requireOwnSettingsCovered();
  }
}
