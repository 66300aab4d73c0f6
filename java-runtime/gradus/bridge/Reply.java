package gradus.bridge;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Writes a message in the form that {@link Request} reads. Its first part is the outcome. */
final class Reply {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private Reply() {}

  static Reply ok() {
    return new Reply().add("ok");
  }

  /** The user's code misbehaved, but ended. */
  static Reply failed(String cause) {
    return new Reply().add("failed").add(cause);
  }

  /** The user's code used up time or memory, so that trying again would be costly. */
  static Reply exhausted(String cause) {
    return new Reply().add("exhausted").add(cause);
  }

  /** A class is not of the shape that its role needs. */
  static Reply refused(String cause) {
    return new Reply().add("refused").add(cause);
  }

  Reply add(byte[] part) {
    out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(part.length).array());
    out.writeBytes(part);
    return this;
  }

  Reply add(String part) {
    return add(part.getBytes(StandardCharsets.UTF_8));
  }

  Reply add(long part) {
    return add(Long.toString(part));
  }

  byte[] toBytes() {
    return out.toByteArray();
  }
}
