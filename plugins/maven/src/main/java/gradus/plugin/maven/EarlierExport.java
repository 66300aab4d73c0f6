package gradus.plugin.maven;

import gradus.plugin.Folders;
import gradus.plugin.Gradus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The signatures that the last build left among the classes. */
final class EarlierExport {
  private final Map<Path, byte[]> contents = new HashMap<>();
  private final Map<Path, FileTime> dates = new HashMap<>();

  private EarlierExport() {}

  static EarlierExport remove(Path classes) throws IOException {
    EarlierExport earlier = new EarlierExport();
    for (Path file : Folders.files(classes.resolve(Gradus.EXPORT_FOLDER))) {
      earlier.contents.put(file, Files.readAllBytes(file));
      earlier.dates.put(file, Files.getLastModifiedTime(file));
      earlier.dates.putIfAbsent(file.getParent(), Files.getLastModifiedTime(file.getParent()));
      Files.delete(file);
    }
    return earlier;
  }

  /** If all came back the same, spares Maven a new jar and the recompiling of its dependants. */
  void restoreDates() throws IOException {
    for (Map.Entry<Path, byte[]> file : contents.entrySet()) {
      if (!Files.exists(file.getKey())
          || !Arrays.equals(file.getValue(), Files.readAllBytes(file.getKey()))) {
        return;
      }
    }
    for (Map.Entry<Path, FileTime> date : dates.entrySet()) {
      Files.setLastModifiedTime(date.getKey(), date.getValue());
    }
  }
}
