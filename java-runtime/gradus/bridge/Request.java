package gradus.bridge;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Reads a message: byte strings, each after its length. Numbers travel as decimal text. */
final class Request {
  private final ByteBuffer buffer;

  Request(byte[] message) {
    buffer = ByteBuffer.wrap(message);
  }

  boolean hasMore() {
    return buffer.hasRemaining();
  }

  byte[] bytes() {
    byte[] part = new byte[buffer.getInt()];
    buffer.get(part);
    return part;
  }

  String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  int number() {
    return Integer.parseInt(text());
  }

  List<String> rest() {
    List<String> parts = new ArrayList<>();
    while (hasMore()) {
      parts.add(text());
    }
    return parts;
  }
}
