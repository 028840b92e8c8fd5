package dgrw.patches;

import java.math.BigDecimal;
import java.util.function.DoubleBinaryOperator;

/**
 * A real number, as a double to show and bounds that hold.
 *
 * <p>Either the bounds are equal and the number is exact, or it lies <em>strictly</em> between
 * them. So a probability that underflows is still greater than 0, and stays so through arithmetic.
 */
final class Interval implements Numbers {
  static final Interval ZERO = exact(0);

  /** Within the bounds. */
  final double value;

  final double lower;
  final double upper;

  Interval(double value, double lower, double upper) {
    // Adding 0 turns -0 into 0.
    this.lower = lower + 0.0;
    this.upper = upper + 0.0;
    this.value = (Double.isNaN(value) ? lower : Math.min(Math.max(value, lower), upper)) + 0.0;
  }

  static Interval exact(double value) {
    return new Interval(value, value, value);
  }

  /** A number that may also equal its bounds. */
  static Interval closed(double value, double lower, double upper) {
    return lower == upper
        ? exact(lower)
        : new Interval(value, Math.nextDown(lower), Math.nextUp(upper));
  }

  /** The decimal that PRISM has read as {@code value}: 0.5 is exact, and 0.1 is not. */
  static Interval decimal(double value) {
    return !Double.isFinite(value)
            || BigDecimal.valueOf(value).compareTo(new BigDecimal(value)) == 0
        ? exact(value)
        : new Interval(value, Math.nextDown(value), Math.nextUp(value));
  }

  /** This number as a probability, which is 0 or 1 only if it is exactly so. */
  Interval asProbability() {
    return new Interval(value, Math.max(lower, 0), Math.min(upper, 1));
  }

  /** This number as an expected reward, which is 0 only if it is exactly so. */
  Interval asReward() {
    return new Interval(value, Math.max(lower, 0), upper);
  }

  /** As {@link Numbers}, this is the same in every state. */
  @Override
  public Interval at(int state) {
    return this;
  }

  boolean isExact() {
    return !(lower < upper);
  }

  /** Whether this number is certainly less than {@code other}. */
  boolean isBelow(Interval other) {
    return isExact() && other.isExact() ? value < other.value : upper <= other.lower;
  }

  /** How far the number can be from {@link #value}. */
  double error() {
    if (isExact()) {
      return 0;
    }
    return Double.isFinite(value)
        ? -Math.min(Rounding.sumDown(lower, -value), Rounding.sumDown(value, -upper))
        : Double.POSITIVE_INFINITY;
  }

  /** {@link #error} as a share of the value; infinite or NaN if that is 0 or infinite. */
  double relativeError() {
    return isExact() ? 0 : Math.nextUp(error() / Math.abs(value));
  }

  Interval negate() {
    return new Interval(-value, -upper, -lower);
  }

  Interval plus(Interval other) {
    double sum = value + other.value;
    if (isExact() && !Double.isFinite(value) || other.isExact() && !Double.isFinite(other.value)) {
      return exact(sum);
    }
    double least = Rounding.sumDown(lower, other.lower);
    return new Interval(sum, least, -Rounding.sumDown(-upper, -other.upper));
  }

  Interval minus(Interval other) {
    return plus(other.negate());
  }

  Interval times(Interval other) {
    DoubleBinaryOperator up = (a, b) -> -Rounding.productDown(-a, b);
    return corners(other, value * other.value, Rounding::productDown, up);
  }

  Interval dividedBy(Interval other) {
    if (other.lower < 0 && other.upper <= 0) {
      // An upper bound of 0 is approached from below, which the sign of the double does not tell.
      return negate().dividedBy(other.negate());
    }
    if (other.lower < 0) {
      return isExact() && (value == 0 || Double.isNaN(value))
          ? this
          : unbounded(value / other.value);
    }
    DoubleBinaryOperator up = (a, b) -> -Rounding.quotientDown(-a, b);
    return corners(other, value / other.value, Rounding::quotientDown, up);
  }

  Interval max(Interval other) {
    if (Double.isNaN(value) || Double.isNaN(other.value)) {
      return exact(Double.NaN);
    }
    if (upper <= other.lower || other.upper <= lower) {
      return upper <= other.lower ? other : this;
    }
    // The maximum may equal an exact operand, which therefore is no strict bound.
    double least = Math.max(strictLower(), other.strictLower());
    return new Interval(Math.max(value, other.value), least, Math.max(upper, other.upper));
  }

  Interval min(Interval other) {
    return negate().max(other.negate()).negate();
  }

  static Interval unbounded(double value) {
    return new Interval(value, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /**
   * The image of this number and {@code other} under a function that is strictly monotone or
   * constant in each argument, given rounded {@code down} and {@code up}.
   */
  Interval corners(
      Interval other, double result, DoubleBinaryOperator down, DoubleBinaryOperator up) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    for (int corner = 0; corner < 4; corner++) {
      double a = corner < 2 ? lower : upper;
      double b = corner % 2 == 0 ? other.lower : other.upper;
      // A corner such as 0/0 is never attained, and the corners beside it bound its limits.
      double below = down.applyAsDouble(a, b);
      if (!Double.isNaN(below)) {
        least = Math.min(least, below);
        greatest = Math.max(greatest, up.applyAsDouble(a, b));
      }
    }
    return least <= greatest ? new Interval(result, least, greatest) : exact(result);
  }

  private double strictLower() {
    return isExact() ? Math.nextDown(lower) : lower;
  }
}
