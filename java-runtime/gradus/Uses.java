package gradus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Allows a value a number of uses: the grade {@code Nat.of(value)}. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE_USE)
public @interface Uses {
  /**
   * Gives the count.
   *
   * @return the most uses allowed on any path, not negative
   */
  int value();
}
