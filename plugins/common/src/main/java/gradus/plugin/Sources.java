package gradus.plugin;

import java.io.File;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The sources of one compilation, and how the build compiles them. */
public final class Sources {
  final File projectFolder;
  private final Collection<File> files;
  private final Collection<File> classpath;
  private final String encoding;
  private final File javaHome;
  private final LanguageLevel level;

  /** The encoding is null if the build names none. */
  public Sources(
      File projectFolder,
      Collection<File> files,
      Collection<File> classpath,
      String encoding,
      File javaHome,
      LanguageLevel level) {
    this.projectFolder = projectFolder;
    this.files = files;
    this.classpath = classpath;
    this.encoding = encoding;
    this.javaHome = javaHome;
    this.level = level;
  }

  /** The `gradus.toml` in the project's folder, or the nearest above it. */
  public static Optional<File> settingsFile(File projectFolder) {
    return Stream.iterate(projectFolder, Objects::nonNull, File::getParentFile)
        .map(folder -> new File(folder, "gradus.toml"))
        .filter(File::isFile)
        .findFirst();
  }

  void addTo(Arguments arguments) {
    // Left to itself, the binary would look from whichever source comes first.
    arguments.add(settingsFile(projectFolder).map(file -> "--config=" + file).orElse("--no-config"));
    arguments.option("--java-home", javaHome);
    arguments.option("--encoding", encoding);
    level.addTo(arguments);
    arguments.options("--classpath", classpath);
    files.stream().map(File::getAbsolutePath).sorted().distinct().forEach(arguments::add);
  }
}
