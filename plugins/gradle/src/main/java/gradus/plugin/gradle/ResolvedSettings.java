package gradus.plugin.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.InvalidUserDataException;
import org.gradle.api.Project;

/** The `gradus` block under the project's properties, as values that a task may keep. */
final class ResolvedSettings {
  final boolean skip;
  final Boolean failOnWarning;
  final Boolean strict;
  final String format;
  final List<String> excludes = new ArrayList<>();
  final File executable;

  ResolvedSettings(Project project, GradusExtension block) {
    skip = flag(project, "gradus.skip", block.getSkip());
    failOnWarning = flag(project, "gradus.failOnWarning", block.getFailOnWarning());
    strict = flag(project, "gradus.strict", block.getStrict());
    format = String.valueOf(property(project, "gradus.format", block.getFormat()));
    // Groovy lets interpolated strings, which are no Strings, into the list.
    for (Object glob : block.getExcludes()) {
      excludes.add(String.valueOf(glob));
    }
    Object path = property(project, "gradus.executable", block.getExecutable());
    executable = path == null ? null : project.file(path);
  }

  private static Object property(Project project, String name, Object otherwise) {
    Object value = project.findProperty(name);
    return value == null ? otherwise : value;
  }

  private static Boolean flag(Project project, String name, Boolean otherwise) {
    Object value = property(project, name, otherwise);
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
