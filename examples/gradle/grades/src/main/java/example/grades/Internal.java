package example.grades;

import gradus.Graded;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Keeps a value out of open positions, which include all ungraded code. */
@Graded("Clearance.INTERNAL")
@Target(ElementType.TYPE_USE)
public @interface Internal {}
