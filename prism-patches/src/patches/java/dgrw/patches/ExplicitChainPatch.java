package dgrw.patches;

import dgrw.agent.Patch;
import explicit.DTMC;
import explicit.DTMCModelChecker;
import explicit.MinMax;
import explicit.Model;
import explicit.StateValues;
import java.util.BitSet;
import parser.ast.Expression;
import prism.PrismException;

/** LTL on a DTMC with the explicit engine, which also sends a CTMC's embedded chain here. */
public final class ExplicitChainPatch {
  private ExplicitChainPatch() {}

  @Patch
  public static StateValues checkProbPathFormulaLTL(
      DTMCModelChecker checker,
      Model<?> model,
      Expression formula,
      boolean qualitative,
      MinMax minMax,
      BitSet wanted)
      throws PrismException {
    Rows.Source transitions = sink -> send((DTMC<?>) model, sink);
    return ExplicitQuery.check(checker, model, transitions, formula, false, wanted);
  }

  private static void send(DTMC<?> chain, Rows.Sink sink) {
    for (int state = 0; state < chain.getNumStates(); state++) {
      chain.forEachDoubleTransition(state, (from, to, p) -> sink.accept(from, 0, to, p));
    }
  }
}
