package gradus.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;

/** A Gradus binary that is known to run and to have the plugin's version. */
public final class Binary {
  private static final String ADVICE =
      " Run `make install` in a checkout of Gradus "
          + Release.VERSION
          + ", or name that version's binary in the plugin's `executable` setting"
          + " (the property `gradus.executable`).";

  final File file;

  /** The build's own repositories. */
  public interface Repositories {
    /** Gives the binary's artifact, or throws to say why there is none. */
    File resolve(String classifier) throws GradusException;
  }

  private Binary(File file) {
    this.file = file.getAbsoluteFile();
  }

  /** Takes `explicit` unless it is null, else the artifact for this platform, else `PATH`. */
  public static Binary find(File explicit, Repositories repositories, Path workFolder)
      throws GradusException, IOException, InterruptedException {
    if (explicit != null) {
      return verified(explicit, "named by the `executable` setting");
    }
    File artifact;
    try {
      artifact = repositories.resolve(Platform.classifier().orElseThrow(Binary::unknownPlatform));
    } catch (GradusException absent) {
      String problem = "Cannot find the Gradus binary: it is not on PATH, and " + absent.getMessage();
      return verified(
          onPath().orElseThrow(() -> new GradusException(problem + "." + ADVICE)), "found on PATH");
    }
    return verified(runnable(artifact, workFolder), "from the build's repositories");
  }

  public static Optional<File> onPath() {
    return Arrays.stream(Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> new File(folder, Platform.executableName()))
        .filter(file -> file.isFile() && file.canExecute())
        .findFirst();
  }

  private static GradusException unknownPlatform() {
    return new GradusException("there is no artifact for the platform " + Platform.description());
  }

  /** Repositories keep no permissions, and a shared one may be read-only. */
  private static File runnable(File artifact, Path workFolder) throws IOException {
    if (artifact.canExecute() || artifact.setExecutable(true) && artifact.canExecute()) {
      return artifact;
    }
    Path copy = Files.createDirectories(workFolder).resolve(Platform.executableName());
    Files.copy(artifact.toPath(), copy, StandardCopyOption.REPLACE_EXISTING);
    copy.toFile().setExecutable(true);
    return copy.toFile();
  }

  private static Binary verified(File file, String origin)
      throws GradusException, InterruptedException {
    Binary binary = new Binary(file);
    String subject = "`" + binary.file + "`, " + origin + ", ";
    if (!binary.file.isFile()) {
      throw new GradusException(subject + "is not a file." + ADVICE);
    }
    String answer;
    try {
      answer = Outcome.of(null, binary.file.getPath(), "--version").output;
    } catch (IOException error) {
      throw new GradusException(subject + "cannot be run: " + error.getMessage() + "." + ADVICE);
    }
    if (!answer.equals("gradus " + Release.VERSION)) {
      String found = answer.lines().findFirst().orElse("");
      throw new GradusException(
          String.format(
              "%sanswers `--version` with `%s`, but this plugin needs `gradus %s`.%s",
              subject, found, Release.VERSION, ADVICE));
    }
    return binary;
  }
}
