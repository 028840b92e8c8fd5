package dgrw;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What one strategy can achieve for several objectives together. Those without a threshold are the
 * open ones: with one there is an {@link #optimum}, and with more a Pareto curve.
 */
public final class Tradeoff {
  private final boolean achievable;
  private final boolean decided;
  private final Bounds optimum;
  private final List<List<Bounds>> points;
  private final double error;
  private final long automatonStates;
  private final long productStates;
  private final Strategy strategy;

  /** Called by the native library. The optimum is NaN if there is none. */
  Tradeoff(
      boolean achievable,
      boolean decided,
      double[] optimum,
      double[][] points,
      double error,
      long automatonStates,
      long productStates,
      Strategy strategy) {
    this.achievable = achievable;
    this.decided = decided;
    this.optimum = Double.isNaN(optimum[0]) ? null : new Bounds(optimum, 0);
    this.points =
        Arrays.stream(points).map(Tradeoff::point).collect(Collectors.toUnmodifiableList());
    this.error = error;
    this.automatonStates = automatonStates;
    this.productStates = productStates;
    this.strategy = strategy;
  }

  private static List<Bounds> point(double[] numbers) {
    return IntStream.range(0, numbers.length / 3)
        .mapToObj(axis -> new Bounds(numbers, 3 * axis))
        .collect(Collectors.toUnmodifiableList());
  }

  /** Whether some strategy meets all thresholds. */
  public boolean isAchievable() {
    return achievable;
  }

  /**
   * False if the thresholds lie on the edge of what can be achieved, to within rounding. They then
   * count as met, and the other results rest on that.
   */
  public boolean isDecided() {
    return decided;
  }

  /** The best value of the one open objective, among the strategies that meet the thresholds. */
  public Optional<Bounds> optimum() {
    return Optional.ofNullable(optimum);
  }

  /** The corners of the Pareto curve, each with the values of the open objectives in order. */
  public List<List<Bounds>> points() {
    return points;
  }

  /**
   * No strategy beats all mixtures of the {@link #points} by more than this share of each
   * objective's greatest value among them.
   */
  public double error() {
    return error;
  }

  /** The number of states of all automata, stepped together. */
  public long automatonStates() {
    return automatonStates;
  }

  /** The number of states of the product of the model and the automata. */
  public long productStates() {
    return productStates;
  }

  /**
   * Under {@link Dgrw#withStrategy}, one that meets the thresholds and achieves the optimum. A
   * Pareto curve has none.
   */
  public Optional<Strategy> strategy() {
    return Optional.ofNullable(strategy);
  }
}
