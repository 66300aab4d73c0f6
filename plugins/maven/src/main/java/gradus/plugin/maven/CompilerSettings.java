package gradus.plugin.maven;

import gradus.plugin.LanguageLevel;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.ConfigurationContainer;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluator;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Reads one execution of the compiler plugin, so that Gradus sees the sources as javac does. */
final class CompilerSettings {
  static final String PLUGIN = "org.apache.maven.plugins:maven-compiler-plugin";

  final Scope scope;
  private final PluginExecution execution;
  private final MavenProject project;
  private final MavenSession session;
  private final ExpressionEvaluator evaluator;

  private CompilerSettings(Scope scope, PluginExecution execution, MavenSession session, MojoExecution ours) {
    this.scope = scope;
    this.execution = execution;
    this.project = session.getCurrentProject();
    this.session = session;
    this.evaluator = new PluginParameterExpressionEvaluator(session, ours);
  }

  /** The default execution is first. It counts even if it is switched off, for another compiler may do its work. */
  static List<CompilerSettings> all(Scope scope, MavenSession session, MojoExecution ours) {
    Plugin compiler = session.getCurrentProject().getPlugin(PLUGIN);
    List<PluginExecution> declared = compiler == null ? List.of() : compiler.getExecutions();
    PluginExecution implied = new PluginExecution();
    implied.setId("default-" + scope.compilerGoal);
    PluginExecution first =
        declared.stream().filter(execution -> execution.getId().equals(implied.getId())).findFirst().orElse(implied);
    Stream<PluginExecution> others =
        declared.stream()
            .filter(execution -> execution != first && execution.getGoals().contains(scope.compilerGoal))
            .filter(execution -> !"none".equals(execution.getPhase()));
    return Stream.concat(Stream.of(first), others)
        .map(execution -> new CompilerSettings(scope, execution, session, ours))
        .collect(Collectors.toList());
  }

  String id() {
    return execution.getId();
  }

  boolean isDefault() {
    return id().equals("default-" + scope.compilerGoal);
  }

  String phase() {
    return Objects.toString(execution.getPhase(), scope.phase);
  }

  /** With the folder that annotation processors write to. */
  List<Path> sourceRoots() {
    List<String> roots = list("compileSourceRoots").orElse(scope.sourceRoots(project));
    Path generated = folder(scope.generatedSetting).orElse(inBuildFolder(scope.generatedFolder));
    return Stream.concat(roots.stream().map(this::root), Stream.of(generated)).collect(Collectors.toList());
  }

  /** Where the compiler lists the files that it was last given. */
  Path inputList() {
    return inBuildFolder("maven-status/maven-compiler-plugin/" + scope.compilerGoal + "/" + id() + "/inputFiles.lst");
  }

  Path classes() {
    Path classes = folder("outputDirectory").orElse(Path.of(scope.classes(project)));
    boolean isVersioned = scope == Scope.MAIN && text("multiReleaseOutput").map(Boolean::parseBoolean).orElse(false);
    return (isVersioned ? classes.resolve("META-INF/versions/" + languageLevel().release) : classes).normalize();
  }

  String encoding() {
    return text("encoding", "encoding").or(() -> property("project.build.sourceEncoding")).orElse(null);
  }

  LanguageLevel languageLevel() {
    List<String> arguments = new ArrayList<>();
    scoped("compilerArgument").ifPresent(line -> arguments.addAll(List.of(line.split("\\s+"))));
    list("compilerArgs").ifPresent(arguments::addAll);
    return LanguageLevel.of(
        scoped("release").orElse(null),
        scoped("source").or(() -> scoped("target")).orElse(null),
        text("enablePreview", "maven.compiler.enablePreview").map(Boolean::parseBoolean).orElse(false),
        arguments);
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

  /** Version 3 of the compiler plugin takes a relative root from where Maven was started. */
  private Path root(String path) {
    File fromStart = new File(path).getAbsoluteFile();
    return (fromStart.exists() ? fromStart.toPath() : project.getBasedir().toPath().resolve(path)).normalize();
  }

  private Path inBuildFolder(String path) {
    return Path.of(project.getBuild().getDirectory(), path);
  }

  private Optional<Path> folder(String element) {
    return text(element).map(project.getBasedir().toPath()::resolve).map(Path::normalize);
  }

  /** A setting such as `release`, which `testRelease` overrides for the tests. */
  private Optional<String> scoped(String name) {
    String forTests = "test" + Character.toUpperCase(name.charAt(0)) + name.substring(1);
    return (scope == Scope.TEST ? Stream.of(forTests, name) : Stream.of(name))
        .flatMap(setting -> text(setting, "maven.compiler." + setting).stream())
        .findFirst();
  }

  private Optional<String> text(String element, String property) {
    return text(element).or(() -> property(property));
  }

  private Optional<String> text(String element) {
    return element(element).map(Xpp3Dom::getValue).flatMap(this::evaluate).map(Object::toString);
  }

  private Optional<String> property(String name) {
    return evaluate("${" + name + "}").map(Object::toString);
  }

  /** Maven takes a list from child elements, from an expression, or from text with commas. */
  private Optional<List<String>> list(String name) {
    return element(name)
        .filter(element -> element.getChildCount() > 0 || element.getValue() != null)
        .map(this::items)
        .map(items -> items.map(String::valueOf).map(String::strip).collect(Collectors.toList()));
  }

  private Stream<?> items(Xpp3Dom list) {
    // Text wins over the children, which an execution inherits from the plugin's own list.
    if (list.getValue() == null || list.getValue().isBlank()) {
      return Arrays.stream(list.getChildren()).flatMap(child -> evaluate(child.getValue()).stream());
    }
    Object value = evaluate(list.getValue()).orElse(List.of());
    return value instanceof Collection ? ((Collection<?>) value).stream() : Arrays.stream(value.toString().split(","));
  }

  /** Properties that other plugins set during the build are still expressions in the model. */
  private Optional<Object> evaluate(String expression) {
    try {
      return Optional.ofNullable(evaluator.evaluate(expression)).filter(value -> !value.toString().isBlank());
    } catch (ExpressionEvaluationException error) {
      throw new IllegalArgumentException("Cannot read `" + expression + "` in the compiler's configuration", error);
    }
  }

  private Optional<Xpp3Dom> element(String name) {
    return Stream.<ConfigurationContainer>of(execution, project.getPlugin(PLUGIN))
        .filter(Objects::nonNull)
        .map(container -> (Xpp3Dom) container.getConfiguration())
        .filter(Objects::nonNull)
        .map(configuration -> configuration.getChild(name))
        .filter(Objects::nonNull)
        .findFirst();
  }
}
