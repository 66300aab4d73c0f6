package gradus.plugin;

import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Hands the binary's output to the build's log, each finding at the level of its severity. */
public final class BuildLog {
  /** The first line of a finding, in the human format or the concise one. */
  private static final Pattern HEADING =
      Pattern.compile("(?:(?![ \\d]*\\|).*?:\\d+:\\d+: )??(error|warning)\\[[a-z-]+\\]: ");

  private final Consumer<String> info;
  private final Consumer<String> warning;
  private final Consumer<String> error;

  public BuildLog(Consumer<String> info, Consumer<String> warning, Consumer<String> error) {
    this.info = info;
    this.warning = warning;
    this.error = error;
  }

  void write(String output) {
    Consumer<String> level = info;
    for (String line : (Iterable<String>) output.lines()::iterator) {
      Matcher heading = HEADING.matcher(line);
      if (heading.lookingAt()) {
        level = heading.group(1).equals("error") ? error : warning;
      }
      level.accept(line);
    }
  }
}
