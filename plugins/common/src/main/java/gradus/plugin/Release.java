package gradus.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** The coordinates of the one binary that this plugin works with. */
public final class Release {
  public static final String GROUP = "gradus";
  public static final String ARTIFACT = "gradus";
  public static final String EXTENSION = "exe";
  public static final String VERSION = readVersion();

  private Release() {}

  private static String readVersion() {
    try (InputStream text = Release.class.getResourceAsStream("version.txt")) {
      return new String(text.readAllBytes(), UTF_8).trim();
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
