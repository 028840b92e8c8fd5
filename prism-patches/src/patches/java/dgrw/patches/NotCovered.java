package dgrw.patches;

import prism.PrismLog;

/** The native code does not cover a case, so PRISM's own code is to run. */
final class NotCovered extends Exception {
  private static final long serialVersionUID = 1L;

  NotCovered(String reason) {
    super(reason, null, false, false);
  }

  /** Throws if {@code condition} holds. */
  static void when(boolean condition, String reason) throws NotCovered {
    if (condition) {
      throw new NotCovered(reason);
    }
  }

  /** Says in the log that PRISM does {@code step}, and gives the null that makes it do so. */
  <T> T leaveToPrism(PrismLog log, String step) {
    log.println("\ndgrw: left to PRISM: " + step + " (" + getMessage() + ")");
    return null;
  }
}
