package dgrw;

/** A number with proven bounds, which it may equal. */
public final class Bounds {
  private final double value;
  private final double lower;
  private final double upper;

  /** From the three numbers at {@code at}, as the native library lays them out. */
  Bounds(double[] numbers, int at) {
    value = numbers[at];
    lower = numbers[at + 1];
    upper = numbers[at + 2];
  }

  /** A number within the bounds. */
  public double value() {
    return value;
  }

  /** The lower bound. */
  public double lower() {
    return lower;
  }

  /** The upper bound. */
  public double upper() {
    return upper;
  }
}
