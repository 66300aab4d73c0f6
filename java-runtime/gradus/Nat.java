package gradus;

import java.math.BigInteger;

/** The kind that counts uses. It refines every other kind. */
public abstract sealed class Nat implements Grade<Nat> permits Zero, Succ {
  private final BigInteger count;

  Nat(BigInteger count) {
    this.count = count;
  }

  /**
   * Makes a count.
   *
   * @param count the number of uses, not negative
   * @return the grade
   */
  public static Nat of(long count) {
    return of(BigInteger.valueOf(count));
  }

  /**
   * Makes a count of any size.
   *
   * @param count the number of uses, not negative
   * @return the grade
   */
  public static Nat of(BigInteger count) {
    if (count.signum() < 0) {
      throw new IllegalArgumentException("a count cannot be negative: " + count);
    }
    return count.signum() == 0 ? new Zero() : new Succ(count);
  }

  /**
   * Gives the number.
   *
   * @return the number of uses
   */
  public BigInteger count() {
    return count;
  }

  /**
   * Maps this count into another kind, by doubling.
   *
   * @param <R> the other kind
   * @param factory its factory
   * @return the sum of as many ones as this grade counts
   */
  public <R extends Grade<R>> R transform(GradeFactory<R> factory) {
    R total = factory.zero();
    for (int bit = count.bitLength() - 1; bit >= 0; bit--) {
      total = total.sum(total);
      if (count.testBit(bit)) {
        total = total.sum(factory.one());
      }
    }
    return total;
  }

  @Override
  public boolean leq(Nat other) {
    return count.compareTo(other.count) <= 0;
  }

  @Override
  public Nat sum(Nat other) {
    return of(count.add(other.count));
  }

  @Override
  public Nat mult(Nat other) {
    return of(count.multiply(other.count));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Nat nat && count.equals(nat.count);
  }

  @Override
  public int hashCode() {
    return count.hashCode();
  }

  @Override
  public String toString() {
    return count.toString();
  }
}
