package dgrw;

import java.util.Objects;

/**
 * A Markov chain or Markov decision process in compressed rows. States are numbered from 0.
 *
 * <p>A model holds the given arrays without copying them, and no native memory. Each use checks
 * them and reports a malformed one as a {@link DgrwException}.
 */
public final class Model {
  /** Null for a Markov chain. */
  final int[] choiceStarts;

  final int[] transitionStarts;
  final int[] targets;
  final double[] weights;

  /** Whether the weights are rates, and not probabilities. */
  final boolean hasRates;

  /** Either is null if all of its kind are 0. */
  final double[] stateRewards;

  final double[] transitionRewards;

  private Model(
      int[] choiceStarts,
      int[] transitionStarts,
      int[] targets,
      double[] weights,
      boolean hasRates) {
    this.choiceStarts = choiceStarts;
    this.transitionStarts = Objects.requireNonNull(transitionStarts, "transitionStarts");
    this.targets = Objects.requireNonNull(targets, "targets");
    this.weights = Objects.requireNonNull(weights, hasRates ? "rates" : "probabilities");
    this.hasRates = hasRates;
    stateRewards = null;
    transitionRewards = null;
  }

  private Model(Model model, double[] stateRewards, double[] transitionRewards) {
    choiceStarts = model.choiceStarts;
    transitionStarts = model.transitionStarts;
    targets = model.targets;
    weights = model.weights;
    hasRates = model.hasRates;
    this.stateRewards = stateRewards;
    this.transitionRewards = transitionRewards;
  }

  /**
   * A decision process. State s has the choices from {@code choiceStarts[s]} up to {@code
   * choiceStarts[s + 1]}, and choice c the transitions from {@code transitionStarts[c]} up to
   * {@code transitionStarts[c + 1]}. Every state needs a choice, and the positive probabilities of
   * a choice sum to 1.
   */
  public static Model mdp(
      int[] choiceStarts, int[] transitionStarts, int[] targets, double[] probabilities) {
    Objects.requireNonNull(choiceStarts, "choiceStarts");
    return new Model(choiceStarts, transitionStarts, targets, probabilities, false);
  }

  /** A Markov chain: a decision process in which state s has choice s alone. */
  public static Model dtmc(int[] transitionStarts, int[] targets, double[] probabilities) {
    return new Model(null, transitionStarts, targets, probabilities, false);
  }

  /**
   * A continuous-time chain, laid out as for {@link #dtmc}, with positive rates however far apart.
   * Formulas speak of its embedded chain.
   */
  public static Model ctmc(int[] transitionStarts, int[] targets, double[] rates) {
    return new Model(null, transitionStarts, targets, rates, true);
  }

  /**
   * This model with these rewards in place of its own, which are 0 at first. A state earns its
   * reward for each step from it, or in a continuous-time chain for each unit of time in it. A
   * transition earns its reward when it is taken.
   *
   * @param stateRewards a finite number, at least 0, for each state; or null for none
   * @param transitionRewards the same for each transition, in the order of the targets
   */
  public Model withRewards(double[] stateRewards, double[] transitionRewards) {
    return new Model(this, stateRewards, transitionRewards);
  }

  /** The number of states. */
  public int stateCount() {
    return Math.max((choiceStarts != null ? choiceStarts : transitionStarts).length - 1, 0);
  }
}
