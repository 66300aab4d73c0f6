package gradus.plugin.gradle;

import gradus.plugin.LanguageLevel;
import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.gradle.api.GradleException;
import org.gradle.api.file.Directory;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.compile.CompileOptions;
import org.gradle.api.tasks.compile.JavaCompile;

/** The settings of a compile task that no one API gives in both Gradle 4.4 and Gradle 9. */
final class CompilerSettings {
  private CompilerSettings() {}

  static File classes(JavaCompile compile) {
    return folder(compile, "getDestinationDirectory", "getDestinationDir").orElseThrow();
  }

  static Optional<File> generatedSources(JavaCompile compile) {
    return folder(
        compile.getOptions(),
        "getGeneratedSourceOutputDirectory",
        "getAnnotationProcessorGeneratedSourcesDirectory");
  }

  static LanguageLevel languageLevel(JavaCompile compile) {
    // Groovy lets interpolated strings, which are no Strings, into the list.
    List<?> arguments = (List<?>) get(compile.getOptions(), "getAllCompilerArgs", "getCompilerArgs").orElseThrow();
    return LanguageLevel.of(
        get(compile.getOptions(), "getRelease").map(String::valueOf).orElse(null),
        get(compile, "getSourceCompatibility").map(String::valueOf).orElse(null),
        false,
        arguments.stream().map(String::valueOf).collect(Collectors.toList()));
  }

  /** The toolchain, else the JDK that javac is forked from, else Gradle's own. */
  static File javaHome(JavaCompile compile) {
    CompileOptions options = compile.getOptions();
    return get(compile, "getJavaCompiler")
        .flatMap(compiler -> get(compiler, "getMetadata"))
        .flatMap(metadata -> folder(metadata, "getInstallationPath"))
        .or(() -> options.isFork() ? folder(options.getForkOptions(), "getJavaHome") : Optional.empty())
        .orElse(new File(System.getProperty("java.home")));
  }

  private static Optional<File> folder(Object owner, String... getters) {
    return get(owner, getters)
        .map(value -> value instanceof Directory ? ((Directory) value).getAsFile() : (File) value);
  }

  /** Calls only the first getter that exists, since the later ones are deprecated beside it. */
  private static Optional<Object> get(Object owner, String... getters) {
    for (String name : getters) {
      try {
        Method getter = owner.getClass().getMethod(name);
        getter.setAccessible(true);
        Object value = getter.invoke(owner);
        return Optional.ofNullable(value instanceof Provider ? ((Provider<?>) value).getOrNull() : value);
      } catch (NoSuchMethodException absentInThisVersion) {
        continue;
      } catch (IllegalAccessException | InvocationTargetException error) {
        throw new GradleException("Gradus cannot call `" + name + "` on " + owner, error);
      }
    }
    return Optional.empty();
  }
}
