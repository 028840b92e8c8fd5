package dgrw.patches;

import dv.DoubleVector;
import java.util.BitSet;
import jdd.JDD;
import jdd.JDDNode;
import parser.ast.Expression;
import parser.ast.ExpressionFilter.FilterOperator;
import parser.ast.PropertiesFile;
import parser.ast.RelOp;
import prism.ModelType;
import prism.Prism;
import prism.PrismException;
import prism.Result;
import symbolic.comp.StateModelChecker;
import symbolic.model.Model;
import symbolic.states.StateValues;
import symbolic.states.StateValuesDV;
import symbolic.states.StateValuesMTBDD;
import symbolic.states.StateValuesVoid;

/** The hybrid, sparse or MTBDD engine. Numbers go to it in arrays, since diagrams merge them. */
final class SymbolicEngine extends Engine<StateValues> {
  private final StateModelChecker checker;
  private final Prism prism;
  private final Model model;
  private SymbolicModel converted;

  SymbolicEngine(
      StateModelChecker checker,
      Prism prism,
      Model model,
      PropertiesFile properties,
      Result result,
      double epsilon) {
    super(checker, model.getModelType(), properties, checker.getConstantValues(), result, epsilon);
    this.checker = checker;
    this.prism = prism;
    this.model = model;
  }

  /** The values, or null if PRISM is to compute them. Unless so, releases {@code wanted}. */
  StateValues checkExpression(Expression expression, JDDNode wanted) throws PrismException {
    if (expression instanceof StandIn) {
      // Its filter's engine has converted the model.
      converted = ((SymbolicEngine) ((StandIn) expression).engine).converted;
    } else if (!takes(expression, wanted)) {
      return null;
    }
    try {
      return check(expression, states(wanted));
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    } finally {
      JDD.Deref(wanted);
    }
  }

  /** A refusal releases {@code wanted}, since PRISM will not. */
  private boolean takes(Expression expression, JDDNode wanted) throws PrismException {
    try {
      return takes(expression);
    } catch (PrismException e) {
      JDD.Deref(wanted);
      throw e;
    }
  }

  /** As {@link #checkExpression}, for the probabilities of a path formula. */
  StateValues checkFormula(Expression formula, boolean min, JDDNode wanted) throws PrismException {
    try {
      prepare(formula);
    } catch (NotCovered e) {
      return e.leaveToPrism(log, ProbabilityQuery.STEPS);
    } catch (PrismException e) {
      JDD.Deref(wanted);
      throw e;
    }
    try {
      return probabilities(formula, min, states(wanted));
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    } finally {
      JDD.Deref(wanted);
    }
  }

  /** As {@link #checkExpression}, for the rewards until a path formula is satisfied. */
  StateValues checkRewardFormula(
      Expression formula, JDDNode ofStates, JDDNode ofTransitions, boolean min, JDDNode wanted)
      throws PrismException {
    try {
      if (formula instanceof RewardStandIn) {
        // Its operator's engine has converted the model.
        converted = ((SymbolicEngine) ((RewardStandIn) formula).engine).converted;
      } else if (LtlOperator.isCoSafe(formula)) {
        prepareForRewards(formula);
      } else {
        return null;
      }
    } catch (NotCovered e) {
      return e.leaveToPrism(log, RewardQuery.STEPS);
    } catch (PrismException e) {
      JDD.Deref(wanted);
      throw e;
    }
    try {
      dgrw.Model rows = converted.withRewards(model, ofStates, ofTransitions);
      return rewards(rows, formula, min, states(wanted));
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    } finally {
      JDD.Deref(wanted);
    }
  }

  @Override
  boolean isSymbolic() {
    return true;
  }

  @Override
  boolean isVerbose() {
    return prism.getVerbose();
  }

  @Override
  boolean generatesStrategy() {
    return prism.getGenStrat();
  }

  @Override
  void requireOwnSettingsCovered() throws NotCovered {
    // PRISM itself switches to the explicit engine for a strategy.
    NotCovered.when(type == ModelType.MDP && prism.getGenStrat(), "a strategy is wanted");
    NotCovered.when(
        prism.getExportProductTrans()
            || prism.getExportProductStates()
            || prism.getExportProductVector()
            || prism.getExportTarget(),
        "the product is exported");
  }

