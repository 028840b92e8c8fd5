package dgrw;

import java.util.Arrays;
import java.util.Optional;

/** A probability or an expected reward in each requested state, with proven bounds. */
public class Estimates {
  private final int[] states;
  private final double[] values;
  private final double[] lowers;
  private final double[] uppers;
  private final long automatonStates;
  private final long productStates;
  private final Strategy strategy;

  /** Called by the native library. The arrays are parallel, and {@code states} ascends. */
  Estimates(
      int[] states,
      double[] values,
      double[] lowers,
      double[] uppers,
      long automatonStates,
      long productStates,
      Strategy strategy) {
    this.states = states;
    this.values = values;
    this.lowers = lowers;
    this.uppers = uppers;
    this.automatonStates = automatonStates;
    this.productStates = productStates;
    this.strategy = strategy;
  }

  Estimates(Estimates other) {
    this(
        other.states,
        other.values,
        other.lowers,
        other.uppers,
        other.automatonStates,
        other.productStates,
        other.strategy);
  }

  /**
   * The number in a requested state. A probability is 0 or 1, and a reward 0 or infinite, only if
   * that is exact.
   */
  public final double value(int state) {
    return values[indexOf(state)];
  }

  /** A lower bound on the number in a requested state. */
  public final double lower(int state) {
    return lowers[indexOf(state)];
  }

  /** An upper bound on the number in a requested state. */
  public final double upper(int state) {
    return uppers[indexOf(state)];
  }

  /** The number of states of the formula's automaton. */
  public final long automatonStates() {
    return automatonStates;
  }

  /** The number of states of the product of model and automaton. */
  public final long productStates() {
    return productStates;
  }

  /**
   * Under {@link Dgrw#withStrategy}, a strategy whose value from each requested state lies within
   * the bounds.
   */
  public final Optional<Strategy> strategy() {
    return Optional.ofNullable(strategy);
  }

  private int indexOf(int state) {
    if (state >= 0 && state < states.length && states[state] == state) {
      return state;
    }
    int index = Arrays.binarySearch(states, state);
    if (index < 0) {
      throw new IllegalArgumentException("state " + state + " was not requested");
    }
    return index;
  }
}
