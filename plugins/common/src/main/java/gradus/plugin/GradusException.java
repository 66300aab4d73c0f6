package gradus.plugin;

/** Gradus could not do its job, because of the settings or the machine rather than the sources. */
public final class GradusException extends Exception {
  private static final long serialVersionUID = 1;

  public GradusException(String message) {
    super(message);
  }
}
