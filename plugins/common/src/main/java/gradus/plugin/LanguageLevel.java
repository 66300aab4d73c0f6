package gradus.plugin;

import java.util.List;

/** Which Java a build asks javac for. */
public final class LanguageLevel {
  /** Whatever the JDK and `gradus.toml` say. */
  public static final LanguageLevel UNSET = new LanguageLevel(0, false);

  /** 0 if the build names none. */
  public final int release;

  public final boolean enablesPreview;

  private LanguageLevel(int release, boolean enablesPreview) {
    this.release = release;
    this.enablesPreview = enablesPreview;
  }

  /** The settings may be null. javac's own arguments come after them, and so win. */
  public static LanguageLevel of(String release, String source, boolean enablesPreview, List<String> arguments) {
    int asked = number(lastValue(arguments, List.of("--release"), release));
    return new LanguageLevel(
        asked != 0 ? asked : number(lastValue(arguments, List.of("-source", "--source"), source)),
        enablesPreview || arguments.contains("--enable-preview"));
  }

  /** The level that accepts the sources of both. */
  public LanguageLevel widen(LanguageLevel other) {
    int later = release == 0 || other.release == 0 ? 0 : Math.max(release, other.release);
    return new LanguageLevel(later, enablesPreview || other.enablesPreview);
  }

  void addTo(Arguments arguments) {
    arguments.option("--release", release == 0 ? null : release);
    // Preview features that `gradus.toml` enables may not go with the build's release.
    arguments.option("--enable-preview", release == 0 && !enablesPreview ? null : enablesPreview);
  }

  @Override
  public String toString() {
    return release + (enablesPreview ? " with preview" : "");
  }

  private static String lastValue(List<String> arguments, List<String> names, String otherwise) {
    String value = otherwise;
    for (int index = 0; index < arguments.size(); index++) {
      String[] parts = arguments.get(index).split("=", 2);
      if (names.contains(parts[0]) && (parts.length == 2 || index + 1 < arguments.size())) {
        value = parts.length == 2 ? parts[1] : arguments.get(index + 1);
      }
    }
    return value;
  }

  /** What is no version is left for the compiler to refuse. */
  private static int number(String version) {
    String digits = version == null ? "" : version.strip().replaceFirst("^1\\.", "");
    return digits.matches("\\d{1,4}") ? Integer.parseInt(digits) : 0;
  }
}
