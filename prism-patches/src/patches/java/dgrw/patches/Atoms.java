package dgrw.patches;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Names the sets of states that a formula speaks of. Equal or complementary sets share an atom. */
final class Atoms {
  private final int stateCount;
  private final Map<BitSet, String> texts = new HashMap<>();

  /** The states in which each atom holds. */
  final Map<String, BitSet> labels = new HashMap<>();

  Atoms(int stateCount) {
    this.stateCount = stateCount;
  }

  /** A formula in Spot's syntax that holds in just {@code states}. */
  String name(BitSet states) {
    if (states.isEmpty() || states.cardinality() == stateCount) {
      return states.isEmpty() ? "false" : "true";
    }
    if (texts.containsKey(states)) {
      return texts.get(states);
    }
    String opposite = texts.get(Sets.minus(Sets.all(stateCount), states));
    if (opposite != null) {
      return "!" + opposite;
    }
    texts.put(states, nameAnew(states));
    return texts.get(states);
  }

  /**
   * An atom of its own for {@code states}. With such atoms the parser folds nothing away, and so
   * keeps the step that {@code X true} or {@code (X a) | (X !a)} adds to a reward.
   */
  String nameAnew(BitSet states) {
    String name = "L" + labels.size();
    labels.put(name, states);
    return '"' + name + '"';
  }
}
