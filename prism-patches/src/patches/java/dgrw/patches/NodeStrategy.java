package dgrw.patches;

import dgrw.Strategy.Branch;
import explicit.Distribution;
import explicit.DistributionOver;
import explicit.Model;
import explicit.NondetModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import parser.State;
import prism.PrismException;
import prism.PrismLog;
import strat.StrategyExplicit;
import strat.StrategyExportOptions;
import strat.StrategyExportOptions.InducedModelMode;
import strat.StrategyGenerator;

/**
 * The core's strategy as one of PRISM's. Its memory is the number of its node, which is also the
 * state's number in the induced model. The memory is -1 once a path has left the strategy.
 */
final class NodeStrategy extends StrategyExplicit<Double> {
  private final dgrw.Strategy nodes;
  private final Names names;

  NodeStrategy(NondetModel<Double> model, dgrw.Strategy nodes) {
    super(model);
    this.nodes = nodes;
    names = new ExplicitNames(model);
  }

  @Override
  public Memory memory() {
    return Memory.FINITE;
  }

  @Override
  public boolean isRandomised() {
    return nodes.isRandomised();
  }

  @Override
  public int getMemorySize() {
    return nodes.nodeCount();
  }

  @Override
  public int getInitialMemory(int state) {
    return nodes.initialNode(state);
  }

  /**
   * A step does not tell apart branches with one action and a common target. So one of them is
   * drawn, by how likely each is to have made the step.
   */
  @Override
  public int getUpdatedMemory(int node, Object action, int target) {
    int drawn = -1;
    double total = 0;
    for (Branch branch : branches(node)) {
      boolean fits = Objects.equals(action, names.action(nodes.state(node), branch.choice()));
      for (int outcome = 0; fits && outcome < branch.outcomeCount(); outcome++) {
        if (nodes.state(branch.next(outcome)) == target) {
          double weight = branch.probability() * branch.weight(outcome);
          total += weight;
          boolean wins = ThreadLocalRandom.current().nextDouble() * total <= weight;
          drawn = wins ? branch.next(outcome) : drawn;
        }
      }
    }
    return drawn;
  }

  /** PRISM's own version drops the action, and searches all states. */
  @Override
  public StrategyGenerator<Double> update(Object action, State state) {
    currentState = state;
    currentStateIndex = successorNumber(currentMemory, state);
    currentMemory = getUpdatedMemory(currentMemory, action, currentStateIndex);
    return this;
  }

  private int successorNumber(int node, State state) {
    for (Branch branch : branches(node)) {
      for (int outcome = 0; outcome < branch.outcomeCount(); outcome++) {
        int target = nodes.state(branch.next(outcome));
        if (names.state(target).equals(state)) {
          return target;
        }
      }
    }
    return -1;
  }

  @Override
  public Object getChoiceAction(int state, int node) {
    if (!isAt(state, node)) {
      return UNDEFINED;
    } else if (!isRandomised()) {
      return names.action(state, getChoiceIndex(state, node));
    }
    // PRISM reads only the first entry for an action, so equal ones are added up.
    List<Object> actions = new ArrayList<>();
    Distribution<Double> weights = Distribution.ofDouble();
    for (Branch branch : branches(node)) {
      Object action = names.action(state, branch.choice());
      actions.add(action);
      weights.add(actions.indexOf(action), branch.probability());
    }
    return DistributionOver.create(weights, actions::get);
  }

  @Override
  public int getChoiceIndex(int state, int node) {
    return isAt(state, node) && branches(node).size() == 1 ? branches(node).get(0).choice() : -1;
  }

  private boolean isAt(int state, int node) {
    return node >= 0 && node < nodes.nodeCount() && nodes.state(node) == state;
  }

  /** None if the path has left the strategy. */
  List<Branch> branches(int node) {
    return node < 0 ? List.of() : nodes.branches(node);
  }

  /** The number of the model's choices in the state of {@code node}. */
  int choiceCount(int node) {
    return model.getNumChoices(nodes.state(node));
  }

  @Override
  public void exportActions(PrismLog out, StrategyExportOptions options) {
    for (int node = 0; node < nodes.nodeCount(); node++) {
      int state = nodes.state(node);
      Object shown = options.getShowStates() ? names.state(state) : state;
      String decision = decision(node, branch -> names.action(state, branch.choice()));
      out.println(shown + "," + node + "=" + decision);
    }
  }

  @Override
  public void exportIndices(PrismLog out, StrategyExportOptions options) {
    for (int node = 0; node < nodes.nodeCount(); node++) {
      out.println(nodes.state(node) + "," + node + "=" + decision(node, Branch::choice));
    }
  }

  /** A lone branch's name, or a sum such as {@code 0.5:a+0.5:b}, as PRISM writes it. */
  private String decision(int node, Function<Branch, Object> naming) {
    List<Branch> branches = branches(node);
    Function<Branch, String> name = branch -> Objects.toString(naming.apply(branch), "");
    return branches.size() == 1
        ? name.apply(branches.get(0))
        : branches.stream()
            .map(branch -> branch.probability() + ":" + name.apply(branch))
            .collect(Collectors.joining("+"));
  }

  /** PRISM's interface has this method from 4.9 on. */
  public Model<Double> constructInducedModel(StrategyExportOptions options) throws PrismException {
    boolean asMdp = options.getMode() == InducedModelMode.RESTRICT;
    return new InducedModel(nodes, names).build(asMdp, true);
  }

  @Override
  public void exportInducedModel(PrismLog out, StrategyExportOptions options)
      throws PrismException {
    constructInducedModel(options).exportToPrismExplicitTra(out, options.getModelPrecision());
  }

  @Override
  public void exportDotFile(PrismLog out, StrategyExportOptions options) throws PrismException {
    constructInducedModel(options)
        .exportToDotFile(out, null, options.getShowStates(), options.getModelPrecision());
  }

  /** There is no native memory to free, and a simulator may still hold this strategy. */
  @Override
  public void clear() {}
}
