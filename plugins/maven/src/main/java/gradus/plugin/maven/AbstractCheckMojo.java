package gradus.plugin.maven;

import gradus.plugin.CheckSettings;
import gradus.plugin.Folders;
import gradus.plugin.Gradus;
import gradus.plugin.GradusException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.plugins.annotations.Parameter;

/** The settings and the steps that the checks of main and test sources share. */
abstract class AbstractCheckMojo extends GradusMojo {
  /** Checks nothing and exports nothing, so other modules cannot use this one's graded members. */
  @Parameter(property = "gradus.skip", defaultValue = "false")
  boolean skip;

  /** Fails the build on warnings too. */
  @Parameter(property = "gradus.failOnWarning")
  private Boolean failOnWarning;

  /** Follows the paper exactly: every declaration needs a grade. */
  @Parameter(property = "gradus.strict")
  private Boolean strict;

  /** How findings are logged: human, with excerpts, or concise, with one line for each. */
  @Parameter(property = "gradus.format", defaultValue = "human")
  private String format;

  /** Stub files, or folders of them, that give grades to libraries. */
  @Parameter private List<File> stubs = new ArrayList<>();

  /** Globs for files that are not checked. Their declarations still count. */
  @Parameter private List<String> excludes = new ArrayList<>();

  final List<File> javaFiles(List<String> roots) throws IOException {
    List<File> files = new ArrayList<>();
    for (String root : roots) {
      files.addAll(Folders.sources(project.getBasedir().toPath().resolve(root), ".java"));
    }
    return files;
  }

  /** Leaves signatures among the classes only if this very run vouches for them. */
  final boolean check(String compilerGoal, List<File> files, List<String> classpath, Path classes)
      throws GradusException, IOException, InterruptedException {
    EarlierExport earlier = EarlierExport.remove(classes);
    if (files.isEmpty()) {
      getLog().info("No sources to check");
      return true;
    }
    CheckSettings settings = new CheckSettings();
    settings.strict = strict;
    settings.failOnWarning = failOnWarning;
    settings.format = format;
    settings.stubs = stubs;
    settings.excludes = excludes;
    Gradus gradus = gradus(inBuildFolder("gradus/" + classes.getFileName()));
    boolean passed = gradus.check(sources(compilerGoal, files, classpath), settings, classes);
    earlier.restoreDates();
    return passed;
  }

  /** The classes may have changed since the last check, so its signatures cannot stay. */
  final boolean skip(Path classes) throws IOException {
    getLog().info("Skipping the Gradus check");
    EarlierExport.remove(classes);
    return true;
  }
}
