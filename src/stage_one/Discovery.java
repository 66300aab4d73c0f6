import java.lang.reflect.*;
import java.util.*;

/** Builds grades from the parts of their classes. Numbers are never guessed: most would break an invariant. */
final class Gradus$Discovery {
  private static final String[] CLASSES = {/* classes */};
  private static final int ROUNDS = 3;
  private static final int MOST_PER_MAKER = 48;

  private static final List<Object> found = new ArrayList<>();
  private static int taken;

  static Object count() throws ClassNotFoundException {
    List<Executable> makers = new ArrayList<>();
    found.addAll(List.of(gradus.Nat.of(0), gradus.Nat.of(1), gradus.Nat.of(2)));
    for (String name : CLASSES) {
      Class<?> type = Class.forName(name);
      addConstants(type);
      List<Executable> declared = new ArrayList<>(List.of(type.getDeclaredConstructors()));
      for (Method method : type.getDeclaredMethods()) {
        if (Modifier.isStatic(method.getModifiers()) && gradus.Grade.class.isAssignableFrom(method.getReturnType())) {
          declared.add(method);
        }
      }
      declared.removeIf(maker -> Modifier.isPrivate(maker.getModifiers()) || maker.isSynthetic());
      declared.sort(Comparator.comparing(Executable::toString));
      makers.addAll(declared);
    }
    Map<Executable, Set<List<Object>>> tried = new HashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (Executable maker : makers) {
        Set<List<Object>> done = tried.computeIfAbsent(maker, unused -> new HashSet<>());
        for (List<Object> arguments : arguments(maker)) {
          if (done.size() < MOST_PER_MAKER && done.add(arguments)) {
            make(maker, arguments.toArray());
          }
        }
      }
    }
    return gradus.Nat.of(found.size());
  }

  static Object next() {
    return found.get(taken++);
  }

  private static void addConstants(Class<?> type) {
    for (Field field : type.getDeclaredFields()) {
      try {
        if (Modifier.isStatic(field.getModifiers()) && field.trySetAccessible()) {
          add(field.get(null));
        }
      } catch (IllegalAccessException hidden) {
        continue;
      }
    }
  }

  private static void make(Executable maker, Object[] arguments) {
    try {
      maker.setAccessible(true);
      add(maker instanceof Method method ? method.invoke(null, arguments) : ((Constructor<?>) maker).newInstance(arguments));
    } catch (ReflectiveOperationException | RuntimeException refused) {
      // The class is abstract or an enum, or these parts make no grade.
    }
  }

  private static void add(Object value) {
    if (value instanceof gradus.Grade && !found.contains(value)) {
      found.add(value);
    }
  }

  private static List<List<Object>> arguments(Executable maker) {
    List<List<Object>> lists = List.of(List.of());
    for (Type parameter : maker.getGenericParameterTypes()) {
      List<List<Object>> longer = new ArrayList<>();
      for (Object value : values(parameter)) {
        for (List<Object> list : lists) {
          if (longer.size() < MOST_PER_MAKER) {
            longer.add(new ArrayList<>(list));
            longer.get(longer.size() - 1).add(value);
          }
        }
      }
      lists = longer;
    }
    return lists;
  }

  private static List<Object> values(Type type) {
    List<Object> values = new ArrayList<>();
    if (type instanceof ParameterizedType generic && generic.getRawType() == Optional.class) {
      values.add(Optional.empty());
      values(generic.getActualTypeArguments()[0]).forEach(value -> values.add(Optional.of(value)));
    } else if (type instanceof ParameterizedType generic && generic.getRawType() == Set.class) {
      values.add(Set.of());
      values(generic.getActualTypeArguments()[0]).forEach(value -> values.add(Set.of(value)));
    } else if (type == boolean.class) {
      values.addAll(List.of(false, true));
    } else if (type instanceof Class<?> plain && plain.isEnum()) {
      values.addAll(List.of(plain.getEnumConstants()));
    } else if (type instanceof Class<?> plain && gradus.Grade.class.isAssignableFrom(plain)) {
      found.stream().filter(plain::isInstance).forEach(values::add);
    }
    return values;
  }
}