  @Override
  dgrw.Model convert() throws NotCovered {
    converted = SymbolicModel.of(model);
    return converted.rows();
  }

  @Override
  BitSet truth(Expression expression, BitSet wanted) throws PrismException {
    JDDNode holds = checker.checkExpressionDD(expression, interest(expression, wanted));
    try {
      return states(holds);
    } finally {
      JDD.Deref(holds);
    }
  }

  @Override
  Numbers numbers(Expression expression, BitSet wanted, Accuracies accuracies)
      throws PrismException {
    double[] values = new double[wanted.length()];
    StateValuesDV vector =
        checker.checkExpression(expression, interest(expression, wanted)).convertToStateValuesDV();
    try {
      wanted.stream().forEach(s -> values[s] = vector.getDoubleVector().getElement(s));
      return accuracies.bound(expression, s -> values[s], vector.getAccuracy());
    } finally {
      vector.clear();
    }
  }

  @Override
  void run(Expression operator) throws PrismException {
    StateValues vector = checker.checkExpression(operator, model.getReach().copy());
    // A stored vector belongs to the result.
    if (!Expression.isFilter(operator, FilterOperator.STORE)) {
      vector.clear();
    }
  }

  @Override
  StateValues vector(Answer answer) throws PrismException {
    if (answer.truth != null) {
      return new StateValuesMTBDD(diagram(answer.truth), model);
    }
    BitSet optimal = answer.optimal;
    DoubleVector array =
        answer.isUniform()
            ? filled(answer.numbers.at(0).value)
            : array(answer.states, answer.numbers);
    if (optimal == null) {
      return new StateValuesDV(array, model, answer.accuracy);
    }
    // PRISM would judge the optimal states by one accuracy for all.
    JDDNode matches = diagram(optimal);
    return new StateValuesDV(array, model, answer.accuracy) {
      @Override
      public JDDNode getBDDFromCloseValue(double value) {
        return matches.copy();
      }

      @Override
      public void clear() {
        super.clear();
        JDD.Deref(matches);
      }
    };
  }

  @Override
  StateValues carrying(Object curve) {
    return new StateValuesVoid(curve);
  }

  @Override
  Names names() {
    return new SymbolicNames(model, converted);
  }

  @Override
  void print(Answer answer) throws PrismException {
    StateValues vector = vector(answer);
    try {
      vector.print(log);
    } finally {
      vector.clear();
    }
  }

  /** The states to ask PRISM for. A proposition costs the same in all. */
  private JDDNode interest(Expression expression, BitSet wanted) throws PrismException {
    return expression.isProposition() ? model.getReach().copy() : diagram(wanted);
  }

  private BitSet states(JDDNode set) {
    return set.equals(model.getReach()) ? Sets.all(stateCount()) : converted.states(set);
  }

  private JDDNode diagram(BitSet states) throws PrismException {
    if (states.isEmpty() || states.cardinality() == stateCount()) {
      return states.isEmpty() ? JDD.Constant(0) : model.getReach().copy();
    }
    DoubleVector array = array(states, Interval.exact(1));
    try {
      return array.getBDDFromInterval(RelOp.GT, 0, model.getAllDDRowVars(), model.getODD());
    } finally {
      array.clear();
    }
  }

  private DoubleVector array(BitSet states, Numbers numbers) throws PrismException {
    DoubleVector array = new DoubleVector(stateCount());
    try {
      for (int s = states.nextSetBit(0); s >= 0; s = states.nextSetBit(s + 1)) {
        array.setElement(s, numbers.at(s).value);
      }
      return array;
    } catch (PrismException | OutOfMemoryError e) {
      array.clear();
      throw e;
    }
  }

  private DoubleVector filled(double value) throws PrismException {
    DoubleVector array = new DoubleVector(stateCount());
    array.setAllElements(value);
    return array;
  }

  private int stateCount() {
    return converted.rows().stateCount();
  }
}
