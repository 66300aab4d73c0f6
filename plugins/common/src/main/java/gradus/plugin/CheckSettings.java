package gradus.plugin;

import java.io.File;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** What the user asks of a check. Whatever is null or empty is left to `gradus.toml`. */
public final class CheckSettings {
  /** The other formats are for programs, and a build's log would garble them. */
  private static final List<String> FORMATS = List.of("human", "concise");

  public Boolean strict;
  public Boolean failOnWarning;
  public Boolean infer;
  public File baseline;
  public Collection<String> grades = List.of();
  public String unmatchedGrades;
  /** False for tests and the like, in which patterns that are meant for the main sources match nothing. */
  public boolean isMain = true;

  public String format = "human";
  public Collection<File> stubs = List.of();
  public Collection<String> excludes = List.of();

  void addTo(Arguments arguments) throws GradusException {
    if (!FORMATS.contains(Objects.toString(format))) {
      throw new GradusException(
          "The `format` setting must be `human` or `concise`, not `" + format + "`.");
    }
    arguments.option("--format", format);
    arguments.option("--strict", strict);
    arguments.option("--deny-warnings", failOnWarning);
    arguments.option("--infer", infer);
    arguments.option("--baseline", baseline);
    arguments.options("--grade", grades);
    arguments.option("--unmatched-grades", isMain ? unmatchedGrades : "ignore");
    arguments.options("--stubs", stubs);
    arguments.options("--exclude", excludes);
  }
}
