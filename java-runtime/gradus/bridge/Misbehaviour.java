package gradus.bridge;

/** A fault in grade code that the bridge noticed itself, already worded for the user. */
final class Misbehaviour extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean ofShape;

  private Misbehaviour(String cause, boolean ofShape) {
    super(cause);
    this.ofShape = ofShape;
  }

  static Misbehaviour inResult(String cause) {
    return new Misbehaviour(cause, false);
  }

  static Misbehaviour inShape(String cause) {
    return new Misbehaviour(cause, true);
  }

  Reply reply() {
    return ofShape ? Reply.refused(getMessage()) : Reply.failed(getMessage());
  }
}
