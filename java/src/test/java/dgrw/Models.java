package dgrw;

import java.util.Arrays;
import java.util.BitSet;

/** Models with known answers. */
final class Models {
  private Models() {}

  /** State 0 may stay, or move to the sinks 1 and 2 with probabilities p and 1 - p. */
  static Model gamble(double p) {
    return Model.mdp(
        new int[] {0, 2, 3, 4},
        new int[] {0, 1, 3, 4, 5},
        new int[] {0, 1, 2, 1, 2},
        new double[] {1, p, 1 - p, 1, 1});
  }

  /** A line of states whose last but two moves to either of the last two, which are sinks. */
  static Model chain(int states) {
    int fork = states - 3;
    int[] starts = new int[states + 1];
    Arrays.setAll(starts, state -> state <= fork ? state : state + 1);
    int[] targets = new int[states + 1];
    Arrays.setAll(targets, i -> i <= fork + 1 ? i + 1 : i - 1);
    double[] probabilities = new double[states + 1];
    Arrays.fill(probabilities, 1);
    probabilities[fork] = 0.25;
    probabilities[fork + 1] = 0.75;
    return Model.dtmc(starts, targets, probabilities);
  }

  static BitSet set(int... states) {
    BitSet set = new BitSet();
    Arrays.stream(states).forEach(set::set);
    return set;
  }
}
