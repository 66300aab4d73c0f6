package gradus;

/**
 * One way in which a value may be used. A type {@code K} that implements {@code Grade<K>} is a
 * <em>kind</em>, and needs exactly one {@link GradeFactory}.
 *
 * <p>A kind must be an ordered semiring whose least element is zero; {@code gradus laws} tests
 * that. Two grades are equal when each is {@link #leq} the other. Grades must be immutable, because
 * the checker remembers every result.
 *
 * @param <T> the kind itself
 */
public interface Grade<T extends Grade<T>> {
  /**
   * Tells whether a supply of {@code other} covers a demand for this grade.
   *
   * @param other the supply
   * @return true if this grade is at most {@code other}
   */
  boolean leq(T other);

  /**
   * Combines two uses that both happen.
   *
   * @param other the second use
   * @return what the two cost together
   */
  T sum(T other);

  /**
   * Combines the grade of an object with the grade of one of its fields.
   *
   * @param other the grade of the field
   * @return the grade of the field as seen through an object of this grade
   */
  T mult(T other);
}
