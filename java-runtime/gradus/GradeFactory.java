package gradus;

import java.util.Collection;
import java.util.List;

/**
 * The constants of a kind. The checker finds the factory by its type argument and creates it
 * through a constructor without parameters; an enum is represented by its first constant.
 *
 * @param <T> the kind
 */
public interface GradeFactory<T extends Grade<T>> {
  /**
   * Gives the grade of no use at all.
   *
   * @return the grade that is neutral for {@link Grade#sum}
   */
  T zero();

  /**
   * Gives the grade of one plain use.
   *
   * @return the grade that is neutral for {@link Grade#mult}
   */
  T one();

  /**
   * Tells whether any value may be dropped. If not, a value whose grade is not above zero must be
   * used, and {@link #unrestricted} must allow no use too.
   *
   * @return whether zero is the least grade
   */
  default boolean isZeroLeast() {
    return true;
  }

  /**
   * Lists a finite kind, which makes the checker's searches complete. Enums need not override it.
   *
   * @return every grade of the kind, or nothing if they cannot be listed
   */
  default Collection<T> elements() {
    return List.of();
  }

  /**
   * Names the grade that lets a value enter ungraded code.
   *
   * @return that grade, or null to let the checker look for the limit of 1, 1+1, ...
   */
  default T unrestricted() {
    return null;
  }

  /**
   * Helps the checker with field reads in an infinite kind. The answer is verified before use.
   *
   * @param demand what is asked of the field's value
   * @param field the grade of the field
   * @return the least {@code r} with {@code demand.leq(r.mult(field))}, or null if none is known
   */
  default T divide(T demand, T field) {
    return null;
  }

  /**
   * Suggests grades of an infinite kind for testing its laws. If zero is not least, a grade for "at
   * most once" among them lets the checker tell too few uses from too many without a search.
   *
   * @return grades that sums and products of zero and one do not reach
   */
  default Collection<T> samples() {
    return List.of();
  }
}
