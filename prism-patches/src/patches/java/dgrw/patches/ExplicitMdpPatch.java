package dgrw.patches;

import dgrw.agent.Patch;
import explicit.MDP;
import explicit.MDPModelChecker;
import explicit.MinMax;
import explicit.Model;
import explicit.StateValues;
import java.util.BitSet;
import parser.ast.Expression;
import prism.PrismException;

/** LTL on an MDP with the explicit engine. */
public final class ExplicitMdpPatch {
  private ExplicitMdpPatch() {}

  @Patch
  public static StateValues checkProbPathFormulaLTL(
      MDPModelChecker checker,
      Model<?> model,
      Expression formula,
      boolean qualitative,
      MinMax minMax,
      BitSet wanted)
      throws PrismException {
    if (checker.getGenStrat()) {
      return new NotCovered("a strategy is wanted").leaveToPrism(checker.getLog(), Query.STEPS);
    }
    Rows.Source transitions = sink -> send((MDP<?>) model, sink);
    return ExplicitQuery.check(checker, model, transitions, formula, minMax.isMin(), wanted);
  }

  private static void send(MDP<?> mdp, Rows.Sink sink) {
    for (int state = 0; state < mdp.getNumStates(); state++) {
      for (int i = 0; i < mdp.getNumChoices(state); i++) {
        int choice = i;
        mdp.forEachDoubleTransition(state, i, (from, to, p) -> sink.accept(from, choice, to, p));
      }
    }
  }
}
