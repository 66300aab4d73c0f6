package gradus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Grades a type with any Java expression of a {@link Grade} class. On an annotation type it makes
 * that annotation an alias for the grade.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE_USE)
public @interface Graded {
  /**
   * Gives the grade.
   *
   * @return a Java expression, compiled in the scope where the annotation stands
   */
  String value();
}
