package dgrw;

import java.util.BitSet;
import java.util.Map;

/** A formula and copies of the sets that its atoms stand for, as the native library reads them. */
final class Formula {
  final String text;
  final String[] names;

  /** For each name, its states as by {@link BitSet#toLongArray}. */
  final long[][] sets;

  Formula(String text, Map<String, BitSet> labels) {
    this.text = text;
    names = labels.keySet().toArray(new String[0]);
    sets = new long[names.length][];
    for (int i = 0; i < names.length; i++) {
      sets[i] = labels.get(names[i]).toLongArray();
    }
  }
}
