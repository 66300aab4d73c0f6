package gradus.bridge;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Loads one run's grade code: classes compiled from its sources first, then its classpath. */
final class GradeLoader extends URLClassLoader {
  static {
    // An abandoned thread may hold the lock of the class it was loading, but no other.
    registerAsParallelCapable();
  }

  private final Map<String, byte[]> compiled = new ConcurrentHashMap<>();

  GradeLoader(List<String> classpath) throws MalformedURLException {
    super(new URL[0], GradeLoader.class.getClassLoader());
    for (String entry : classpath) {
      addURL(new File(entry).toURI().toURL());
    }
  }

  void add(String name, byte[] bytes) {
    compiled.put(name, bytes);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = compiled.get(name);
    return bytes == null ? super.findClass(name) : defineClass(name, bytes, 0, bytes.length);
  }
}
