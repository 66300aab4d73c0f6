package gradus.plugin.gradle;

import gradus.plugin.LanguageLevel;
import gradus.plugin.Platform;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.JavaCompile;
import org.gradle.api.tasks.util.PatternSet;

/** Gives each source set a task that checks it, and one that packages its graded signatures. */
public class GradusPlugin implements Plugin<Project> {
  private static final Attribute<String> ARTIFACT_TYPE = Attribute.of("artifactType", String.class);

  @Override
  public void apply(Project project) {
    project.getPluginManager().apply("java-base");
    GradusExtension block = project.getExtensions().create("gradus", GradusExtension.class);
    FileCollection binary = binaryArtifact(project);
    sourceSets(project).all(sourceSet -> addExport(project, sourceSet, addCheck(project, sourceSet, block, binary)));
    addUnchecked(project, block, addNamedCheck(project, block, binary));
  }

  private static GradusCheck addCheck(
      Project project, SourceSet sourceSet, GradusExtension block, FileCollection binary) {
    JavaCompile compile = compileTask(project, sourceSet);
    GradusCheck check = newCheck(project, taskName(sourceSet), block, binary);
    check.setDescription("Checks the grades in the " + sourceSet.getName() + " Java sources.");
    check.dependsOn(compile);
    check.isMain = sourceSet.getName().equals(SourceSet.MAIN_SOURCE_SET_NAME);
    check.sources = later(project, () -> List.of(compile.getSource(), generatedSources(project, compile)));
    check.classes = later(project, () -> CompilerSettings.classes(compile));
    check.jars = later(project, () -> jars(project, sourceSet));
    check.classpath = later(project, compile::getClasspath);
    check.encoding = project.provider(() -> compile.getOptions().getEncoding());
    check.javaHome = project.provider(() -> CompilerSettings.javaHome(compile));
    check.level = project.provider(() -> CompilerSettings.languageLevel(compile));
    check.result = project.provider(() -> folder(project, sourceSet.getName(), Libraries.RESULT));
    project.getTasks().getByName("check").dependsOn(check);
    return check;
  }

  /** No compile task is known for these sources, so `gradus.toml` gives their encoding and release. */
  private static GradusCheck addNamedCheck(Project project, GradusExtension block, FileCollection binary) {
    GradusCheck check = newCheck(project, "gradusNamedSources", block, binary);
    check.setDescription("Checks the grades in the sources that the `gradus` block names.");
    check.sources = javaFiles(later(project, block::getSources));
    check.classes = project.files();
    check.jars = later(project, () -> jarsOfConfigurations(block.getClasspath()));
    check.classpath = later(project, block::getClasspath);
    check.encoding = project.provider(() -> null);
    check.javaHome = project.provider(() -> new File(System.getProperty("java.home")));
    check.level = project.provider(() -> LanguageLevel.UNSET);
    check.result = project.provider(() -> folder(project, "namedSources", Libraries.RESULT));
    Callable<Object> ifNamed = () -> block.getSources().isEmpty() ? List.of() : check;
    project.getTasks().getByName("check").dependsOn(ifNamed);
    return check;
  }

  private static GradusCheck newCheck(Project project, String name, GradusExtension block, FileCollection binary) {
    GradusCheck check = project.getTasks().create(name, GradusCheck.class);
    check.setGroup("verification");
    check.projectFolder = project.getProjectDir();
    check.buildFolder = project.provider(() -> buildFolder(project));
    check.settings = project.provider(() -> new ResolvedSettings(project, block));
    check.stubs = later(project, block::getStubs);
    check.binaryArtifact = later(project, () -> check.settings.get().executable == null ? binary : List.of());
    check.onlyIf(new GradusCheck.IsWanted());
    check.getOutputs().upToDateWhen(new GradusCheck.KnowsItsInputs());
    check.getOutputs().cacheIf(new GradusCheck.KnowsItsInputs());
    return check;
  }

  private static void addUnchecked(Project project, GradusExtension block, GradusCheck named) {
    GradusUnchecked unchecked = project.getTasks().create("gradusUncheckedSources", GradusUnchecked.class);
    unchecked.setDescription("Reports Java sources that no Gradus task checks.");
    unchecked.projectName = project.getDisplayName();
    unchecked.settings = named.settings;
    unchecked.hasSourceSets = project.provider(() -> !sourceSets(project).isEmpty());
    unchecked.otherCompileTasks = project.provider(() -> otherCompileTasks(project));
    unchecked.jointlyCompiled = later(project, () -> jointlyCompiled(project));
    unchecked.javaUnderSrc = project.fileTree(Map.of("dir", "src", "include", "*/java/**/*.java"));
    unchecked.namedRoots = later(project, block::getSources);
    unchecked.namedJava = named.sources;
    unchecked.dependsOn(unchecked.namedRoots);
    unchecked.onlyIf(new GradusUnchecked.HasNews());
    named.dependsOn(unchecked);
    project.getTasks().getByName("check").dependsOn(unchecked);
  }

