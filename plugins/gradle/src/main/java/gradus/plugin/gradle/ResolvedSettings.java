package gradus.plugin.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.gradle.api.InvalidUserDataException;
import org.gradle.api.Project;

/** The `gradus` block under the project's properties, as values that a task may keep. */
final class ResolvedSettings {
  final boolean skip;
  final Boolean failOnWarning;
  final Boolean strict;
  final Boolean infer;
  final File baseline;
  final List<String> grades = new ArrayList<>();
  final String unmatchedGrades;
  final String format;
  final List<String> excludes = new ArrayList<>();
  final File executable;
  final boolean namesSources;

  ResolvedSettings(Project project, GradusExtension block) {
    ProjectProperties properties = new ProjectProperties(project);
    skip = flag(properties, "gradus.skip", block.getSkip());
    failOnWarning = flag(properties, "gradus.failOnWarning", block.getFailOnWarning());
    strict = flag(properties, "gradus.strict", block.getStrict());
    format = String.valueOf(property(properties, "gradus.format", block.getFormat()));
    // Groovy lets interpolated strings, which are no Strings, into the list.
    for (Object glob : block.getExcludes()) {
      excludes.add(String.valueOf(glob));
    }
    for (Object grade : block.getGrades()) {
      grades.add(String.valueOf(grade));
    }
    unmatchedGrades =
        Objects.toString(property(properties, "gradus.unmatchedGrades", block.getUnmatchedGrades()), null);
    infer = flag(properties, "gradus.infer", block.getInfer());
    Object recorded = property(properties, "gradus.baseline", block.getBaseline());
    baseline = recorded == null ? null : project.file(recorded);
    Object path = property(properties, "gradus.executable", block.getExecutable());
    executable = path == null ? null : project.file(path);
    namesSources = !block.getSources().isEmpty();
  }

  private static Object property(ProjectProperties properties, String name, Object otherwise) {
    Object value = properties.find(name);
    return value == null ? otherwise : value;
  }

  private static Boolean flag(ProjectProperties properties, String name, Boolean otherwise) {
    Object value = property(properties, name, otherwise);
    if (value == null) {
      return null;
    }
    if (!List.of("", "true", "false").contains(value.toString())) {
      throw new InvalidUserDataException(
          "The property `" + name + "` must be true or false, not `" + value + "`.");
    }
    return !value.toString().equals("false");
  }
}
