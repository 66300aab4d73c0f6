package gradus.stub;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * In a stub, marks an argument whose members are read by reflection, or an annotation that has a
 * method's result read so.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.PARAMETER, ElementType.ANNOTATION_TYPE})
public @interface Exposed {
  /**
   * Says which members are read.
   *
   * @return the view
   */
  View value();

  /**
   * Narrows the methods that an annotation exposes.
   *
   * @return simple names, one of which must also annotate the method or its class, or be a class in
   *     the result's type
   */
  String[] with() default {};
}
