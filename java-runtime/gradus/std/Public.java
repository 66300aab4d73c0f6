package gradus.std;

import gradus.Graded;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Lets a value go anywhere: the unrestricted grade of {@link Privacy}. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE_USE)
@Graded("Privacy.PUBLIC")
public @interface Public {}
