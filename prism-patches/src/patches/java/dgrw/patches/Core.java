package dgrw.patches;

import dgrw.Dgrw;
import dgrw.DgrwException;
import java.util.Locale;
import prism.PrismException;
import prism.PrismLog;

/** Calls into the native core with the user's limits, and turns its failures into PRISM's. */
final class Core {
  /** A piece of work for the core. */
  interface Work<T> {
    T run(Dgrw dgrw) throws DgrwException;
  }

  private Core() {}

  static <T> T run(Work<T> work) throws PrismException {
    try {
      return work.run(withLimits());
    } catch (DgrwException e) {
      throw new PrismException("dgrw: " + Advice.reword(e.getMessage()));
    } catch (OutOfMemoryError e) {
      throw outOfHeap();
    }
  }

  static PrismException outOfHeap() {
    return new PrismException("dgrw: out of Java memory (raise it with " + Advice.HEAP + ")");
  }

  /** Writes the log's line on what ran natively since {@code startNanos}. */
  static void report(PrismLog log, String steps, String sizes, long startNanos) {
    double seconds = (System.nanoTime() - startNanos) / 1e9;
    String format = "\ndgrw: ran natively: %s (%s; %.3f seconds)";
    log.println(String.format(Locale.ROOT, format, steps, sizes, seconds));
  }

  static String sizes(long automatonStates, long productStates) {
    return "automaton states: " + automatonStates + ", product states: " + productStates;
  }

  /** The user's limit on the states of a model or product, or 0 if there is none. */
  static long maxModelStates() {
    return Long.getLong("dgrw.max-model-states", 0);
  }

  /** The launcher passes its flags on as system properties. */
  private static Dgrw withLimits() {
    Dgrw dgrw = new Dgrw();
    long automatonStates = Long.getLong("dgrw.max-states", 0);
    if (automatonStates > 0) {
      dgrw = dgrw.withMaxAutomatonStates(automatonStates);
    }
    if (maxModelStates() > 0) {
      dgrw = dgrw.withMaxModelStates(maxModelStates());
    }
    long memory = Long.getLong("dgrw.max-memory", 0);
    return memory > 0 ? dgrw.withMaxMemory(memory) : dgrw;
  }
}
