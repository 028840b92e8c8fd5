package dgrw;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * A complete deterministic automaton with generalized Rabin pairs on its states, as a table.
 *
 * <p>A letter is a number whose bit i tells whether atom i holds.
 */
public final class Automaton {
  private final List<String> atoms;
  private final int initial;
  private final int[] successors;
  private final List<Pair> pairs;

  /** Called by the native library. */
  Automaton(String[] atoms, int initial, int[] successors, long[][][] pairs) {
    this.atoms = List.of(atoms);
    this.initial = initial;
    this.successors = successors;
    this.pairs = Arrays.stream(pairs).map(Pair::new).collect(Collectors.toUnmodifiableList());
  }

  /** The names of the atoms. */
  public List<String> atoms() {
    return atoms;
  }

  /** The number of states. */
  public int stateCount() {
    return successors.length / letterCount();
  }

  /** The number of letters: 2 to the number of atoms. */
  public int letterCount() {
    return 1 << atoms.size();
  }

  /** The initial state. */
  public int initial() {
    return initial;
  }

  /** The state that follows {@code state} on {@code letter}. */
  public int successor(int state, int letter) {
    Objects.checkIndex(state, stateCount());
    Objects.checkIndex(letter, letterCount());
    return successors[state * letterCount() + letter];
  }

  /** The acceptance condition: a run is accepted if it satisfies one of these pairs. */
  public List<Pair> pairs() {
    return pairs;
  }
}
