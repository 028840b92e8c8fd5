package dgrw;

/** An infinite path: its last step leads back to the step {@link #cycleStart}. */
public final class Lasso {
  private final int[] states;
  private final int[] choices;
  private final int cycleStart;

  /** Called by the native library. */
  Lasso(int[] states, int[] choices, int cycleStart) {
    this.states = states;
    this.choices = choices;
    this.cycleStart = cycleStart;
  }

  /** The number of steps, with the cycle counted once. */
  public int length() {
    return states.length;
  }

  /** The first step of the cycle. */
  public int cycleStart() {
    return cycleStart;
  }

  /** The state at {@code step}. */
  public int state(int step) {
    return states[step];
  }

  /** The choice at {@code step}, counted from 0 within its state. */
  public int choice(int step) {
    return choices[step];
  }
}
