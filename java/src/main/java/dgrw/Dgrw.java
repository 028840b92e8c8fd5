package dgrw;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Translates LTL and checks it on models, through the native library.
 *
 * <p>An instance is an immutable set of options, which any number of threads may use at once.
 * Formulas are in Spot's syntax, as in {@code G F a & (b U "x > 2")}.
 */
public final class Dgrw {
  private final Options options;

  /**
   * The default options.
   *
   * @throws UnsatisfiedLinkError if the native library is neither beside this class's jar nor on
   *     {@code java.library.path}
   */
  public Dgrw() {
    this(new Options());
    Native.load();
  }

  private Dgrw(Options options) {
    this.options = options;
  }

  /** These options with another relative precision; the default is 1e-6. */
  public Dgrw withPrecision(double precision) {
    requireShare("the precision", precision);
    return with(changed -> changed.precision = precision);
  }

  /**
   * These options with another {@link Tradeoff#error error} that a Pareto curve may have. The
   * default is 0.01, and more from five objectives on.
   */
  public Dgrw withParetoError(double error) {
    requireShare("the error", error);
    return with(changed -> changed.paretoError = error);
  }

  /**
   * These options, under which a precision that is out of reach gives the best bounds instead of an
   * exception. Of this method and the next three, the last one called counts.
   */
  public Dgrw withBestEffort() {
    return demanding(Options.ATTEMPT, 0);
  }

  /** As {@link #withBestEffort}, with bounds as much tighter than the precision as is cheap. */
  public Dgrw withTightestBounds() {
    return demanding(Options.TIGHTEST, 0);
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
    return demanding(Options.COMPARISON, threshold);
  }

  /** As {@link #withThreshold}, for expected rewards. For 0 only the graph is used. */
  public Dgrw withRewardThreshold(double threshold) {
    if (!(threshold >= 0 && Double.isFinite(threshold))) {
      throw new IllegalArgumentException("the threshold " + threshold + " is no finite reward");
    }
    return demanding(Options.COMPARISON, threshold);
  }

  /** These options, under which a result comes with a strategy that achieves it. */
  public Dgrw withStrategy() {
    return with(changed -> changed.strategy = true);
  }

  /** These options, under which {@link #exists} and {@link #forAll} give a path as evidence. */
  public Dgrw withLasso() {
    return with(changed -> changed.lasso = true);
  }

  /**
   * These options, under which only fair strategies count: almost surely, each choice of a state
   * that is visited infinitely often is taken infinitely often.
   */
  public Dgrw withFairness() {
    return with(changed -> changed.fair = true);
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

  /** Whether some path from each of {@code states} satisfies {@code formula}. */
  public Verdicts exists(Model model, String formula, Map<String, BitSet> labels, BitSet states)
      throws DgrwException {
    return checkPaths(model, formula, labels, states, true);
  }

  /** Whether every path from each of {@code states} satisfies {@code formula}. */
  public Verdicts forAll(Model model, String formula, Map<String, BitSet> labels, BitSet states)
      throws DgrwException {
    return checkPaths(model, formula, labels, states, false);
  }

  /** What one strategy can achieve from {@code state} for all {@code objectives} together. */
  public Tradeoff multi(Model model, List<Objective> objectives, int state) throws DgrwException {
    return Native.checkMulti(options, model, objectives.toArray(new Objective[0]), state);
  }

  /** The states that lie in an end component which satisfies one of {@code pairs}. */
  public BitSet acceptingEndComponents(Model model, List<Pair> pairs) throws DgrwException {
    if (options.fair) {
      throw new DgrwException("INPUT", "acceptingEndComponents does not take fairness");
    }
    long[][][] sets = pairs.stream().map(pair -> pair.sets).toArray(long[][][]::new);
    return BitSet.valueOf(Native.acceptingEndComponents(model, sets, options.limits));
  }

  /** An automaton for {@code formula} with generalized Rabin pairs. */
  public Automaton toGeneralizedRabin(String formula) throws DgrwException {
    return Native.translate(formula, false, options.limits);
  }

  /** An automaton for {@code formula} whose pairs have at most one Inf set each. */
  public Automaton toRabin(String formula) throws DgrwException {
    return Native.translate(formula, true, options.limits);
  }

  private Estimates check(
      Model model,
      String formula,
      Map<String, BitSet> labels,
      BitSet states,
      boolean reward,
      boolean maximum)
      throws DgrwException {
    int[] requested = states.stream().toArray();
    return Native.check(options, model, new Formula(formula, labels), requested, reward, maximum);
  }

  private Verdicts checkPaths(
      Model model, String formula, Map<String, BitSet> labels, BitSet states, boolean exists)
      throws DgrwException {
    int[] requested = states.stream().toArray();
    return Native.checkPaths(options, model, new Formula(formula, labels), requested, exists);
  }

  private static void requireShare(String name, double share) {
    if (!(share > 0 && share < 1)) {
      throw new IllegalArgumentException(name + " " + share + " is not between 0 and 1");
    }
  }

  private Dgrw with(Consumer<Options> change) {
    Options changed = new Options(options);
    change.accept(changed);
    return new Dgrw(changed);
  }

  private Dgrw demanding(int demand, double threshold) {
    return with(
        changed -> {
          changed.demand = demand;
          changed.threshold = threshold;
        });
  }

  private Dgrw withLimit(int index, long limit) {
    if (limit <= 0) {
      throw new IllegalArgumentException("the limit " + limit + " is not positive");
    }
    return with(changed -> changed.limits[index] = limit);
  }
}
