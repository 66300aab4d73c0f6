package gradus.plugin;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Names this machine in the classifier of the binary's artifact, with protoc's spellings. */
public final class Platform {
  private static final Map<String, String> SYSTEMS =
      Map.of("linux", "linux", "mac", "osx", "windows", "windows");
  private static final Map<String, String> PROCESSORS =
      Map.of("amd64", "x86_64", "x86_64", "x86_64", "aarch64", "aarch_64", "arm64", "aarch_64");

  private Platform() {}

  /** Prints the classifier, so that the installer and the plugins agree on it. */
  public static void main(String[] arguments) {
    System.out.println(classifier().orElse("unknown"));
  }

  public static Optional<String> classifier() {
    String system = SYSTEMS.get(property("os.name").split(" ")[0]);
    String processor = PROCESSORS.get(property("os.arch"));
    return system == null || processor == null
        ? Optional.empty()
        : Optional.of(system + "-" + processor);
  }

  static String description() {
    return System.getProperty("os.name") + " on " + System.getProperty("os.arch");
  }

  static String executableName() {
    return property("os.name").startsWith("windows") ? "gradus.exe" : "gradus";
  }

  private static String property(String name) {
    return System.getProperty(name, "").toLowerCase(Locale.ROOT);
  }
}
