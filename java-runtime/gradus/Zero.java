package gradus;

import java.math.BigInteger;

/** The count of no uses. */
public final class Zero extends Nat {
  /** Makes the count 0. */
  public Zero() {
    super(BigInteger.ZERO);
  }
}
