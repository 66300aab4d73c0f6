package gradus.stub;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** In a stub, says that the library calls a method of a {@code @Poly} argument. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.PARAMETER)
public @interface Calls {
  /**
   * Names the method.
   *
   * @return a method without parameters, such as {@code toString}; {@code equals} means {@link Compared}
   */
  String value();
}
