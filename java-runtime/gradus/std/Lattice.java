package gradus.std;

import gradus.Grade;

/**
 * Makes a kind from a distributive lattice: sum is join and product is meet. Its factory must give
 * the bottom as zero and the top as one.
 *
 * @param <T> the kind
 */
public interface Lattice<T extends Lattice<T>> extends Grade<T> {
  /**
   * Finds the least upper bound.
   *
   * @param other another element
   * @return the least element above both
   */
  T join(T other);

  /**
   * Finds the greatest lower bound.
   *
   * @param other another element
   * @return the greatest element below both
   */
  T meet(T other);

  @Override
  default T sum(T other) {
    return join(other);
  }

  @Override
  default T mult(T other) {
    return meet(other);
  }
}
