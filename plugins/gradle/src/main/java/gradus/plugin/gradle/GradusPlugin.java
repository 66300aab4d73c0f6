package gradus.plugin.gradle;

import gradus.plugin.Platform;
import java.io.File;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.JavaCompile;

/** Gives each source set a task that checks it, and one that packages its graded signatures. */
public class GradusPlugin implements Plugin<Project> {
  private static final Attribute<String> ARTIFACT_TYPE = Attribute.of("artifactType", String.class);

  @Override
  public void apply(Project project) {
    project.getPluginManager().apply("java-base");
    GradusExtension block = project.getExtensions().create("gradus", GradusExtension.class);
    FileCollection binary = binaryArtifact(project);
    sourceSets(project).all(sourceSet -> addExport(project, sourceSet, addCheck(project, sourceSet, block, binary)));
  }

  private static GradusCheck addCheck(
      Project project, SourceSet sourceSet, GradusExtension block, FileCollection binary) {
    JavaCompile compile = compileTask(project, sourceSet);
    GradusCheck check = project.getTasks().create(taskName(sourceSet), GradusCheck.class);
    check.setGroup("verification");
    check.setDescription("Checks the grades in the " + sourceSet.getName() + " Java sources.");
    check.dependsOn(compile);
    check.projectFolder = project.getProjectDir();
    check.settings = project.provider(() -> new ResolvedSettings(project, block));
    check.sources = later(project, () -> List.of(compile.getSource(), generatedSources(project, compile)));
    check.classes = project.provider(() -> CompilerSettings.classes(compile));
    check.classpath = later(project, () -> List.of(jars(project, sourceSet), compile.getClasspath()));
    check.stubs = later(project, block::getStubs);
    check.encoding = project.provider(() -> compile.getOptions().getEncoding());
    check.javaHome = project.provider(() -> CompilerSettings.javaHome(compile));
    check.binaryArtifact = later(project, () -> check.settings.get().executable == null ? binary : List.of());
    check.exportsOfClasses = project.provider(() -> exportsOfClasses(project));
    check.result = project.provider(() -> folder(project, sourceSet, "checked"));
    check.onlyIf(new GradusCheck.IsWanted());
    check.getOutputs().upToDateWhen(new GradusCheck.KnowsItsStubs());
    check.getOutputs().cacheIf(new GradusCheck.KnowsItsStubs());
    project.getTasks().getByName("check").dependsOn(check);
    return check;
  }

  private static void addExport(Project project, SourceSet sourceSet, GradusCheck check) {
    GradusExport export = project.getTasks().create(taskName(sourceSet) + "Export", GradusExport.class);
    export.setDescription("Adds the graded signatures to the " + sourceSet.getName() + " output.");
    export.dependsOn(check, compileTask(project, sourceSet));
    export.checkResult = later(project, check.result::get);
    export.classes = later(project, check.classes::get);
    export.destination = project.provider(() -> folder(project, sourceSet, "export"));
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

  /** Gradle compiles against other projects' class folders, but only their jars hold signatures. */
  private static FileCollection jars(Project project, SourceSet sourceSet) {
    return project
        .getConfigurations()
        .getByName(sourceSet.getCompileClasspathConfigurationName())
        .getIncoming()
        .artifactView(view -> view.attributes(wanted -> wanted.attribute(ARTIFACT_TYPE, "jar")))
        .getFiles();
  }

  private static Object generatedSources(Project project, JavaCompile compile) {
    return CompilerSettings.generatedSources(compile)
        .<Object>map(folder -> project.fileTree(Map.of("dir", folder, "include", "**/*.java")))
        .orElse(List.of());
  }

  private static Map<File, File> exportsOfClasses(Project project) {
    Map<File, File> exports = new HashMap<>();
    for (SourceSet sourceSet : sourceSets(project)) {
      File classes = CompilerSettings.classes(compileTask(project, sourceSet));
      exports.put(classes, folder(project, sourceSet, "export"));
    }
    return exports;
  }

  /** A convention in Gradle 4.4 and an extension in 9, but a property in both. */
  private static SourceSetContainer sourceSets(Project project) {
    return (SourceSetContainer) project.property("sourceSets");
  }

  private static JavaCompile compileTask(Project project, SourceSet sourceSet) {
    return (JavaCompile) project.getTasks().getByName(sourceSet.getCompileJavaTaskName());
  }

  private static String taskName(SourceSet sourceSet) {
    return sourceSet.getName().equals(SourceSet.MAIN_SOURCE_SET_NAME)
        ? "gradusMain"
        : sourceSet.getTaskName("gradus", null);
  }

  private static File folder(Project project, SourceSet sourceSet, String name) {
    File build = project.getLayout().getBuildDirectory().get().getAsFile();
    return new File(build, "gradus/" + sourceSet.getName() + "/" + name);
  }

  /** Files that are looked up once the build script has had its say. */
  private static ConfigurableFileCollection later(Project project, Callable<Object> files) {
    return project.files(files);
  }
}
