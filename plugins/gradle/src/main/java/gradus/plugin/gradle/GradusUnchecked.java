package gradus.plugin.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Task;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Provider;
import org.gradle.api.specs.Spec;
import org.gradle.api.tasks.TaskAction;

/** Speaks of the Java code that no check sees, so that a passing build does not seem to vouch for it. */
public class GradusUnchecked extends DefaultTask {
  private static final String ADVICE = " Name what to check: `gradus { sources = [...]; classpath = [...] }`.";

  String projectName;
  Provider<ResolvedSettings> settings;
  Provider<Boolean> hasSourceSets;
  /** The compile tasks that belong to no source set. */
  Provider<List<String>> otherCompileTasks;
  /** Java files that the Groovy or Scala compiler is given. */
  FileCollection jointlyCompiled;

  FileCollection javaUnderSrc;
  FileCollection namedRoots;
  FileCollection namedJava;

  /** Not a lambda, which the configuration cache may be unable to store. */
  static final class HasNews implements Spec<Task> {
    @Override
    public boolean isSatisfiedBy(Task task) {
      GradusUnchecked unchecked = (GradusUnchecked) task;
      return !unchecked.settings.get().skip && (unchecked.failure() != null || !unchecked.warnings().isEmpty());
    }
  }

  @TaskAction
  public void report() {
    String failure = failure();
    if (failure != null) {
      throw new GradleException(failure);
    }
    warnings().forEach(warning -> getLogger().warn("warning: {}", warning));
  }

  /** Null unless the project has code, or names some, and none of it is checked. */
  private String failure() {
    if (settings.get().namesSources) {
      return namedJava.isEmpty() ? "The `sources` that " + projectName + " names for Gradus hold no .java file." : null;
    }
    boolean missesAll = !hasSourceSets.get() && !(javaUnderSrc.isEmpty() && otherCompileTasks.get().isEmpty());
    return missesAll ? checkedNothing() + ADVICE + " Or set `gradus.skip`." : null;
  }

  private List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (settings.get().namesSources) {
      for (File root : namedRoots) {
        if (!root.exists()) {
          warnings.add("`" + root + "`, named in Gradus's `sources`, does not exist.");
        }
      }
    } else if (!hasSourceSets.get()) {
      warnings.add(checkedNothing());
    } else {
      for (String task : otherCompileTasks.get()) {
        warnings.add("Gradus does not check the sources of `" + task + "`, which is in no source set." + ADVICE);
      }
    }
    for (File file : jointlyCompiled.minus(namedJava)) {
      warnings.add("Gradus does not check `" + file + "`, which no Java compile task is given." + ADVICE);
    }
    return warnings;
  }

  private String checkedNothing() {
    return "Gradus checked nothing in " + projectName + ", which has no Java source sets.";
  }
}
