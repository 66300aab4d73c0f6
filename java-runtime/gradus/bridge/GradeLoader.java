package gradus.bridge;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Loads one run's grade code: classes compiled from its sources first, then its classpath. */
final class GradeLoader extends URLClassLoader {
  static {
    // An abandoned thread may hold the lock of the class it was loading, but no other.
    registerAsParallelCapable();
  }

  private final Map<String, byte[]> compiled = new ConcurrentHashMap<>();
  private final int release;
  private List<String> unopened;

  GradeLoader(int release, List<String> classpath) {
    super(new URL[0], GradeLoader.class.getClassLoader());
    this.release = release;
    unopened = classpath;
  }

  void add(String name, byte[] bytes) {
    compiled.put(name, bytes);
  }

  @Override
  public URL[] getURLs() {
    openClasspath();
    return super.getURLs();
  }

  @Override
  public URL findResource(String name) {
    openClasspath();
    return super.findResource(name);
  }

  @Override
  public Enumeration<URL> findResources(String name) throws IOException {
    openClasspath();
    return super.findResources(name);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = compiled.get(name);
    if (bytes == null) {
      try {
        bytes = ofRelease(name.replace('.', '/') + ".class");
      } catch (IOException | URISyntaxException unreadable) {
        throw new ClassNotFoundException(name, unreadable);
      }
    }
    return bytes == null ? super.findClass(name) : defineClass(name, bytes, 0, bytes.length);
  }

  /** Most grade code needs nothing from the classpath, and a long one is slow to take in. */
  private synchronized void openClasspath() {
    for (String entry : unopened) {
      try {
        addURL(new File(entry).toURI().toURL());
      } catch (MalformedURLException impossible) {
        throw new UncheckedIOException(impossible);
      }
    }
    unopened = List.of();
  }

  /**
   * The class that javac reads from a multi-release jar, where the JVM would take the one for its own
   * version. Null if the class has no versions.
   */
  private byte[] ofRelease(String file) throws IOException, URISyntaxException {
    URL first = findResource(file);
    if (first == null || !first.getPath().contains("!/META-INF/versions/")) {
      return null;
    }
    for (URL candidate : Collections.list(findResources(file))) {
      if (!(candidate.openConnection() instanceof JarURLConnection connection)) {
        try (InputStream in = candidate.openStream()) {
          return in.readAllBytes();
        }
      }
      File archive = new File(connection.getJarFileURL().toURI());
      Runtime.Version version =
          archive.getName().endsWith(".jar") ? Runtime.Version.parse("" + release) : JarFile.baseVersion();
      try (JarFile jar = new JarFile(archive, false, JarFile.OPEN_READ, version)) {
        JarEntry entry = jar.getJarEntry(file);
        if (entry != null) {
          return jar.getInputStream(entry).readAllBytes();
        }
      }
    }
    return null;
  }
}
