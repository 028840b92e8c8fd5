package dgrw.agent;

/** The patches need a class, method or field that this PRISM lacks. */
final class MismatchException extends Exception {
  private static final long serialVersionUID = 1L;

  MismatchException(String message) {
    super(message);
  }
}
