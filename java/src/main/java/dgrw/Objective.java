package dgrw;

import java.util.BitSet;
import java.util.Map;
import java.util.Objects;

/**
 * One of the quantities that {@link Dgrw#multi} trades off. It is maximised unless one of its
 * methods says otherwise.
 */
public final class Objective {
  /** Null for a reward. */
  final Formula formula;

  /** The model with the rewards; null for a probability. */
  final Model rewards;

  /** How many steps earn rewards, or -1 for all. */
  final int steps;

  final boolean maximum;

  /** NaN if the best value is asked for. */
  final double threshold;

  private Objective(Formula formula, Model rewards, int steps, boolean maximum, double threshold) {
    this.formula = formula;
    this.rewards = rewards;
    this.steps = steps;
    this.maximum = maximum;
    this.threshold = threshold;
  }

  /** The probability of {@code formula}, whose atoms hold in the states of {@code labels}. */
  public static Objective probability(String formula, Map<String, BitSet> labels) {
    return new Objective(new Formula(formula, labels), null, -1, true, Double.NaN);
  }

  /** The expected sum of all rewards. They are those of {@link Model#withRewards}. */
  public static Objective reward(Model withRewards) {
    return new Objective(null, Objects.requireNonNull(withRewards), -1, true, Double.NaN);
  }

  /** As {@link #reward(Model)}, over the first {@code steps} steps. */
  public static Objective reward(Model withRewards, int steps) {
    if (steps < 0) {
      throw new IllegalArgumentException("the number of steps " + steps + " is negative");
    }
    return new Objective(null, Objects.requireNonNull(withRewards), steps, true, Double.NaN);
  }

  /** This quantity, to be made as small as possible. */
  public Objective minimised() {
    return new Objective(formula, rewards, steps, false, Double.NaN);
  }

  /** The constraint that this quantity is at least {@code threshold}. */
  public Objective atLeast(double threshold) {
    return constrained(true, threshold);
  }

  /** The constraint that this quantity is at most {@code threshold}. */
  public Objective atMost(double threshold) {
    return constrained(false, threshold);
  }

  private Objective constrained(boolean atLeast, double threshold) {
    if (!Double.isFinite(threshold)) {
      throw new IllegalArgumentException("the threshold " + threshold + " is not finite");
    }
    return new Objective(formula, rewards, steps, atLeast, threshold);
  }
}
