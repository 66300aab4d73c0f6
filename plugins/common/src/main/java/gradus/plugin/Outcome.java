package gradus.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** How a process ended, and all that it printed. */
final class Outcome {
  final int status;
  final String output;

  private Outcome(int status, String output) {
    this.status = status;
    this.output = output;
  }

  static Outcome of(File folder, String... command) throws IOException, InterruptedException {
    // Reading a pipe cannot be interrupted, so a cancelled build would leave the process running.
    Path output = Files.createTempFile("gradus", ".log");
    try {
      ProcessBuilder builder = new ProcessBuilder(command).directory(folder);
      builder.environment().remove("CLICOLOR_FORCE");
      Process process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
      try {
        process.getOutputStream().close();
        int status = process.waitFor();
        return new Outcome(status, new String(Files.readAllBytes(output), UTF_8).stripTrailing());
      } finally {
        process.destroyForcibly();
      }
    } finally {
      output.toFile().delete();
    }
  }
}
