package gradus;

import java.math.BigInteger;

/** A count of one or more. It holds a number, not a chain of predecessors. */
public final class Succ extends Nat {
  /**
   * Makes the next count.
   *
   * @param pred the count before this one
   */
  public Succ(Nat pred) {
    super(pred.count().add(BigInteger.ONE));
  }

  Succ(BigInteger count) {
    super(count);
  }

  /**
   * Steps down.
   *
   * @return the count before this one
   */
  public Nat pred() {
    return of(count().subtract(BigInteger.ONE));
  }
}
