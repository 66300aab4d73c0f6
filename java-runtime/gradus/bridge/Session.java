package gradus.bridge;

import gradus.Grade;
import gradus.GradeFactory;
import gradus.GradeHom;
import gradus.Nat;
import gradus.Triv;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;

/** The grade code of one run. Kinds, homomorphisms and grades are known by their numbers. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Session {
  private final List<String> classpath;
  private final GradeLoader loader;
  private final Watchdog watchdog;
  private final Map<Integer, Kind> kinds = new TreeMap<>();
  private final Map<Integer, GradeHom> homs = new HashMap<>();
  private volatile boolean hasRunCode;

  Session(long timeoutMillis, int release, List<String> classpath) {
    this.classpath = classpath;
    loader = new GradeLoader(release, classpath);
    watchdog = new Watchdog(timeoutMillis);
  }

  List<String> classpath() {
    return classpath;
  }

  boolean hasRunCode() {
    return hasRunCode;
  }

  void close() throws IOException {
    watchdog.close();
    loader.close();
  }

  Reply run(String operation, Request request) {
    hasRunCode = true;
    return watchdog.run(
        new Callable<Reply>() {
          @Override
          public Reply call() throws ReflectiveOperationException {
            return perform(operation, request);
          }
        });
  }

  private Reply perform(String operation, Request request) throws ReflectiveOperationException {
    switch (operation) {
      case "define":
        while (request.hasMore()) {
          loader.add(request.text(), request.bytes());
        }
        return Reply.ok();
      case "kind":
        int number = request.number();
        Class<?> type = Class.forName(request.text(), true, loader);
        kinds.put(number, new Kind(type, (GradeFactory) instance(request.text())));
        return Reply.ok();
      case "hom":
        homs.put(request.number(), (GradeHom) instance(request.text()));
        return Reply.ok();
      case "field":
        Field field = Class.forName(request.text(), false, loader).getDeclaredField(request.text());
        field.setAccessible(true);
        return classify(field.get(null));
      case "method":
        Method method = Class.forName(request.text(), false, loader).getDeclaredMethod(request.text());
        method.setAccessible(true);
        return classify(method.invoke(null));
      default:
        return perform(operation, kinds.get(request.number()), request);
    }
  }

  private Reply perform(String operation, Kind kind, Request request) {
    switch (operation) {
      case "zero":
        return Reply.ok().add(kind.intern(kind.factory.zero()));
      case "one":
        return Reply.ok().add(kind.intern(kind.factory.one()));
      case "isZeroLeast":
        return Reply.ok().add(kind.factory.isZeroLeast() ? 1 : 0);
      case "unrestricted":
        return optional(kind, kind.factory.unrestricted());
      case "elements":
        return kind.internAll(kind.elements());
      case "samples":
        return kind.internAll(kind.factory.samples());
      default:
        return perform(operation, kind, kind.grade(request.number()), request);
    }
  }

  private Reply perform(String operation, Kind kind, Grade grade, Request request) {
    switch (operation) {
      case "leq":
        return Reply.ok().add(grade.leq(kind.grade(request.number())) ? 1 : 0);
      case "sum":
        return Reply.ok().add(kind.intern(grade.sum(kind.grade(request.number()))));
      case "mult":
        return Reply.ok().add(kind.intern(grade.mult(kind.grade(request.number()))));
      case "divide":
        return optional(kind, kind.factory.divide(grade, kind.grade(request.number())));
      case "apply":
        Grade image = homs.get(request.number()).apply(grade);
        return Reply.ok().add(kinds.get(request.number()).intern(image));
      case "name":
        return Reply.ok().add(Names.of(grade));
      default:
        throw new IllegalArgumentException("unknown operation " + operation);
    }
  }

  private static Reply optional(Kind kind, Object grade) {
    return grade == null ? Reply.ok() : Reply.ok().add(kind.intern(grade));
  }

  private Reply classify(Object value) {
    if (value == null) {
      throw Misbehaviour.inResult("gave null");
    }
    if (value instanceof Nat nat) {
      return Reply.ok().add("nat").add(nat.count().toString());
    }
    if (value instanceof Triv) {
      return Reply.ok().add("triv");
    }
    for (Map.Entry<Integer, Kind> kind : kinds.entrySet()) {
      if (kind.getValue().type.isInstance(value)) {
        return Reply.ok().add("user").add(kind.getKey()).add(kind.getValue().intern(value));
      }
    }
    return Reply.ok().add(value instanceof Grade ? "stray" : "other").add(value.getClass().getName());
  }

  private Object instance(String name) throws ReflectiveOperationException {
    Class<?> type = Class.forName(name, true, loader);
    if (type.isEnum() && type.getEnumConstants().length > 0) {
      return type.getEnumConstants()[0];
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0) {
        constructor.setAccessible(true);
        return constructor.newInstance();
      }
    }
    throw Misbehaviour.inShape("has no constructor without parameters");
  }
}
