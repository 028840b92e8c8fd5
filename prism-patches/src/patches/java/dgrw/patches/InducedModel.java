package dgrw.patches;

import dgrw.Strategy;
import dgrw.Strategy.Branch;
import explicit.DTMCSimple;
import explicit.Distribution;
import explicit.MDPSimple;
import explicit.Model;
import explicit.ModelExplicit;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import parser.State;
import prism.PrismException;

/**
 * Builds the model that a strategy induces, for PRISM to export. Its states are the nodes.
 *
 * <p>PRISM's own construction picks choices by their action, which several may share.
 */
final class InducedModel {
  /** Null up to PRISM 4.8, whose chains have no actions. */
  private static final Method ADD_WITH_ACTION = addWithAction();

  private final Strategy nodes;
  private final Names names;

  InducedModel(Strategy nodes, Names names) {
    this.nodes = nodes;
    this.names = names;
  }

  /** A Markov chain, or an MDP with one choice in each state. */
  Model<Double> build(boolean asMdp, boolean withStates) throws PrismException {
    try {
      ModelExplicit<Double> induced = asMdp ? mdp() : chain();
      for (int node = 0; node < nodes.nodeCount() && isInitial(node); node++) {
        induced.addInitialState(node);
      }
      if (withStates) {
        induced.setStatesList(states());
      }
      return induced;
    } catch (OutOfMemoryError e) {
      throw Core.outOfHeap();
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof OutOfMemoryError
          ? Core.outOfHeap()
          : new PrismException("dgrw: the induced model cannot be built: " + e);
    }
  }

  private boolean isInitial(int node) {
    return nodes.initialNode(nodes.state(node)) == node;
  }

  private DTMCSimple<Double> chain() throws ReflectiveOperationException {
    DTMCSimple<Double> chain = new DTMCSimple<>(nodes.nodeCount());
    for (int node = 0; node < nodes.nodeCount(); node++) {
      for (Branch branch : nodes.branches(node)) {
        Object action = names.action(nodes.state(node), branch.choice());
        for (int outcome = 0; outcome < branch.outcomeCount(); outcome++) {
          double probability = branch.probability() * branch.weight(outcome);
          if (ADD_WITH_ACTION == null) {
            chain.addToProbability(node, branch.next(outcome), probability);
          } else {
            ADD_WITH_ACTION.invoke(chain, node, branch.next(outcome), probability, action);
          }
        }
      }
    }
    return chain;
  }

  private MDPSimple<Double> mdp() {
    MDPSimple<Double> mdp = new MDPSimple<>(nodes.nodeCount());
    for (int node = 0; node < nodes.nodeCount(); node++) {
      Distribution<Double> mixture = Distribution.ofDouble();
      for (Branch branch : nodes.branches(node)) {
        for (int outcome = 0; outcome < branch.outcomeCount(); outcome++) {
          mixture.add(branch.next(outcome), branch.probability() * branch.weight(outcome));
        }
      }
      mdp.addActionLabelledChoice(node, mixture, mixedAction(node));
    }
    return mdp;
  }

  /** The actions of the node's branches, joined to one identifier; null if they have none. */
  private String mixedAction(int node) {
    String joined =
        nodes.branches(node).stream()
            .map(branch -> names.action(nodes.state(node), branch.choice()))
            .filter(Objects::nonNull)
            .map(Object::toString)
            .distinct()
            .collect(Collectors.joining("_"));
    return joined.isEmpty() ? null : joined;
  }

  /** As in PRISM's products with a strategy, the memory follows the variables. */
  private List<State> states() {
    List<State> states = new ArrayList<>(nodes.nodeCount());
    for (int node = 0; node < nodes.nodeCount(); node++) {
      states.add(new State(names.state(nodes.state(node)), new State(1).setValue(0, node)));
    }
    return states;
  }

  private static Method addWithAction() {
    try {
      return DTMCSimple.class.getMethod(
          "addToProbability", int.class, int.class, Object.class, Object.class);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }
}
