package gradus.plugin;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the binary's commands. Each gives false if it logged findings that fail the build. */
public final class Gradus {
  /** Where signatures lie in a jar or a folder of classes. */
  public static final String EXPORT_FOLDER = "META-INF/gradus";

  private static final int PASSED = 0;
  private static final int FAILED = 1;

  private final Binary binary;
  private final Path workFolder;
  private final BuildLog log;

  public Gradus(Binary binary, Path workFolder, BuildLog log) {
    this.binary = binary;
    this.workFolder = workFolder;
    this.log = log;
  }

  /** Checks the sources, and writes their signatures under `export` if there are no errors. */
  public boolean check(Sources sources, CheckSettings settings, Path export)
      throws GradusException, IOException, InterruptedException {
    Arguments arguments = new Arguments();
    settings.addTo(arguments);
    // A module may exclude all its files, to export its grades unchecked.
    arguments.add("--allow-empty");
    arguments.option("--export", export.toFile());
    return run("check", arguments, sources);
  }

  /** Writes Java that keeps the grades as annotations, so that its class files show them. */
  public boolean erase(Sources sources, Path output)
      throws GradusException, IOException, InterruptedException {
    Arguments arguments = new Arguments();
    arguments.add("--keep-grades");
    // The check, which sees all the sources, reports these.
    arguments.option("--unmatched-grades", "ignore");
    arguments.option("--output", output.toFile());
    // What `gradus.toml` excludes from checking must still be built. No source is a hidden file.
    arguments.option("--exclude", ".*.java");
    boolean passed = run("erase", arguments, sources);
    for (Path file : Folders.files(output)) {
      Files.writeString(file, asAscii(Files.readString(file)));
    }
    return passed;
  }

  /** The binary writes UTF-8, but javac reads generated sources in the project's encoding. */
  private static String asAscii(String java) {
    StringBuilder ascii = new StringBuilder();
    for (char letter : java.toCharArray()) {
      ascii.append(letter < 128 ? String.valueOf(letter) : String.format("\\u%04x", (int) letter));
    }
    return ascii.toString();
  }

  private boolean run(String command, Arguments arguments, Sources sources)
      throws GradusException, IOException, InterruptedException {
    Path file = workFolder.resolve(command + ".args").toAbsolutePath();
    sources.addTo(arguments);
    arguments.write(file);
    Outcome outcome = Outcome.of(sources.projectFolder, binary.file.getPath(), command, "@" + file);
    if (outcome.status != PASSED && outcome.status != FAILED) {
      throw new GradusException(
          String.format(
              "`gradus %s @%s` exited with status %d:%n%s",
              command, file, outcome.status, outcome.output));
    }
    log.write(outcome.output);
    return outcome.status == PASSED;
  }
}
