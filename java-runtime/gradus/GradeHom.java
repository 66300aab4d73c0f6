package gradus;

/**
 * Declares that the kind {@code T} refines the kind {@code R}, so that their grades combine in
 * {@code R}. It must preserve zero, one, sums, products and order. It is found and created like a
 * {@link GradeFactory}.
 *
 * @param <T> the finer kind
 * @param <R> the coarser kind
 */
public interface GradeHom<T extends Grade<T>, R extends Grade<R>> {
  /**
   * Translates a grade.
   *
   * @param grade a grade of the finer kind
   * @return its image in the coarser kind
   */
  R apply(T grade);
}
