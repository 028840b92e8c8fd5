package dgrw.patches;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import jdd.JDD;
import jdd.JDDNode;
import odd.ODDUtils;
import parser.State;
import symbolic.model.Model;
import symbolic.model.NondetModel;
import symbolic.model.ProbModel;

/** The names in a symbolic model, looked up in its decision diagrams. */
final class SymbolicNames implements Names {
  private final Model model;
  private final SymbolicModel converted;

  /**
   * For an MDP, a vector for each matrix of choices: 0 where it has none, and else 1 more than the
   * action's number. For a chain, the matrix of each action. Number 0 stands for no action.
   */
  private final List<Diagram> actions = new ArrayList<>();

  SymbolicNames(Model model, SymbolicModel converted) {
    this.model = model;
    this.converted = converted;
    if (model instanceof NondetModel) {
      actions.addAll(vectors((NondetModel) model));
    } else if (((ProbModel) model).getTransPerAction() != null) {
      for (JDDNode matrix : ((ProbModel) model).getTransPerAction()) {
        actions.add(Diagram.copy(matrix));
      }
    }
  }

  private static List<Diagram> vectors(NondetModel mdp) {
    JDDNode given = mdp.getTransActions() == null ? JDD.Constant(0) : mdp.getTransActions().copy();
    JDDNode enabled = JDD.ThereExists(mdp.getTrans01().copy(), mdp.getAllDDColVars());
    JDDNode numbers = JDD.Apply(JDD.TIMES, enabled, JDD.Apply(JDD.PLUS, given, JDD.Constant(1)));
    try {
      return SymbolicModel.byChoice(mdp, numbers);
    } finally {
      JDD.Deref(numbers);
    }
  }

  @Override
  public State state(int state) {
    JDDNode single = ODDUtils.SingleIndexToDD(state, model.getODD(), model.getAllDDRowVars());
    try {
      return model.convertBddToState(single);
    } finally {
      JDD.Deref(single);
    }
  }

  @Override
  public Object action(int state, int choice) {
    BitSet bits = converted.bits(state, state);
    int skipped = 0;
    for (Diagram vector : actions) {
      int entry = (int) Diagram.at(vector, bits);
      if (entry != 0 && skipped++ == choice) {
        return name(entry - 1);
      }
    }
    return null;
  }

  @Override
  public Object chainAction(int state, int target) {
    BitSet bits = converted.bits(state, target);
    for (int number = 0; number < actions.size(); number++) {
      if (Diagram.at(actions.get(number), bits) != 0) {
        return name(number);
      }
    }
    return null;
  }

  private String name(int number) {
    return number == 0 ? null : model.getSynchs().get(number - 1);
  }
}
