package gradus.plugin.gradle;

import gradus.plugin.Folders;
import gradus.plugin.Gradus;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A classpath in which each folder of classes has its signatures. Gradle keeps the two apart, and a
 * project must not ask another for its folders, so they are found on disk and matched by digest.
 */
final class Libraries {
  /** Under a build folder, `gradus/<source set>/` holds the check's result and its export. */
  static final String FOLDER = "gradus";

  static final String RESULT = "checked";
  static final String EXPORT = "export";

  private final Set<File> entries = new LinkedHashSet<>();
  private final File ownBuildFolder;

  /** `jars` are the packaged forms of what javac is given in `compileClasspath`. */
  Libraries(Collection<File> jars, Collection<File> compileClasspath, File ownBuildFolder) {
    this.ownBuildFolder = ownBuildFolder;
    for (File jar : jars) {
      // A jar whose task is disabled is missing or stale, so its project's classes come first.
      if (!compileClasspath.contains(jar)) {
        buildFolderOf(jar).ifPresent(build -> entries.addAll(foldersOf(build, compileClasspath)));
      }
      if (jar.exists()) {
        entries.add(jar);
      }
    }
    entries.addAll(compileClasspath);
  }

  /** The files of signatures that `joined` would add. */
  List<Path> signatures() throws IOException {
    List<Path> files = new ArrayList<>();
    for (File entry : entries) {
      Optional<Path> result = resultFor(entry);
      if (result.isPresent()) {
        files.addAll(Folders.files(result.get().resolve(Gradus.EXPORT_FOLDER)));
      }
    }
    return files;
  }

  /** The classpath, with a copy under `workFolder` in place of each folder that has signatures. */
  List<File> joined(Path workFolder) throws IOException {
    List<File> classpath = new ArrayList<>();
    for (File entry : entries) {
      Optional<Path> result = resultFor(entry);
      Path copy = workFolder.resolve(classpath.size() + "-" + entry.getName());
      if (result.isPresent()) {
        Folders.mirror(copy, entry.toPath(), result.get());
      }
      classpath.add(result.isPresent() ? copy.toFile() : entry);
    }
    return classpath;
  }

  private Optional<Path> resultFor(File entry) throws IOException {
    if (!entry.isDirectory()) {
      return Optional.empty();
    }
    List<Path> results =
        sourceSetFolders(buildFolderOf(entry).orElse(ownBuildFolder))
            .map(folder -> folder.toPath().resolve(RESULT))
            .collect(Collectors.toList());
    return ClassesDigest.firstMatch(entry.toPath(), results);
  }

  private static List<File> foldersOf(File build, Collection<File> classpath) {
    return classpath.stream()
        .filter(entry -> entry.isDirectory() && buildFolderOf(entry).equals(Optional.of(build)))
        .collect(Collectors.toList());
  }

  /** The nearest folder above in which this plugin has worked. */
  private static Optional<File> buildFolderOf(File entry) {
    return Stream.iterate(entry.getParentFile(), Objects::nonNull, File::getParentFile)
        .filter(folder -> sourceSetFolders(folder).findAny().isPresent())
        .findFirst();
  }

  private static Stream<File> sourceSetFolders(File build) {
    return Stream.ofNullable(new File(build, FOLDER).listFiles())
        .flatMap(Arrays::stream)
        .filter(folder -> new File(folder, EXPORT).isDirectory())
        .sorted();
  }
}
