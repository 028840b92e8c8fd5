package dgrw.patches;

import java.util.BitSet;

/** Sets of states. */
final class Sets {
  private Sets() {}

  static BitSet all(int states) {
    BitSet set = new BitSet(states);
    set.set(0, states);
    return set;
  }
}
