package dgrw;

import java.util.BitSet;
import java.util.Optional;

/** Where some path, or every path, satisfies a formula. */
public final class Verdicts {
  private final BitSet states = new BitSet();
  private final Lasso lasso;
  private final long automatonStates;
  private final long productStates;

  /** Called by the native library. */
  Verdicts(int[] satisfying, Lasso lasso, long automatonStates, long productStates) {
    for (int state : satisfying) {
      states.set(state);
    }
    this.lasso = lasso;
    this.automatonStates = automatonStates;
    this.productStates = productStates;
  }

  /** Those of the requested states for which the answer is yes. */
  public BitSet satisfying() {
    return (BitSet) states.clone();
  }

  /**
   * Under {@link Dgrw#withLasso}, a witness for {@link Dgrw#exists} or a counterexample to {@link
   * Dgrw#forAll}, if a requested state has one.
   */
  public Optional<Lasso> lasso() {
    return Optional.ofNullable(lasso);
  }

  /** The number of states of the formula's automaton. */
  public long automatonStates() {
    return automatonStates;
  }

  /** The number of states of the product of model and automaton. */
  public long productStates() {
    return productStates;
  }
}
