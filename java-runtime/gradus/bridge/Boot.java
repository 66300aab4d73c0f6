package gradus.bridge;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The one class defined through JNI. It loads the rest from memory, so it names none of them. */
final class Boot extends ClassLoader {
  private static UnaryOperator<byte[]> bridge;

  private final Map<String, byte[]> classes = new HashMap<>();

  private Boot() {
    super(ClassLoader.getPlatformClassLoader());
  }

  /** Takes a message of alternating class names and class files. */
  @SuppressWarnings("unchecked")
  static byte[] start(byte[] archive) throws IOException, ReflectiveOperationException {
    Boot loader = new Boot();
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(archive));
    while (in.available() > 0) {
      String name = new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
      loader.classes.put(name.replace('/', '.'), in.readNBytes(in.readInt()));
    }
    Class<?> entry = loader.loadClass("gradus.bridge.Bridge");
    bridge = (UnaryOperator<byte[]>) entry.getConstructor(Map.class).newInstance(loader.classes);
    return new byte[0];
  }

  static byte[] call(byte[] request) {
    return bridge.apply(request);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = classes.get(name);
    if (bytes == null) {
      throw new ClassNotFoundException(name);
    }
    return defineClass(name, bytes, 0, bytes.length);
  }
}
