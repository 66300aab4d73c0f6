package gradus.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists and copies trees of files. A folder that does not exist counts as empty. */
public final class Folders {
  private Folders() {}

  public static List<Path> files(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      return paths.filter(Files::isRegularFile).sorted().collect(Collectors.toList());
    }
  }

  /** Leaves out hidden files, which editors and archivers drop among sources. */
  public static List<File> sources(Path folder, String... suffixes) throws IOException {
    return files(folder).stream()
        .map(Path::toFile)
        .filter(file -> !file.getName().startsWith("."))
        .filter(file -> Arrays.stream(suffixes).anyMatch(file.getName()::endsWith))
        .collect(Collectors.toList());
  }

  public static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path path : (Iterable<Path>) paths.sorted(Comparator.reverseOrder())::iterator) {
          Files.delete(path);
        }
      }
    }
  }

  /** Makes `target` hold just the files of `origins`. Unchanged files keep their dates. */
  public static void mirror(Path target, Path... origins) throws IOException {
    Map<Path, Path> originals = new TreeMap<>();
    for (Path origin : origins) {
      files(origin).forEach(file -> originals.put(target.resolve(origin.relativize(file)), file));
    }
    for (Path file : files(target)) {
      if (!originals.containsKey(file)) {
        Files.delete(file);
      }
    }
    for (Map.Entry<Path, Path> entry : originals.entrySet()) {
      Path copy = entry.getKey();
      byte[] contents = Files.readAllBytes(entry.getValue());
      if (!Files.exists(copy) || !Arrays.equals(contents, Files.readAllBytes(copy))) {
        Files.createDirectories(copy.getParent());
        Files.write(copy, contents);
      }
    }
  }
}
