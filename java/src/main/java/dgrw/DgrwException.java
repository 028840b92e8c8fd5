package dgrw;

/** A failure in the native library. The library and the JVM stay usable after it. */
public final class DgrwException extends Exception {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  public enum Kind {
    /** A malformed model, formula or argument. */
    INPUT,
    /** A limit was reached, or memory ran out. */
    LIMIT,
    /** A bug in dgrw. */
    INTERNAL
  }

  private final Kind kind;

  /** Called by the native library, with the name of a {@link Kind}. */
  DgrwException(String kind, String message) {
    super(message);
    this.kind = Kind.valueOf(kind);
  }

  /** The kind of failure. */
  public Kind kind() {
    return kind;
  }
}
