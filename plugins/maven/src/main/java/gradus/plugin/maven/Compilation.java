package gradus.plugin.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import gradus.plugin.Folders;
import gradus.plugin.LanguageLevel;
import gradus.plugin.Sources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;

/** The compiler's executions that write to one folder. It holds one export, so they are checked together. */
final class Compilation {
  final Path classes;
  final List<CompilerSettings> executions;
  private final MavenProject project;

  private Compilation(Path classes, List<CompilerSettings> executions, MavenProject project) {
    this.classes = classes;
    this.executions = executions;
    this.project = project;
  }

  static List<Compilation> of(List<CompilerSettings> executions, MavenProject project) {
    Map<Path, List<CompilerSettings>> byFolder =
        executions.stream()
            .collect(Collectors.groupingBy(CompilerSettings::classes, LinkedHashMap::new, Collectors.toList()));
    List<Compilation> compilations = new ArrayList<>();
    byFolder.forEach((classes, sharing) -> compilations.add(new Compilation(classes, sharing, project)));
    return compilations;
  }

  /** Whether these are a multi-release jar's classes for one version of Java. */
  boolean isVersioned() {
    return classes.getParent() != null && classes.getParent().endsWith("META-INF/versions");
  }

  /** Roots that other plugins add are unknown before the compiler runs, so its last run stands in for them. */
  Set<File> javaFiles(BuildOrder order) throws IOException {
    Set<File> files = new TreeSet<>();
    for (CompilerSettings execution : executions) {
      for (Path root : execution.sourceRoots()) {
        files.addAll(Folders.sources(root, ".java"));
      }
      if (order.checksBefore(execution)) {
        files.addAll(lastCompiled(execution));
      }
    }
    return files;
  }

  Sources sources(Collection<File> files, List<File> classpath, ToolchainManager toolchains) {
    CompilerSettings newest = executions.stream().max(Comparator.comparing(Compilation::release)).orElseThrow();
    LanguageLevel level =
        executions.stream().map(CompilerSettings::languageLevel).reduce(LanguageLevel::widen).orElseThrow();
    return new Sources(
        project.getBasedir(), files, classpath, executions.get(0).encoding(), newest.javaHome(toolchains), level);
  }

  boolean hasSeveralEncodings() {
    return executions.stream().map(CompilerSettings::encoding).distinct().count() > 1;
  }

  private static int release(CompilerSettings execution) {
    return execution.languageLevel().release;
  }

  /** Only files of this module: a list that was copied with the module names those of the original. */
  private List<File> lastCompiled(CompilerSettings execution) throws IOException {
    if (!Files.isRegularFile(execution.inputList())) {
      return List.of();
    }
    Path module = project.getBasedir().toPath();
    Path build = Path.of(project.getBuild().getDirectory());
    return new String(Files.readAllBytes(execution.inputList()), UTF_8)
        .lines()
        .map(File::new)
        .filter(file -> file.isFile() && file.getName().endsWith(".java"))
        .filter(file -> file.toPath().startsWith(module) || file.toPath().startsWith(build))
        .collect(Collectors.toList());
  }
}
