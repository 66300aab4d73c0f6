package gradus.bridge;

import gradus.Grade;
import gradus.GradeFactory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** One kind, with a number for each distinct grade seen. Raw types: kinds arrive at run time. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Kind {
  final Class<?> type;
  final GradeFactory factory;
  private final List<Grade> grades = new ArrayList<>();
  private final Map<Object, Integer> numbers = new IdentityHashMap<>();

  Kind(Class<?> type, GradeFactory factory) {
    this.type = type;
    this.factory = factory;
  }

  Grade grade(int number) {
    return grades.get(number);
  }

  /** Numbers a grade. Equality is {@code leq} both ways, so there is nothing to hash. */
  int intern(Object value) {
    if (value == null) {
      throw Misbehaviour.inResult("returned null");
    }
    if (!type.isInstance(value)) {
      throw Misbehaviour.inResult("returned a " + value.getClass().getName() + ", which is not a " + type.getName());
    }
    Integer known = numbers.get(value);
    if (known != null) {
      return known;
    }
    Grade grade = (Grade) value;
    for (int number = 0; number < grades.size(); number++) {
      if (leq(grade, grades.get(number)) && leq(grades.get(number), grade)) {
        return number;
      }
    }
    numbers.put(grade, grades.size());
    grades.add(grade);
    return grades.size() - 1;
  }

  // Without this, a fault in `leq` would be blamed on whichever method made the grade.
  private boolean leq(Grade left, Grade right) {
    try {
      return left.leq(right);
    } catch (RuntimeException | StackOverflowError thrown) {
      String cause = thrown instanceof StackOverflowError ? "overflowed the stack" : "threw " + thrown;
      String operands = Names.of(left) + " and " + Names.of(right);
      throw Misbehaviour.inResult("gave a grade that cannot be compared: `leq` " + cause + " on " + operands);
    }
  }

  /** Every grade if the kind lists them, else nothing. */
  Collection<?> elements() {
    return type.isEnum() ? List.of(type.getEnumConstants()) : factory.elements();
  }

  Reply internAll(Collection<?> values) {
    if (values == null) {
      throw Misbehaviour.inResult("returned null");
    }
    Reply reply = Reply.ok();
    for (Object value : values) {
      reply.add(intern(value));
    }
    return reply;
  }
}
