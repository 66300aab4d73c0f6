package gradus.plugin.gradle;

import static java.nio.charset.StandardCharsets.UTF_8;

import gradus.plugin.Folders;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Ties the result of a check to the classes that were compiled from the checked sources. */
final class ClassesDigest {
  private static final String FILE_NAME = "classes.sha256";

  private ClassesDigest() {}

  static void record(Path classes, Path result) throws IOException {
    Files.write(result.resolve(FILE_NAME), of(classes));
  }

  static boolean matches(Path classes, Path result) throws IOException {
    return firstMatch(classes, List.of(result)).isPresent();
  }

  /** The result, among these, of the check of just these classes. */
  static Optional<Path> firstMatch(Path classes, List<Path> results) throws IOException {
    byte[] digest = results.isEmpty() ? null : of(classes);
    for (Path result : results) {
      Path recorded = result.resolve(FILE_NAME);
      if (Files.exists(recorded) && Arrays.equals(Files.readAllBytes(recorded), digest)) {
        return Optional.of(result);
      }
    }
    return Optional.empty();
  }

  private static byte[] of(Path classes) throws IOException {
    // Names and their order must not depend on the system, since results are shared.
    Map<String, Path> files = new TreeMap<>();
    for (File file : Folders.sources(classes, ".class")) {
      files.put(classes.relativize(file.toPath()).toString().replace(File.separatorChar, '/'), file.toPath());
    }
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      for (Map.Entry<String, Path> file : files.entrySet()) {
        digest.update(file.getKey().getBytes(UTF_8));
        digest.update(Files.readAllBytes(file.getValue()));
      }
      return digest.digest();
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError("every JDK has SHA-256", impossible);
    }
  }
}
