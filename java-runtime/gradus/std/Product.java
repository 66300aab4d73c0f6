package gradus.std;

import gradus.Grade;

/**
 * Makes a kind from two others, with every operation taken side by side. A record with components
 * {@code first} and {@code second} needs to add only {@link #of}.
 *
 * @param <A> the kind of the first component
 * @param <B> the kind of the second component
 * @param <T> the product itself
 */
public interface Product<A extends Grade<A>, B extends Grade<B>, T extends Product<A, B, T>>
    extends Grade<T> {
  /**
   * Projects to the first kind.
   *
   * @return the first component
   */
  A first();

  /**
   * Projects to the second kind.
   *
   * @return the second component
   */
  B second();

  /**
   * Makes another grade of this kind.
   *
   * @param first its first component
   * @param second its second component
   * @return the pair
   */
  T of(A first, B second);

  @Override
  default boolean leq(T other) {
    return first().leq(other.first()) && second().leq(other.second());
  }

  @Override
  default T sum(T other) {
    return of(first().sum(other.first()), second().sum(other.second()));
  }

  @Override
  default T mult(T other) {
    return of(first().mult(other.first()), second().mult(other.second()));
  }
}
