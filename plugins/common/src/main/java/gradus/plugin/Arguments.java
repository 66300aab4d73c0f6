package gradus.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A command line, passed in a file because a classpath can outgrow the system's limit. */
final class Arguments {
  private final List<String> lines = new ArrayList<>();

  void add(String argument) {
    String escaped =
        argument.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n").replace("\r", "\\r");
    lines.add('"' + escaped + '"');
  }

  /** Adds nothing for null. The `=` keeps a value that starts with `-` or `@` a value. */
  void option(String name, Object value) {
    if (value != null) {
      add(name + "=" + (value instanceof File ? ((File) value).getAbsolutePath() : value));
    }
  }

  void options(String name, Iterable<?> values) {
    values.forEach(value -> option(name, value));
  }

  void write(Path file) throws IOException {
    Files.createDirectories(file.getParent());
    Files.write(file, lines, UTF_8);
  }
}