  private static void addExport(Project project, SourceSet sourceSet, GradusCheck check) {
    GradusExport export = project.getTasks().create(taskName(sourceSet) + "Export", GradusExport.class);
    export.setDescription("Adds the graded signatures to the " + sourceSet.getName() + " output.");
    export.dependsOn(check, compileTask(project, sourceSet));
    export.checkResult = later(project, check.result::get);
    export.classes = check.classes;
    export.destination = project.provider(() -> folder(project, sourceSet.getName(), Libraries.EXPORT));
    // Whatever packages the source set, be it a jar, a war or a fat jar, takes its whole output.
    Callable<File> destination = export.destination::get;
    sourceSet.getOutput().dir(Map.of("builtBy", export), destination);
  }

  /** Lenient, because PATH is tried when no repository has the artifact. */
  private static FileCollection binaryArtifact(Project project) {
    Configuration binary = project.getConfigurations().create("gradusBinary");
    binary.setDescription("The Gradus binary for this platform.");
    binary.setCanBeConsumed(false);
    Platform.classifier()
        .map(GradusCheck::binaryCoordinates)
        .ifPresent(coordinates -> project.getDependencies().add(binary.getName(), coordinates));
    return binary.getIncoming().artifactView(view -> view.lenient(true)).getFiles();
  }

  private static FileCollection jars(Project project, SourceSet sourceSet) {
    return jars(project.getConfigurations().getByName(sourceSet.getCompileClasspathConfigurationName()));
  }

  /** Gradle compiles against other projects' class folders. Asking for their jars has them checked first. */
  private static FileCollection jars(Configuration classpath) {
    return classpath
        .getIncoming()
        .artifactView(view -> view.attributes(wanted -> wanted.attribute(ARTIFACT_TYPE, "jar")))
        .getFiles();
  }

  private static List<FileCollection> jarsOfConfigurations(List<Object> classpath) {
    return classpath.stream()
        .filter(Configuration.class::isInstance)
        .map(configuration -> jars((Configuration) configuration))
        .collect(Collectors.toList());
  }

  private static FileCollection javaFiles(FileCollection roots) {
    return roots.getAsFileTree().matching(new PatternSet().include("**/*.java"));
  }

  private static Object generatedSources(Project project, JavaCompile compile) {
    return CompilerSettings.generatedSources(compile)
        .<Object>map(folder -> project.fileTree(Map.of("dir", folder, "include", "**/*.java")))
        .orElse(List.of());
  }

  private static List<String> otherCompileTasks(Project project) {
    List<String> names = new ArrayList<>(project.getTasks().withType(JavaCompile.class).getNames());
    sourceSets(project).forEach(sourceSet -> names.remove(sourceSet.getCompileJavaTaskName()));
    return names;
  }

  private static List<FileCollection> jointlyCompiled(Project project) {
    return sourceSets(project).stream()
        .map(sourceSet -> sourceSet.getAllJava().minus(sourceSet.getJava()))
        .collect(Collectors.toList());
  }

  /** An extension in Gradle 8, and a convention in 4.4. */
  private static SourceSetContainer sourceSets(Project project) {
    Object extension = project.getExtensions().findByName("sourceSets");
    return (SourceSetContainer) (extension == null ? project.property("sourceSets") : extension);
  }

  private static JavaCompile compileTask(Project project, SourceSet sourceSet) {
    return (JavaCompile) project.getTasks().getByName(sourceSet.getCompileJavaTaskName());
  }

  private static String taskName(SourceSet sourceSet) {
    return sourceSet.getName().equals(SourceSet.MAIN_SOURCE_SET_NAME)
        ? "gradusMain"
        : sourceSet.getTaskName("gradus", null);
  }

  private static File folder(Project project, String sourceSet, String name) {
    return new File(buildFolder(project), String.join("/", Libraries.FOLDER, sourceSet, name));
  }

  private static File buildFolder(Project project) {
    return project.getLayout().getBuildDirectory().get().getAsFile();
  }

  /** Files that are looked up once the build script has had its say. */
  private static ConfigurableFileCollection later(Project project, Callable<Object> files) {
    return project.files(files);
  }
}
