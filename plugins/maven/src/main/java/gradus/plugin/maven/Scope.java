package gradus.plugin.maven;

import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.project.MavenProject;

/** Maven's names and defaults for the main sources, and for the tests. */
enum Scope {
  MAIN("compile", "compile", "generatedSourcesDirectory", "generated-sources/annotations"),
  TEST("testCompile", "test-compile", "generatedTestSourcesDirectory", "generated-test-sources/test-annotations");

  final String compilerGoal;
  final String phase;
  final String generatedSetting;
  final String generatedFolder;

  Scope(String compilerGoal, String phase, String generatedSetting, String generatedFolder) {
    this.compilerGoal = compilerGoal;
    this.phase = phase;
    this.generatedSetting = generatedSetting;
    this.generatedFolder = generatedFolder;
  }

  List<String> sourceRoots(MavenProject project) {
    return this == MAIN ? project.getCompileSourceRoots() : project.getTestCompileSourceRoots();
  }

  String classes(MavenProject project) {
    return this == MAIN ? project.getBuild().getOutputDirectory() : project.getBuild().getTestOutputDirectory();
  }

  List<String> classpath(MavenProject project) throws DependencyResolutionRequiredException {
    return this == MAIN ? project.getCompileClasspathElements() : project.getTestClasspathElements();
  }
}
