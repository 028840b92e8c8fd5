package dgrw.patches;

/** How messages name a setting: by a launcher's flag, or as a program that embeds PRISM sets it. */
final class Advice {
  private static final boolean LAUNCHED = Boolean.getBoolean("dgrw.launcher");

  static final String HEAP = LAUNCHED ? "-javamaxmem" : "Java's -Xmx";
  static final String FAIRNESS = LAUNCHED ? "-fair" : "fairness";
  static final String STRATEGY = LAUNCHED ? "-exportstrat" : "the result's strategy";
  static final String LTL2DA_TOOL = LAUNCHED ? "-ltl2datool" : "an external translator";
  static final String CUDD_EPSILON = LAUNCHED ? "-cuddepsilon" : "CUDD's epsilon";
  static final String MODEL_STATES = limit("max-model-states");

  private Advice() {}

  /** A message of the binding, whose methods the user of PRISM does not call. */
  static String reword(String message) {
    return message
        .replace("Dgrw.withMaxAutomatonStates", limit("max-states"))
        .replace("Dgrw.withMaxModelStates", MODEL_STATES)
        .replace("Dgrw.withMaxMemory", limit("max-memory"));
  }

  private static String limit(String name) {
    return (LAUNCHED ? "--" : "the system property dgrw.") + name;
  }
}
