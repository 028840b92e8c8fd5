package dgrw.patches;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import jdd.JDD;
import jdd.JDDNode;
import jdd.JDDVars;
import prism.ModelType;
import symbolic.model.Model;
import symbolic.model.NondetModel;

/**
 * A symbolic model in compressed rows, converted once for all its queries.
 *
 * <p>Each value of the nondeterminism variables selects a matrix, which holds at most one choice of
 * each state. Walking a matrix along with the numbering of rows and columns lists its entries, at a
 * cost of at most one step per entry and state bit. No state is ever decoded or looked up.
 */
final class SymbolicModel {
  /** Receives the states from {@code from} up to {@code to}, which share a value other than 0. */
  private interface Ranges {
    void accept(int from, int to, double value);
  }

  /** An entry goes when PRISM drops its model. */
  private static final Map<Model, SymbolicModel> CONVERTED = new WeakHashMap<>();

  /** Why a model could not be converted, so that no query tries again. */
  private static final Map<Model, NotCovered> REFUSED = new WeakHashMap<>();

  /** The addresses of the diagrams that were converted. */
  private final List<Long> source;

  private final int[] rowVariables;
  private final int[] columnVariables;
  private final Numbering numbering;
  private final dgrw.Model rows;

  private SymbolicModel(Model model) throws NotCovered {
    source = source(model);
    rowVariables = indices(model.getAllDDRowVars());
    columnVariables = indices(model.getAllDDColVars());
    numbering = Numbering.of(Diagram.copy(model.getReach()), rowVariables);
    boolean rates = model.getModelType() == ModelType.CTMC;
    Rows.Weights weights = rates ? Rows.Weights.RATES : Rows.Weights.PROBABILITIES;
    Rows.Source entries = entries(model, model.getTrans());
    rows = Rows.build(numbering.size, transitionCount(model), weights, entries);
  }

  static synchronized SymbolicModel of(Model model) throws NotCovered {
    SymbolicModel converted = CONVERTED.get(model);
    if (converted == null || !converted.source.equals(source(model))) {
      double states = JDD.GetNumMinterms(model.getReach(), model.getNumDDRowVars());
      Rows.requireRoom((long) states, transitionCount(model));
      converted = convert(model);
    }
    return converted;
  }

  private static SymbolicModel convert(Model model) throws NotCovered {
    if (!REFUSED.containsKey(model)) {
      // Earlier models that PRISM has not let go of yet must not crowd this one out.
      CONVERTED.clear();
      try {
        CONVERTED.put(model, new SymbolicModel(model));
        return CONVERTED.get(model);
      } catch (NotCovered e) {
        REFUSED.put(model, e);
      } catch (OutOfMemoryError e) {
        REFUSED.put(model, Rows.pastHeap());
      }
    }
    throw REFUSED.get(model);
  }

  dgrw.Model rows() {
    return rows;
  }

  /** The numbers of the reachable states in {@code set}. */
  BitSet states(JDDNode set) {
    BitSet states = new BitSet();
    forEachRange(Diagram.copy(set), 0, numbering, 0, (from, to, value) -> states.set(from, to));
    return states;
  }

  /** The variables that are true in the entry of a matrix for these two states. */
  BitSet bits(int row, int column) {
    BitSet bits = new BitSet();
    numbering.encode(row, rowVariables, bits);
    numbering.encode(column, columnVariables, bits);
    return bits;
  }

  private void forEachRange(Diagram vector, int level, Numbering node, int first, Ranges ranges) {
    if (vector == null || node == null) {
      return;
    }
    if (vector.isLeaf()) {
      ranges.accept(first, first + node.size, vector.value);
      return;
    }
    int variable = rowVariables[level];
    forEachRange(vector.low(variable), level + 1, node.low, first, ranges);
    forEachRange(vector.high(variable), level + 1, node.high, first + node.offset, ranges);
  }

