package gradus.plugin.maven;

import gradus.plugin.CheckSettings;
import gradus.plugin.Folders;
import gradus.plugin.GradusException;
import gradus.plugin.Sources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.inject.Inject;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.lifecycle.DefaultLifecycles;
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

  /** Infers the grades that graded values call for. Nothing is written. */
  @Parameter(property = "gradus.infer")
  private Boolean infer;

  /** A file of recorded findings, which do not fail the build. */
  @Parameter(property = "gradus.baseline")
  private File baseline;

  /** Grades for declarations by name, each as PATTERN=GRADE. */
  @Parameter private List<String> grades = new ArrayList<>();

  /** What to do about a pattern that matches nothing in the main sources: error, warn or ignore. */
  @Parameter(property = "gradus.unmatchedGrades")
  private String unmatchedGrades;

  /** How findings are logged: human, with excerpts, or concise, with one line for each. */
  @Parameter(property = "gradus.format", defaultValue = "human")
  private String format;

  /** Stub files, or folders of them, that give grades to libraries. */
  @Parameter private List<File> stubs = new ArrayList<>();

  /** Globs for files that are not checked. Their declarations still count. */
  @Parameter private List<String> excludes = new ArrayList<>();

  @Inject private DefaultLifecycles lifecycles;

  /** Leaves signatures among the classes only if this very run vouches for them. */
  final boolean check(Scope scope, List<File> notation)
      throws GradusException, IOException, InterruptedException, DependencyResolutionRequiredException {
    List<Compilation> compilations = compilations(scope);
    List<EarlierExport> earlier = removeExports(compilations);
    BuildOrder order = new BuildOrder(lifecycles.get(scope.phase).getPhases(), session, execution);
    List<File> classpath = classpath(scope);
    for (Compilation compilation : compilations) {
      boolean isDefault = compilation == compilations.get(0);
      Set<File> files = compilation.javaFiles(order);
      files.removeIf(file -> file.toPath().startsWith(erasedFolder()));
      files.addAll(isDefault ? notation : List.of());
      warnOfGaps(compilation, order);
      if (files.isEmpty()) {
        getLog().info("No sources to check");
        continue;
      }
      String suffix = isDefault ? "" : "-" + compilations.indexOf(compilation);
      Path workFolder = inBuildFolder("gradus/" + Path.of(scope.classes(project)).getFileName() + suffix);
      if (!check(compilation, files, classpath, workFolder, settings(scope == Scope.MAIN && isDefault))) {
        return false;
      }
    }
    for (EarlierExport export : earlier) {
      export.restoreDates();
    }
    return true;
  }

  /** The classes may have changed since the last check, so its signatures cannot stay. */
  final boolean skip(Scope scope) throws IOException {
    getLog().info("Skipping the Gradus check");
    removeExports(compilations(scope));
    return true;
  }

  /** Adds versioned classes to `classpath`, since those for later versions are compiled against them. */
  private boolean check(
      Compilation compilation, Set<File> files, List<File> classpath, Path workFolder, CheckSettings settings)
      throws GradusException, IOException, InterruptedException {
    Sources sources = compilation.sources(files, List.copyOf(classpath), toolchains);
    Path export = compilation.classes;
    if (compilation.isVersioned()) {
      // A jar has no place for the signatures of one version, so they go with a copy of its classes.
      export = workFolder.resolve("classes");
      Folders.mirror(export, compilation.classes);
      classpath.add(0, export.toFile());
    }
    return gradus(workFolder).check(sources, settings, export);
  }

  private CheckSettings settings(boolean isMain) {
    CheckSettings settings = new CheckSettings();
    settings.strict = strict;
    settings.failOnWarning = failOnWarning;
    settings.infer = infer;
    settings.baseline = baseline;
    settings.grades = grades;
    settings.unmatchedGrades = unmatchedGrades;
    settings.isMain = isMain;
    settings.format = format;
    settings.stubs = stubs;
    settings.excludes = excludes;
    return settings;
  }

  private void warnOfGaps(Compilation compilation, BuildOrder order) {
    for (CompilerSettings compiler : compilation.executions) {
      if (order.checksBefore(compiler)) {
        String advice =
            order.isCalledByName()
                ? "Run `mvn " + compiler.phase() + " gradus:" + execution.getGoal() + "`"
                : "Run Gradus in the phase `" + compiler.phase() + "`, declared after the compiler plugin,";
        getLog().warn(
            "The compiler's execution `" + compiler.id() + "` has not run yet. Sources that are generated for it,"
                + " or that other plugins add, are left out unless an earlier build compiled them. "
                + advice + " to check them all.");
      }
    }
    if (compilation.hasSeveralEncodings()) {
      getLog().warn(
          "The sources of `" + compilation.classes + "` have several encodings. Gradus reads them all in that of `"
              + compilation.executions.get(0).id() + "`.");
    }
  }

  private static List<EarlierExport> removeExports(List<Compilation> compilations) throws IOException {
    List<EarlierExport> earlier = new ArrayList<>();
    for (Compilation compilation : compilations) {
      earlier.add(EarlierExport.remove(compilation.classes));
    }
    return earlier;
  }
}
