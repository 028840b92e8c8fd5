package dgrw;

/** The settings of a {@link Dgrw}, as the native library reads them. None changes once in use. */
final class Options {
  /** What the bounds have to achieve. The native library knows these by their numbers. */
  static final int PRECISION = 0;

  static final int ATTEMPT = 1;
  static final int TIGHTEST = 2;
  static final int COMPARISON = 3;

  double precision = 1e-6;
  int demand = PRECISION;

  /** Counts under {@link #COMPARISON} alone. */
  double threshold;

  /** 0 stands for the default. */
  double paretoError;

  boolean strategy;
  boolean lasso;
  boolean fair;

  /** Automaton states, model states and bytes of memory; 0 stands for the default. */
  final long[] limits;

  Options() {
    limits = new long[3];
  }

  Options(Options other) {
    precision = other.precision;
    demand = other.demand;
    threshold = other.threshold;
    paretoError = other.paretoError;
    strategy = other.strategy;
    lasso = other.lasso;
    fair = other.fair;
    limits = other.limits.clone();
  }
}