  /** The rows of {@code model}, which is the one that was converted, with these rewards. */
  dgrw.Model withRewards(Model model, JDDNode ofStates, JDDNode ofTransitions) {
    double[] stateRewards = new double[numbering.size];
    forEachRange(
        Diagram.copy(ofStates),
        0,
        numbering,
        0,
        (from, to, value) -> Arrays.fill(stateRewards, from, to, value));
    if (ofTransitions.equals(JDD.ZERO)) {
      return rows.withRewards(stateRewards, null);
    }
    // A matrix with entries in the same places as the model's lists them in the same order.
    JDDNode earning = JDD.GreaterThan(ofTransitions.copy(), 0);
    JDDNode everywhere = JDD.ITE(earning, ofTransitions.copy(), JDD.Constant(Rows.NO_REWARD));
    JDDNode matrix =
        JDD.ITE(JDD.GreaterThan(model.getTrans().copy(), 0), everywhere, JDD.Constant(0));
    try {
      return rows.withRewards(stateRewards, Rows.rewards(numbering.size, entries(model, matrix)));
    } finally {
      JDD.Deref(matrix);
    }
  }

  /** The entries of {@code matrix}, a diagram over the variables of the model's transitions. */
  private Rows.Source entries(Model model, JDDNode matrix) {
    List<Diagram> matrices = byChoice(model, matrix);
    return sink -> send(matrices, sink);
  }

  /** What is left of {@code matrix} under each value of the nondeterminism variables, unless 0. */
  static List<Diagram> byChoice(Model model, JDDNode matrix) {
    List<Diagram> matrices = new ArrayList<>();
    JDDVars choiceVariables =
        model instanceof NondetModel ? ((NondetModel) model).getAllDDNondetVars() : new JDDVars();
    split(matrix, choiceVariables, 0, matrices);
    return matrices;
  }

  /**
   * Adds the matrices for the values of the variables from {@code next} on. Equal ones are all
   * kept, since their rewards may differ.
   */
  private static void split(JDDNode matrix, JDDVars variables, int next, List<Diagram> matrices) {
    if (matrix.equals(JDD.ZERO)) {
      return;
    }
    if (next == variables.n()) {
      matrices.add(Diagram.copy(matrix));
      return;
    }
    JDDNode low = JDD.Restrict(matrix.copy(), JDD.Not(variables.getVar(next).copy()));
    JDDNode high = JDD.Restrict(matrix.copy(), variables.getVar(next).copy());
    try {
      split(low, variables, next + 1, matrices);
      split(high, variables, next + 1, matrices);
    } finally {
      JDD.Deref(low);
      JDD.Deref(high);
    }
  }

  private void send(List<Diagram> matrices, Rows.Sink sink) {
    for (int choice = 0; choice < matrices.size(); choice++) {
      new Walk(choice, sink).block(matrices.get(choice), 0, numbering, 0, numbering, 0);
    }
  }

  /** PRISM's own counts fail past the range of an int. */
  private static long transitionCount(Model model) {
    return (long) JDD.GetNumMinterms(model.getTrans01(), model.getNumDDVarsInTrans());
  }

  private static List<Long> source(Model model) {
    return List.of(model.getTrans().ptr(), model.getReach().ptr());
  }

  private static int[] indices(JDDVars variables) {
    int[] indices = new int[variables.n()];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = variables.getVarIndex(i);
    }
    return indices;
  }

  /** Lists the entries of one matrix. PRISM orders each row variable just above its column's. */
  private final class Walk {
    private final int choice;
    private final Rows.Sink sink;

    Walk(int choice, Rows.Sink sink) {
      this.choice = choice;
      this.sink = sink;
    }

    void block(Diagram matrix, int level, Numbering from, int row, Numbering to, int column) {
      if (level == rowVariables.length) {
        sink.accept(row, choice, column, matrix.value);
        return;
      }
      half(matrix.low(rowVariables[level]), level, from.low, row, to, column);
      half(matrix.high(rowVariables[level]), level, from.high, row + from.offset, to, column);
    }

    private void half(
        Diagram matrix, int level, Numbering from, int row, Numbering to, int column) {
      if (matrix == null || from == null) {
        return;
      }
      Diagram left = matrix.low(columnVariables[level]);
      if (left != null && to.low != null) {
        block(left, level + 1, from, row, to.low, column);
      }
      Diagram right = matrix.high(columnVariables[level]);
      if (right != null && to.high != null) {
        block(right, level + 1, from, row, to.high, column + to.offset);
      }
    }
  }
}
