package dgrw.patches;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import jdd.JDDNode;

/** A node of a decision diagram, copied out of CUDD so that walking it takes no native call. */
final class Diagram {
  /** Greater than the index of any variable. */
  private static final int LEAF = Integer.MAX_VALUE;

  private final int variable;
  private final Diagram low;
  private final Diagram high;

  /** The value of a leaf. */
  final double value;

  private Diagram(int variable, Diagram low, Diagram high, double value) {
    this.variable = variable;
    this.low = low;
    this.high = high;
    this.value = value;
  }

  /** A copy of {@code node}, in which null stands for the constant 0. */
  static Diagram copy(JDDNode node) {
    return copy(node, new HashMap<>());
  }

  private static Diagram copy(JDDNode node, Map<JDDNode, Diagram> copies) {
    Diagram copy = copies.get(node);
    if (copy != null) {
      return copy;
    }
    if (node.isConstant()) {
      return node.getValue() == 0 ? null : new Diagram(LEAF, null, null, node.getValue());
    }
    copy =
        new Diagram(node.getIndex(), copy(node.getElse(), copies), copy(node.getThen(), copies), 0);
    copies.put(node, copy);
    return copy;
  }

  /** The value of {@code diagram} where just the variables in {@code bits} are true. */
  static double at(Diagram diagram, BitSet bits) {
    Diagram node = diagram;
    while (node != null && !node.isLeaf()) {
      node = bits.get(node.variable) ? node.high : node.low;
    }
    return node == null ? 0 : node.value;
  }

  boolean isLeaf() {
    return variable == LEAF;
  }

  /** The diagram with {@code index}, which no variable above this node follows, set to false. */
  Diagram low(int index) {
    return variable == index ? low : this;
  }

  /** As {@link #low}, set to true. */
  Diagram high(int index) {
    return variable == index ? high : this;
  }
}
