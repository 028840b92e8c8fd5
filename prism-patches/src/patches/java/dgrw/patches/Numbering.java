package dgrw.patches;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The reachable states that share a prefix of their bits, as a node of a tree. States are numbered
 * in the order of their bits, as in PRISM's vectors; null stands for no state.
 */
final class Numbering {
  final Numbering low;
  final Numbering high;

  /** The number of states below {@link #low}, and so the offset of those below {@link #high}. */
  final int offset;

  /** The number of states. */
  final int size;

  private Numbering(Numbering low, Numbering high) {
    this.low = low;
    this.high = high;
    offset = low == null ? 0 : low.size;
    size = low == null && high == null ? 1 : offset + (high == null ? 0 : high.size);
  }

  /** Numbers the states of {@code reachable}, a diagram over {@code variables}. */
  static Numbering of(Diagram reachable, int[] variables) {
    List<Map<Diagram, Numbering>> levels = new ArrayList<>();
    for (int level = 0; level < variables.length; level++) {
      levels.add(new HashMap<>());
    }
    return build(reachable, variables, 0, levels);
  }

  /** Sets those of {@code variables} in {@code bits} that are true in {@code state}. */
  void encode(int state, int[] variables, BitSet bits) {
    Numbering node = this;
    int rest = state;
    for (int variable : variables) {
      boolean isHigh = rest >= node.offset;
      bits.set(variable, isHigh);
      rest -= isHigh ? node.offset : 0;
      node = isHigh ? node.high : node.low;
    }
  }

  private static Numbering build(
      Diagram states, int[] variables, int level, List<Map<Diagram, Numbering>> levels) {
    if (states == null) {
      return null;
    }
    if (level == variables.length) {
      return new Numbering(null, null);
    }
    Numbering node = levels.get(level).get(states);
    if (node == null) {
      Numbering low = build(states.low(variables[level]), variables, level + 1, levels);
      Numbering high = build(states.high(variables[level]), variables, level + 1, levels);
      node = new Numbering(low, high);
      levels.get(level).put(states, node);
    }
    return node;
  }
}
