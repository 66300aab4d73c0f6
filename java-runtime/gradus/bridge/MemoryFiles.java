package gradus.bridge;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;

/** Shows javac the embedded runtime ahead of the classpath, and keeps its output in memory. */
final class MemoryFiles extends ForwardingJavaFileManager<JavaFileManager> {
  private final Map<String, byte[]> runtime;
  private final List<ClassBytes> output = new ArrayList<>();

  MemoryFiles(JavaFileManager disk, Map<String, byte[]> runtime) {
    super(disk);
    this.runtime = runtime;
  }

  void addOutputTo(Reply reply) {
    for (ClassBytes compiled : output) {
      reply.add(compiled.className).add(compiled.bytes.toByteArray());
    }
  }

  @Override
  public Iterable<JavaFileObject> list(
      Location location, String packageName, Set<JavaFileObject.Kind> kinds, boolean recurse)
      throws IOException {
    Iterable<JavaFileObject> onDisk = super.list(location, packageName, kinds, recurse);
    if (location != StandardLocation.CLASS_PATH || !packageName.startsWith("gradus")) {
      return onDisk;
    }
    List<JavaFileObject> files = new ArrayList<>();
    for (Map.Entry<String, byte[]> embedded : runtime.entrySet()) {
      String name = embedded.getKey();
      if (name.substring(0, name.lastIndexOf('.')).equals(packageName)) {
        ClassBytes file = new ClassBytes(name);
        file.bytes.writeBytes(embedded.getValue());
        files.add(file);
      }
    }
    for (JavaFileObject file : onDisk) {
      files.add(file);
    }
    return files;
  }

  @Override
  public String inferBinaryName(Location location, JavaFileObject file) {
    return file instanceof ClassBytes held ? held.className : super.inferBinaryName(location, file);
  }

  @Override
  public JavaFileObject getJavaFileForOutput(
      Location location, String className, JavaFileObject.Kind kind, FileObject sibling) {
    ClassBytes file = new ClassBytes(className);
    output.add(file);
    return file;
  }

  private static final class ClassBytes extends SimpleJavaFileObject {
    final String className;
    final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    ClassBytes(String className) {
      super(URI.create("memory:///Compiled.class"), Kind.CLASS);
      this.className = className;
    }

    @Override
    public InputStream openInputStream() {
      return new ByteArrayInputStream(bytes.toByteArray());
    }

    @Override
    public OutputStream openOutputStream() {
      return bytes;
    }
  }
}
