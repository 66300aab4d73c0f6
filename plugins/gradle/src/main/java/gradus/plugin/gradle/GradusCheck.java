package gradus.plugin.gradle;

import static java.nio.charset.StandardCharsets.UTF_8;

import gradus.plugin.Binary;
import gradus.plugin.BuildLog;
import gradus.plugin.CheckSettings;
import gradus.plugin.Folders;
import gradus.plugin.Gradus;
import gradus.plugin.GradusException;
import gradus.plugin.LanguageLevel;
import gradus.plugin.Release;
import gradus.plugin.Sources;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Task;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Provider;
import org.gradle.api.specs.Spec;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Optional;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.SkipWhenEmpty;
import org.gradle.api.tasks.TaskAction;

/**
 * Checks one source set, or the named sources. The configuration cache stores its fields, so they
 * are only values, providers and file collections; the getters declare them as inputs.
 */
@CacheableTask
public class GradusCheck extends DefaultTask {
  File projectFolder;
  boolean isMain = true;
  Provider<ResolvedSettings> settings;
  FileCollection sources;
  /** The one folder that the sources are compiled to, or none for named sources. */
  FileCollection classes;

  FileCollection jars;
  FileCollection classpath;
  FileCollection stubs;
  Provider<String> encoding;
  Provider<File> javaHome;
  Provider<LanguageLevel> level;
  FileCollection binaryArtifact;
  Provider<File> buildFolder;
  Provider<File> result;

  /** Honours `skip`. Not a lambda, which the configuration cache may be unable to store. */
  static final class IsWanted implements Spec<Task> {
    @Override
    public boolean isSatisfiedBy(Task task) {
      return !((GradusCheck) task).settings.get().skip;
    }
  }

  /** Stubs or a baseline that only `gradus.toml` names are no declared input, so no old result may be reused. */
  static final class KnowsItsInputs implements Spec<Task> {
    private static final Pattern STUBS_KEY = Pattern.compile("(?m)^[^#\\w]*stubs\\W*=");
    private static final Pattern BASELINE_KEY = Pattern.compile("(?m)^[^#\\w]*baseline\\W*=");

    @Override
    public boolean isSatisfiedBy(Task task) {
      GradusCheck check = (GradusCheck) task;
      String stored = check.getStoredSettings();
      return (!check.stubs.isEmpty() || !STUBS_KEY.matcher(stored).find())
          && (check.settings.get().baseline != null || !BASELINE_KEY.matcher(stored).find());
    }
  }

  @TaskAction
  public void check() throws IOException, InterruptedException {
    Path output = getResult().toPath();
    Folders.mirror(output);
    if (sources.isEmpty()) {
      return;
    }
    Path workFolder = getTemporaryDir().toPath();
    CheckSettings asked = new CheckSettings();
    asked.strict = getStrict();
    asked.failOnWarning = getFailOnWarning();
    asked.infer = getInfer();
    asked.baseline = settings.get().baseline;
    asked.grades = getGrades();
    asked.unmatchedGrades = getUnmatchedGrades();
    asked.isMain = isMain;
    asked.format = getFormat();
    asked.stubs = stubs.getFiles();
    asked.excludes = getExcludes();
    List<File> libraries = new ArrayList<>(classes.getFiles());
    libraries.addAll(libraries().joined(workFolder.resolve("libraries")));
    Sources checked =
        new Sources(projectFolder, sources.getFiles(), libraries, getEncoding(), javaHome.get(), level.get());
    BuildLog log = new BuildLog(getLogger()::info, getLogger()::warn, getLogger()::error);
    try {
      Binary binary = Binary.find(settings.get().executable, this::resolvedBinary, workFolder);
      if (!new Gradus(binary, workFolder, log).check(checked, asked, output)) {
        throw new GradleException("Gradus found problems: see the messages above.");
      }
    } catch (GradusException error) {
      throw new GradleException(error.getMessage());
    }
    for (File folder : classes) {
      ClassesDigest.record(folder.toPath(), output);
    }
  }

