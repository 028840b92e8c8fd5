package dgrw;

import java.util.BitSet;
import java.util.List;
import java.util.Map;

/**
 * Translates LTL and checks it on models, through the native library.
 *
 * <p>An instance is an immutable set of options, which any number of threads may use at once.
 * Formulas are in Spot's syntax, as in {@code G F a & (b U "x > 2")}.
 */
public final class Dgrw {
  /** What the bounds have to achieve. The native library knows these by their order. */
  private enum Demand {
    PRECISION,
    ATTEMPT,
    TIGHTEST,
    COMPARISON
  }

  private final double precision;
  private final Demand demand;

  /** Counts under {@link Demand#COMPARISON} alone. */
  private final double threshold;

  /** Automaton states, model states and bytes of memory; 0 stands for the default. */
  private final long[] limits;

  /**
   * The default options.
   *
   * @throws UnsatisfiedLinkError if the native library is neither beside this class's jar nor on
   *     {@code java.library.path}
   */
  public Dgrw() {
    this(1e-6, Demand.PRECISION, 0, new long[3]);
    Native.load();
  }

  private Dgrw(double precision, Demand demand, double threshold, long[] limits) {
    this.precision = precision;
    this.demand = demand;
    this.threshold = threshold;
    this.limits = limits;
  }

  /** These options with another relative precision; the default is 1e-6. */
  public Dgrw withPrecision(double precision) {
    if (!(precision > 0 && precision < 1)) {
      throw new IllegalArgumentException("the precision " + precision + " is not between 0 and 1");
    }
    return new Dgrw(precision, demand, threshold, limits);
  }

  /**
   * These options, under which a precision that is out of reach gives the best bounds instead of an
   * exception. Of this method and the next three, the last one called counts.
   */
  public Dgrw withBestEffort() {
    return new Dgrw(precision, Demand.ATTEMPT, 0, limits);
  }

  /** As {@link #withBestEffort}, with bounds as much tighter than the precision as is cheap. */
  public Dgrw withTightestBounds() {
    return new Dgrw(precision, Demand.TIGHTEST, 0, limits);
  }

  /**
   * These options, for probabilities that will only be compared with {@code threshold}. Bounds that
   * straddle it are tightened as far as is cheap, and others may miss the precision. For 0 and 1
   * only the graph is used.
   */
  public Dgrw withThreshold(double threshold) {
    if (!(threshold >= 0 && threshold <= 1)) {
      throw new IllegalArgumentException("the threshold " + threshold + " is no probability");
    }
    return new Dgrw(precision, Demand.COMPARISON, threshold, limits);
  }

  /** As {@link #withThreshold}, for expected rewards. For 0 only the graph is used. */
  public Dgrw withRewardThreshold(double threshold) {
    if (!(threshold >= 0 && Double.isFinite(threshold))) {
      throw new IllegalArgumentException("the threshold " + threshold + " is no finite reward");
    }
    return new Dgrw(precision, Demand.COMPARISON, threshold, limits);
  }

  /** These options with another limit on the states of an automaton. */
  public Dgrw withMaxAutomatonStates(long states) {
    return withLimit(0, states);
  }

  /** These options with another limit on the states of a model or product. */
  public Dgrw withMaxModelStates(long states) {
    return withLimit(1, states);
  }

  /** These options with another limit on native memory, which all threads count towards. */
  public Dgrw withMaxMemory(long bytes) {
    return withLimit(2, bytes);
  }

  /**
   * The maximal probability of {@code formula} from each of {@code states}; on a Markov chain, the
   * probability. {@code labels} gives the states in which each atom holds. Temporal operators may
   * have step bounds, as in {@code a U[2:5] b}.
   */
  public Probabilities maximum(
      Model model, String formula, Map<String, BitSet> labels, BitSet states) throws DgrwException {
    return new Probabilities(check(model, formula, labels, states, false, true));
  }

  /** As {@link #maximum}, for the minimal probability. */
  public Probabilities minimum(
      Model model, String formula, Map<String, BitSet> labels, BitSet states) throws DgrwException {
    return new Probabilities(check(model, formula, labels, states, false, false));
  }

  /**
   * The maximal expected {@link Model#withRewards reward} from each of {@code states}, until the
   * path so far satisfies the co-safe {@code formula}. A strategy that may never satisfy it has an
   * infinite reward.
   */
  public Estimates maximumReward(
      Model model, String formula, Map<String, BitSet> labels, BitSet states) throws DgrwException {
    return check(model, formula, labels, states, true, true);
  }

  /** As {@link #maximumReward}, for the minimal expected reward. */
  public Estimates minimumReward(
      Model model, String formula, Map<String, BitSet> labels, BitSet states) throws DgrwException {
    return check(model, formula, labels, states, true, false);
  }

  /** The states that lie in an end component which satisfies one of {@code pairs}. */
  public BitSet acceptingEndComponents(Model model, List<Pair> pairs) throws DgrwException {
    long[][][] sets = pairs.stream().map(pair -> pair.sets).toArray(long[][][]::new);
    return BitSet.valueOf(Native.acceptingEndComponents(model, sets, limits));
  }

  /** An automaton for {@code formula} with generalized Rabin pairs. */
  public Automaton toGeneralizedRabin(String formula) throws DgrwException {
    return Native.translate(formula, false, limits);
  }

  /** An automaton for {@code formula} whose pairs have at most one Inf set each. */
  public Automaton toRabin(String formula) throws DgrwException {
    return Native.translate(formula, true, limits);
  }

  private Estimates check(
      Model model,
      String formula,
      Map<String, BitSet> labels,
      BitSet states,
      boolean reward,
      boolean maximum)
      throws DgrwException {
    String[] names = labels.keySet().toArray(new String[0]);
    long[][] sets = new long[names.length][];
    for (int i = 0; i < names.length; i++) {
      sets[i] = labels.get(names[i]).toLongArray();
    }
    int[] requested = states.stream().toArray();
    return Native.check(
        model,
        formula,
        names,
        sets,
        requested,
        reward,
        maximum,
        precision,
        demand.ordinal(),
        threshold,
        limits);
  }

  private Dgrw withLimit(int index, long limit) {
    if (limit <= 0) {
      throw new IllegalArgumentException("the limit " + limit + " is not positive");
    }
    long[] changed = limits.clone();
    changed[index] = limit;
    return new Dgrw(precision, demand, threshold, changed);
  }
}
