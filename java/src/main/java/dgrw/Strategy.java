package dgrw;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * A strategy with finite memory, as the graph that it makes of the model.
 *
 * <p>A node is a state of the model with a value of the memory. Nodes are numbered from 0, and the
 * requested states have the first ones, in their order. In a node the strategy draws one of its
 * {@link #branches}, and the model then draws an outcome of that branch's choice.
 */
public final class Strategy {
  private final Model model;
  private final int[] requested;
  private final int[] states;

  /** Compressed rows: the branches of each node, and the next nodes of each branch. */
  private final int[] branchStarts;

  private final int[] choices;
  private final double[] probabilities;
  private final int[] nextStarts;
  private final int[] next;

  /** Called by the native library. */
  Strategy(
      Model model,
      int requestedCount,
      int[] states,
      int[] branchStarts,
      int[] choices,
      double[] probabilities,
      int[] nextStarts,
      int[] next) {
    this.model = model;
    requested = Arrays.copyOf(states, requestedCount);
    this.states = states;
    this.branchStarts = branchStarts;
    this.choices = choices;
    this.probabilities = probabilities;
    this.nextStarts = nextStarts;
    this.next = next;
  }

  /** The number of nodes. */
  public int nodeCount() {
    return states.length;
  }

  /** The node in which the strategy starts from {@code state}; -1 if that was not requested. */
  public int initialNode(int state) {
    return Math.max(Arrays.binarySearch(requested, state), -1);
  }

  /** The model's state in {@code node}. */
  public int state(int node) {
    return states[node];
  }

  /** Whether some node has several branches. */
  public boolean isRandomised() {
    return choices.length > states.length;
  }

  /** What the strategy may do in {@code node}. Two branches may have the same choice. */
  public List<Branch> branches(int node) {
    List<Branch> branches = new ArrayList<>();
    for (int branch = branchStarts[node]; branch < branchStarts[node + 1]; branch++) {
      branches.add(new Branch(states[node], branch));
    }
    return branches;
  }

  /** A choice, and the node that follows each of its outcomes. */
  public final class Branch {
    private final int state;
    private final int index;

    private Branch(int state, int index) {
      this.state = state;
      this.index = index;
    }

    /** The choice, counted from 0 within its state. */
    public int choice() {
      return choices[index];
    }

    /** The probability with which the strategy takes this branch. */
    public double probability() {
      return probabilities[index];
    }

    /** The number of the choice's transitions. */
    public int outcomeCount() {
      return nextStarts[index + 1] - nextStarts[index];
    }

    /** The node after the choice's transition number {@code outcome}. */
    public int next(int outcome) {
      return next[nextStarts[index] + Objects.checkIndex(outcome, outcomeCount())];
    }

    /** The model's weight for that transition. */
    public double weight(int outcome) {
      int first = model.choiceStarts == null ? state : model.choiceStarts[state];
      int row = model.transitionStarts[first + choice()];
      return model.weights[row + Objects.checkIndex(outcome, outcomeCount())];
    }
  }
}
