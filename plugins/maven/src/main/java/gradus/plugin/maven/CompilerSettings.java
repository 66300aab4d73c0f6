package gradus.plugin.maven;

import java.io.File;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.ConfigurationContainer;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Reads the compiler plugin's configuration, so that Gradus sees the sources as javac does. */
final class CompilerSettings {
  private final MavenProject project;
  private final MavenSession session;
  private final String goal;

  CompilerSettings(MavenProject project, MavenSession session, String goal) {
    this.project = project;
    this.session = session;
    this.goal = goal;
  }

  String encoding() {
    return text("encoding", "encoding").or(() -> property("project.build.sourceEncoding")).orElse(null);
  }

  /** In the compiler plugin's order: its own javac, its toolchain, the build's, Maven's JDK. */
  File javaHome(ToolchainManager toolchains) {
    boolean forks = text("fork", "maven.compiler.fork").map(Boolean::parseBoolean).orElse(false);
    Optional<Toolchain> toolchain = toolchain(toolchains);
    return text("executable", "maven.compiler.executable")
        .filter(javac -> forks || toolchain.isPresent())
        .flatMap(CompilerSettings::homeOf)
        .or(() -> toolchain.map(jdk -> jdk.findTool("javac")).flatMap(CompilerSettings::homeOf))
        .orElse(new File(System.getProperty("java.home")));
  }

  private Optional<Toolchain> toolchain(ToolchainManager toolchains) {
    return element("jdkToolchain")
        .map(CompilerSettings::requirements)
        .flatMap(wanted -> toolchains.getToolchains(session, "jdk", wanted).stream().findFirst())
        .or(() -> Optional.ofNullable(toolchains.getToolchainFromBuildContext("jdk", session)));
  }

  private static Map<String, String> requirements(Xpp3Dom element) {
    return Arrays.stream(element.getChildren())
        .filter(child -> child.getValue() != null)
        .collect(Collectors.toMap(Xpp3Dom::getName, Xpp3Dom::getValue, (first, last) -> last));
  }

  /** Nothing for a bare command or a wrapper script, which lie in no JDK. */
  private static Optional<File> homeOf(String javac) {
    return Optional.ofNullable(new File(javac).getParentFile())
        .map(File::getParentFile)
        .filter(home -> new File(home, "release").isFile());
  }

  private Optional<String> text(String element, String property) {
    return element(element).map(Xpp3Dom::getValue).or(() -> property(property));
  }

  private Optional<String> property(String name) {
    return Stream.of(session.getUserProperties(), project.getProperties())
        .map(properties -> properties.getProperty(name))
        .filter(value -> value != null && !value.isBlank())
        .findFirst();
  }

  private Optional<Xpp3Dom> element(String name) {
    Plugin compiler = project.getPlugin("org.apache.maven.plugins:maven-compiler-plugin");
    if (compiler == null) {
      return Optional.empty();
    }
    return Stream.<ConfigurationContainer>of(compiler.getExecutionsAsMap().get("default-" + goal), compiler)
        .filter(Objects::nonNull)
        .map(container -> (Xpp3Dom) container.getConfiguration())
        .filter(Objects::nonNull)
        .map(configuration -> configuration.getChild(name))
        .filter(Objects::nonNull)
        .findFirst();
  }
}
