package gradus.std;

import gradus.Graded;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Keeps a value, and all that is computed from it, out of ungraded and public positions. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE_USE)
@Graded("Privacy.PRIVATE")
public @interface Private {}
