package gradus.plugin.gradle;

import gradus.plugin.Folders;
import gradus.plugin.Gradus;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import org.gradle.api.DefaultTask;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.TaskAction;

/**
 * Adds the signatures to a source set's output if they describe its present classes. It is a task
 * of its own because a check that is skipped or left out with `-x` cannot remove its stale result.
 */
public class GradusExport extends DefaultTask {
  FileCollection checkResult;
  FileCollection classes;
  Provider<File> destination;

  @TaskAction
  public void export() throws IOException {
    Path result = checkResult.getSingleFile().toPath();
    Path signatures = getDestination().toPath().resolve(Gradus.EXPORT_FOLDER);
    if (ClassesDigest.matches(classes.getSingleFile().toPath(), result)) {
      Folders.mirror(signatures, result.resolve(Gradus.EXPORT_FOLDER));
    } else {
      Folders.delete(signatures);
    }
  }

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getCheckResult() {
    return checkResult;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getClasses() {
    return classes;
  }

  @OutputDirectory
  public File getDestination() {
    return destination.get();
  }
}
