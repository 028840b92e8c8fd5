package dgrw.patches;

import prism.Accuracy;

/**
 * The relative error of a vector of native values. The one that PRISM shows is the precision that
 * was asked for; thresholds are compared with the one that was reached, which is often far smaller.
 */
final class ProvenAccuracy extends Accuracy {
  private final double reached;

  ProvenAccuracy(double asked, double reached) {
    super(AccuracyLevel.BOUNDED, Math.max(asked, reached), AccuracyType.RELATIVE);
    this.reached = reached <= FLOATING_POINT_ERROR ? 0 : reached;
  }

  /** A value of 1 comes from graph analysis, so P>=1 can always be decided. */
  @Override
  public double getResultLowerBound(double value) {
    return value == 1 ? 1 : value * (1 - reached);
  }

  @Override
  public double getResultUpperBound(double value) {
    return value == 1 ? 1 : Math.min(value * (1 + reached), Math.nextDown(1.0));
  }
}
