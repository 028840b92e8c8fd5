package dgrw.patches;

import java.util.BitSet;
import java.util.function.BinaryOperator;
import parser.ast.ExpressionFilter;
import parser.ast.ExpressionFilter.FilterOperator;
import prism.PrismException;

/**
 * One evaluation of a filter. PRISM runs the filter itself, on a {@link StandIn}, and so writes its
 * own log and result. The vector that it returns is dropped for one with bounds.
 */
final class Filtering {
  private final Engine<?> engine;
  private final Evaluator evaluator;
  private final ExpressionFilter filter;
  private final FilterOperator operator;

  /** The filter's states and its operand's values, once PRISM has asked for them. */
  private BitSet states;

  private Answer operand;

  Filtering(Engine<?> engine, Evaluator evaluator, ExpressionFilter filter) {
    this.engine = engine;
    this.evaluator = evaluator;
    this.filter = filter;
    operator = filter.getOperatorType();
  }

  /** Those of the {@code wanted} states in which a Boolean filter holds. */
  BitSet truth(BitSet wanted) throws PrismException {
    run(wanted, picksStates());
    if (picksStates() || passesOperandOn()) {
      return Sets.intersection(picksStates() ? operand.optimal : operand.truth, wanted);
    }
    return (Boolean) engine.result.getResult() ? wanted : new BitSet();
  }

  /** The values of a numeric filter in the {@code wanted} states. */
  Numbers numbers(BitSet wanted, boolean tight) throws PrismException {
    run(wanted, tight);
    return passesOperandOn() ? operand.numbers : single();
  }

  private void run(BitSet wanted, boolean tight) throws PrismException {
    ExpressionFilter copy = filter.clone();
    copy.setOperand(
        new StandIn(filter.getOperand(), engine, states -> evaluateOperand(states, wanted, tight)));
    engine.run(copy);
  }

  private Answer evaluateOperand(BitSet filterStates, BitSet wanted, boolean tight)
      throws PrismException {
    states = filterStates;
    BitSet needed = passesOperandOn() ? Sets.union(states, wanted) : states;
    // A stored vector is read in every state, whatever the filter.
    BitSet asked = operator == FilterOperator.STORE ? wanted : needed;
    needed = operator == FilterOperator.STORE ? engine.allStates() : needed;
    boolean isMulti = MultiQuery.is(MultiQuery.withoutParentheses(filter.getOperand()));
    operand =
        isMulti && !needed.equals(states)
            ? evaluateApart(Sets.minus(needed, states), tight)
            : evaluator.operand(filter.getOperand(), needed, asked, tight);
    operand.optimal = optimalStates();
    return evaluator.withAccuracy(operand, operator == FilterOperator.STORE ? needed : states);
  }

  /** For an operand that takes one state at a time: the filter's own, and one of {@code others}. */
  private Answer evaluateApart(BitSet others, boolean tight) throws PrismException {
    Answer rest = evaluator.operand(filter.getOperand(), others, new BitSet(), tight);
    Answer own = evaluator.operand(filter.getOperand(), states, states, tight);
    return own.truth != null
        ? Answer.of(own.type, Sets.union(own.truth, rest.truth))
        : Answer.of(
            own.type,
            Sets.union(states, others),
            state -> (states.get(state) ? own : rest).numbers.at(state));
  }

  private BitSet optimalStates() throws PrismException {
    Decisions decisions = new Decisions(engine.log, filter);
    switch (operator) {
      case MAX:
      case ARGMAX:
        return decisions.greatest(operand.numbers, states, picksStates());
      case MIN:
      case ARGMIN:
        return decisions.greatest(s -> operand.numbers.at(s).negate(), states, picksStates());
      default:
        return null;
    }
  }

  /** The number that PRISM has put into the result, with its bounds. */
  private Interval single() throws PrismException {
    Object outcome = engine.result.getResult();
    if (outcome instanceof Integer) {
      return Interval.exact((Integer) outcome);
    }
    Interval bounds = bounds();
    if (Double.isNaN(bounds.value)) {
      // The symbolic engines take an infinity for the least or greatest of no number.
      engine.result.setResult(Double.NaN);
      return bounds;
    }
    return outcome instanceof Double
        ? new Interval((Double) outcome, bounds.lower, bounds.upper)
        : bounds;
  }

  private Interval bounds() throws PrismException {
    switch (operator) {
      case MIN:
        return fold(Interval::min);
      case MAX:
        return fold(Interval::max);
      case SUM:
        return fold(Interval::plus);
      case AVG:
        return fold(Interval::plus).dividedBy(Interval.exact(states.cardinality()));
      default: // first and state
        return operand.numbers.at(states.nextSetBit(0));
    }
  }

  private Interval fold(BinaryOperator<Interval> operation) throws PrismException {
    int first = states.nextSetBit(0);
    Interval total = operand.numbers.at(first);
    for (int s = states.nextSetBit(first + 1); s >= 0; s = states.nextSetBit(s + 1)) {
      total = operation.apply(total, operand.numbers.at(s));
    }
    return total;
  }

  private boolean picksStates() {
    return operator == FilterOperator.ARGMIN || operator == FilterOperator.ARGMAX;
  }

  /** These filters have their operand's value in every state, not just in their own. */
  private boolean passesOperandOn() {
    return operator == FilterOperator.PRINT
        || operator == FilterOperator.PRINTALL
        || operator == FilterOperator.STORE
        || operator == FilterOperator.RANGE;
  }
}