  @InputFiles
  @SkipWhenEmpty
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getSources() {
    return sources;
  }

  /** An excluded path may lie above the source root, where the sources' own fingerprint ends. */
  @Input
  public List<String> getSourcePaths() {
    return relativePaths(sources.getFiles());
  }

  private List<String> relativePaths(Collection<File> files) {
    Path project = projectFolder.toPath();
    return files.stream()
        .map(File::toPath)
        .map(file -> file.startsWith(project) ? project.relativize(file) : file)
        .map(file -> file.toString().replace(File.separatorChar, '/'))
        .sorted()
        .collect(Collectors.toList());
  }

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getClasses() {
    return classes;
  }

  /** Not a compile classpath: the bodies of grade classes run, and signatures are resources. */
  @Classpath
  public FileCollection getClasspath() {
    return classpath;
  }

  @Classpath
  public FileCollection getJars() {
    return jars;
  }

  /** Their text and not their files, which are not known until the dependencies are built. */
  @Input
  public List<String> getSignaturesOfFolders() throws IOException {
    return libraries().signatures().stream().map(file -> read(file.toFile())).collect(Collectors.toList());
  }

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getStubs() {
    return stubs;
  }

  @Input
  public String getStoredSettings() {
    return Sources.settingsFile(projectFolder).map(GradusCheck::read).orElse("");
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public FileCollection getBinaryArtifact() {
    return binaryArtifact;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public List<File> getLocalBinary() {
    File explicit = settings.get().executable;
    return explicit == null ? Binary.onPath().map(List::of).orElse(List.of()) : List.of(explicit);
  }

  /** The version and not the path, so that machines can share results. */
  @Input
  public String getJavaVersion() {
    File release = new File(javaHome.get(), "release");
    String description = release.isFile() ? read(release) : "";
    return description.lines().filter(line -> line.startsWith("JAVA_VERSION=")).findFirst().orElse("");
  }

  @Input
  public String getLanguageLevel() {
    return level.get().toString();
  }

  @Input
  @Optional
  public String getEncoding() {
    return encoding.getOrNull();
  }

  @Input
  @Optional
  public Boolean getStrict() {
    return settings.get().strict;
  }

  @Input
  @Optional
  public Boolean getFailOnWarning() {
    return settings.get().failOnWarning;
  }

  @Input
  @Optional
  public Boolean getInfer() {
    return settings.get().infer;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public List<File> getBaseline() {
    File baseline = settings.get().baseline;
    return baseline == null ? List.of() : List.of(baseline);
  }

  /** The baseline names files from its own folder. */
  @Input
  public List<String> getBaselinePath() {
    return relativePaths(getBaseline());
  }

  @Input
  public List<String> getGrades() {
    return settings.get().grades;
  }

  @Input
  @Optional
  public String getUnmatchedGrades() {
    return settings.get().unmatchedGrades;
  }

  @Input
  public String getFormat() {
    return settings.get().format;
  }

  @Input
  public List<String> getExcludes() {
    return settings.get().excludes;
  }

  @OutputDirectory
  public File getResult() {
    return result.get();
  }

  static String binaryCoordinates(String classifier) {
    return String.join(":", Release.GROUP, Release.ARTIFACT, Release.VERSION, classifier)
        + ("@" + Release.EXTENSION);
  }

  private File resolvedBinary(String classifier) throws GradusException {
    if (binaryArtifact.isEmpty()) {
      throw new GradusException(
          binaryCoordinates(classifier) + " cannot be resolved from the project's repositories");
    }
    return binaryArtifact.getSingleFile();
  }

  private Libraries libraries() {
    return new Libraries(jars.getFiles(), classpath.getFiles(), buildFolder.get());
  }

  private static String read(File file) {
    try {
      return new String(Files.readAllBytes(file.toPath()), UTF_8);
    } catch (IOException error) {
      throw new UncheckedIOException("Cannot read `" + file + "`", error);
    }
  }
}
