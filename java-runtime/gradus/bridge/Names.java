package gradus.bridge;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.StringJoiner;

/** Names grades in the user's own terms, the same way on every run. */
final class Names {
  private static final int MAX_DEPTH = 4;
  private static final int MAX_LENGTH = 120;

  private Names() {}

  static String of(Object grade) {
    String name = of(grade, 0);
    return name.length() > MAX_LENGTH ? name.substring(0, MAX_LENGTH) + "..." : name;
  }

  private static String of(Object value, int depth) {
    if (value instanceof Enum<?> constant) {
      return depth == 0 ? constant.getDeclaringClass().getSimpleName() + "." + constant.name() : constant.name();
    }
    if (value == null || depth > MAX_DEPTH) {
      return value == null ? "null" : "...";
    }
    try {
      // `Object.toString` holds an address, which differs between runs.
      if (value.getClass().getMethod("toString").getDeclaringClass() != Object.class) {
        return String.valueOf(value.toString());
      }
      return byFields(value, depth);
    } catch (ReflectiveOperationException | RuntimeException | StackOverflowError unnamed) {
      return value.getClass().getSimpleName();
    }
  }

  private static String byFields(Object value, int depth) throws IllegalAccessException {
    Class<?> type = value.getClass();
    String name = (type.isAnonymousClass() ? type.getSuperclass() : type).getSimpleName();
    StringJoiner fields = new StringJoiner(", ", name + "(", ")").setEmptyValue(name);
    for (; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers()) && !field.isSynthetic() && field.trySetAccessible()) {
          fields.add(of(field.get(value), depth + 1));
        }
      }
    }
    return fields.toString();
  }
}
