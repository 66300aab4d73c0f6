package gradus.std;

import gradus.Grade;
import java.util.Optional;

/**
 * Makes a kind by putting infinity above another. The result is lawful only if no two non-zero
 * grades of the base multiply to zero, which rules out a {@link Product}.
 *
 * @param <A> the base kind
 * @param <T> the extended kind itself
 */
public interface Extended<A extends Grade<A>, T extends Extended<A, T>> extends Grade<T> {
  /**
   * Looks inside.
   *
   * @return the grade of the base kind, or nothing for infinity
   */
  Optional<A> finite();

  /**
   * Makes another grade of this kind.
   *
   * @param finite a grade of the base kind, or nothing for infinity
   * @return the grade
   */
  T of(Optional<A> finite);

  /**
   * Gives the grade that infinity does not absorb in a product.
   *
   * @return the zero of the base kind
   */
  A baseZero();

  @Override
  default boolean leq(T other) {
    return other.finite().isEmpty() || finite().isPresent() && finite().get().leq(other.finite().get());
  }

  @Override
  default T sum(T other) {
    if (finite().isEmpty() || other.finite().isEmpty()) {
      return of(Optional.empty());
    }
    return of(Optional.of(finite().get().sum(other.finite().get())));
  }

  @Override
  default T mult(T other) {
    if (finite().isPresent() && other.finite().isPresent()) {
      return of(Optional.of(finite().get().mult(other.finite().get())));
    }
    T zero = of(Optional.of(baseZero()));
    return leq(zero) || other.leq(zero) ? zero : of(Optional.empty());
  }
}
