package dgrw.patches;

import dgrw.Model;
import java.util.Arrays;

/** Sorts transitions into the core's compressed rows in two passes: one counts, one fills. */
final class Rows {
  /** Receives transitions. A state's transitions must come choice by choice. */
  interface Sink {
    /** {@code choice} is not negative and tells a state's choices apart. */
    void accept(int state, int choice, int target, double weight);
  }

  /** Sends the same transitions in the same order each time. */
  interface Source {
    void sendTo(Sink sink);
  }

  /** What the weights of a choice are. */
  enum Weights {
    PROBABILITIES,
    /** Those of a continuous-time chain, whose states have one choice each. */
    RATES,
    /** Any but 0, where only the graph matters. */
    UNUSED
  }

  /** Stands for a reward of 0 in {@link #rewards}, since a weight of 0 is no transition. */
  static final double NO_REWARD = -1;

  /** How far from 1 PRISM lets probabilities sum, unless told not to check. */
  private static final double SUM_TOLERANCE = 1e-5;

  private static final String TOO_LARGE = "the model is too large to hold explicitly";

  private final int states;
  private final int[] lastChoice;

  /** For state s, at s + 1: the count in the first pass, the next free place in the second. */
  private final int[] choiceStarts;

  private final int[] nextTransition;
  private int[] transitionStarts;
  private int[] targets;
  private double[] weights;

  private Rows(int states) {
    this.states = states;
    lastChoice = new int[states];
    choiceStarts = new int[states + 1];
    nextTransition = new int[states + 1];
  }

  /** The model that {@code source} describes, in which at most {@code transitions} occur. */
  static Model build(long states, long transitions, Weights kind, Source source) throws NotCovered {
    requireRoom(states, transitions);
    try {
      Rows rows = new Rows((int) states);
      rows.pass(source, rows::count);
      NotCovered.when(rows.hasDeadlock(), "the model has a deadlock");
      rows.allocate();
      rows.pass(source, rows::fill);
      return rows.finish(kind);
    } catch (OutOfMemoryError e) {
      throw pastHeap();
    }
  }

  /**
   * The reward of each transition of a model that has been built. {@code source} sends the model's
   * transitions again, with their rewards as weights.
   */
  static double[] rewards(int states, Source source) {
    Rows rows = new Rows(states);
    rows.pass(source, rows::count);
    rows.allocate();
    rows.pass(source, rows::fill);
    double[] rewards = rows.weights;
    Arrays.setAll(rewards, i -> rewards[i] == NO_REWARD ? 0 : rewards[i]);
    return rewards;
  }

  static NotCovered pastHeap() {
    return new NotCovered(TOO_LARGE + " (see " + Advice.HEAP + ")");
  }

  /** The rows and the values may take half of the Java heap. */
  static void requireRoom(long states, long transitions) throws NotCovered {
    long limit = Core.maxModelStates();
    NotCovered.when(limit > 0 && states > limit, "the model is past " + Advice.MODEL_STATES);

    NotCovered.when(Math.max(states, transitions) > Integer.MAX_VALUE - 16, TOO_LARGE);
    long bytes = 16 * transitions + 48 * states;
    if (bytes > Runtime.getRuntime().maxMemory() / 2) {
      throw pastHeap();
    }
  }

  private void pass(Source source, Sink sink) {
    Arrays.fill(lastChoice, -1);
    source.sendTo(sink);
  }

  private void count(int state, int choice, int target, double weight) {
    if (weight != 0) {
      choiceStarts[state + 1] += lastChoice[state] == choice ? 0 : 1;
      lastChoice[state] = choice;
      nextTransition[state + 1]++;
    }
  }

  private boolean hasDeadlock() {
    return Arrays.stream(choiceStarts, 1, states + 1).anyMatch(choices -> choices == 0);
  }

  /** Turns the counts into first places. */
  private void allocate() {
    int choices = 0;
    int transitions = 0;
    for (int next = 1; next <= states; next++) {
      int ownChoices = choiceStarts[next];
      int ownTransitions = nextTransition[next];
      choiceStarts[next] = choices;
      nextTransition[next] = transitions;
      choices += ownChoices;
      transitions += ownTransitions;
    }
    transitionStarts = new int[choices + 1];
    transitionStarts[choices] = transitions;
    targets = new int[transitions];
    weights = new double[transitions];
  }

  private void fill(int state, int choice, int target, double weight) {
    if (weight != 0) {
      int transition = nextTransition[state + 1]++;
      if (lastChoice[state] != choice) {
        lastChoice[state] = choice;
        transitionStarts[choiceStarts[state + 1]++] = transition;
      }
      targets[transition] = target;
      weights[transition] = weight;
    }
  }

  private Model finish(Weights kind) throws NotCovered {
    if (kind == Weights.RATES) {
      NotCovered.when(!Arrays.stream(weights).allMatch(Double::isFinite), "a rate is not finite");
      return Model.ctmc(transitionStarts, targets, weights);
    }
    if (kind == Weights.PROBABILITIES) {
      requireDistributions();
    }
    return Model.mdp(choiceStarts, transitionStarts, targets, weights);
  }

  private void requireDistributions() throws NotCovered {
    for (int choice = 0; choice + 1 < transitionStarts.length; choice++) {
      double sum = 0;
      for (int i = transitionStarts[choice]; i < transitionStarts[choice + 1]; i++) {
        sum += weights[i];
      }
      NotCovered.when(!(Math.abs(sum - 1) <= SUM_TOLERANCE), "probabilities do not sum to 1");
    }
  }
}
