package dgrw;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * A generalized Rabin pair over states. A run satisfies it if it visits {@link #fin} finitely often
 * and each set of {@link #infs} infinitely often.
 */
public final class Pair {
  /** The Fin set, then the Inf sets, each as by {@link BitSet#toLongArray}. */
  final long[][] sets;

  /** The pair of copies of the given sets. */
  public Pair(BitSet fin, List<BitSet> infs) {
    sets = new long[infs.size() + 1][];
    sets[0] = fin.toLongArray();
    for (int i = 0; i < infs.size(); i++) {
      sets[i + 1] = infs.get(i).toLongArray();
    }
  }

  Pair(long[][] sets) {
    this.sets = sets;
  }

  /** A copy of the states to visit finitely often. */
  public BitSet fin() {
    return BitSet.valueOf(sets[0]);
  }

  /** Copies of the sets to visit infinitely often; there may be none. */
  public List<BitSet> infs() {
    List<BitSet> infs = new ArrayList<>();
    for (int i = 1; i < sets.length; i++) {
      infs.add(BitSet.valueOf(sets[i]));
    }
    return infs;
  }
}
