package example.grades;

import gradus.Graded;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Keeps a value out of internal and open positions. */
@Graded("Clearance.SECRET")
@Target(ElementType.TYPE_USE)
public @interface Secret {}
