package dgrw.patches;

import dgrw.Strategy.Branch;
import dgrw.agent.Patch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import parser.State;
import prism.ModelGenerator;
import prism.PrismException;
import simulator.Path;
import simulator.PathFull;
import simulator.RandomNumberGenerator;
import simulator.SimulatorEngine;

/**
 * Has the simulator follow our strategies by their choices. PRISM goes by the action, and so takes
 * the first of several choices that have the same one, or none.
 */
public final class SimulatorPatch {
  private SimulatorPatch() {}

  @Patch
  public static Integer getAutomaticChoiceIndex(
      SimulatorEngine simulator,
      @Patch.Field("modelGen") ModelGenerator<Double> model,
      @Patch.Field("path") Path path,
      @Patch.Field("rng") RandomNumberGenerator random)
      throws PrismException {
    double[] shares = shares(simulator, model, path.getCurrentStrategyMemory());
    if (shares == null || !simulator.isStrategyEnforced()) {
      return null;
    }
    double rest = random.randomUnifDouble();
    Integer drawn = null;
    for (int choice = 0; choice < shares.length && rest >= 0; choice++) {
      drawn = shares[choice] > 0 ? Integer.valueOf(choice) : drawn;
      rest -= shares[choice];
    }
    return drawn;
  }

  @Patch
  public static Boolean isTransitionEnabledByStrategy(
      SimulatorEngine simulator,
      int transition,
      @Patch.Field("modelGen") ModelGenerator<Double> model,
      @Patch.Field("path") Path path,
      @Patch.Field("transitionListStep") int step)
      throws PrismException {
    Double share = share(simulator, transition, model, path, step);
    return share == null ? null : share > 0;
  }

  @Patch
  public static String getStrategyDecisionString(
      SimulatorEngine simulator,
      int transition,
      @Patch.Field("modelGen") ModelGenerator<Double> model,
      @Patch.Field("path") Path path,
      @Patch.Field("transitionListStep") int step)
      throws PrismException {
    Double share = share(simulator, transition, model, path, step);
    if (share == null) {
      return null;
    }
    return simulator.getStrategy().isRandomised() ? share.toString() : share > 0 ? "->" : "";
  }

  /** The probability of the choice that has {@code transition}, at a {@code step} of the path. */
  private static Double share(
      SimulatorEngine simulator, int transition, ModelGenerator<Double> model, Path path, int step)
      throws PrismException {
    if (!simulator.hasStrategyInfo()) {
      return null;
    }
    boolean last = step == path.size();
    int node = last ? path.getCurrentStrategyMemory() : ((PathFull) path).getStrategyMemory(step);
    double[] shares = shares(simulator, model, node);
    return shares == null ? null : shares[model.getChoiceIndexOfTransition(transition)];
  }

  /** The probability of each of the simulator's choices; null unless our strategy has a say. */
  private static double[] shares(SimulatorEngine simulator, ModelGenerator<Double> model, int node)
      throws PrismException {
    if (!(simulator.getStrategy() instanceof NodeStrategy) || node < 0) {
      return null;
    }
    NodeStrategy strategy = (NodeStrategy) simulator.getStrategy();
    double[] shares = new double[model.getNumChoices()];
    List<Integer> kept = shares.length == strategy.choiceCount(node) ? null : distinct(model);
    for (Branch branch : strategy.branches(node)) {
      shares[kept == null ? branch.choice() : kept.get(branch.choice())] += branch.probability();
    }
    return shares;
  }

  /** The choices that the built model has: of those with one action and effect, the first. */
  private static List<Integer> distinct(ModelGenerator<Double> model) throws PrismException {
    List<Integer> firsts = new ArrayList<>();
    Map<List<Object>, Integer> seen = new HashMap<>();
    for (int choice = 0; choice < model.getNumChoices(); choice++) {
      Map<State, Double> effect = new HashMap<>();
      for (int i = 0; i < model.getNumTransitions(choice); i++) {
        State target = model.computeTransitionTarget(choice, i);
        effect.merge(target, model.getTransitionProbability(choice, i), Double::sum);
      }
      if (seen.putIfAbsent(Arrays.asList(model.getChoiceAction(choice), effect), choice) == null) {
        firsts.add(choice);
      }
    }
    return firsts;
  }
}
