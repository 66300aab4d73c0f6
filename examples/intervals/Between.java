import gradus.Grade;
import gradus.GradeFactory;
import java.util.List;

/**
 * A number of uses between two bounds: `low` are certain, and up to `high` are possible.
 *
 * <p>Each bound is compared with its like, so zero is least, and a supply caps both the certain and the possible uses.
 * `gradus.std.Interval` is ordered by inclusion instead, which makes its lower bound a debt.
 */
record Between(long low, long high) implements Grade<Between> {
  Between {
    if (low < 0 || high < low) throw new IllegalArgumentException(low + ".." + high + " is no interval");
  }

  public boolean leq(Between other) { return low <= other.low && high <= other.high; }

  public Between sum(Between other) {
    return new Between(Math.addExact(low, other.low), Math.addExact(high, other.high));
  }

  public Between mult(Between other) {
    return new Between(Math.multiplyExact(low, other.low), Math.multiplyExact(high, other.high));
  }

  @Override
  public String toString() { return low + ".." + high; }

  static class Factory implements GradeFactory<Between> {
    public Between zero() { return new Between(0, 0); }
    public Between one() { return new Between(1, 1); }
    public List<Between> samples() { return List.of(new Between(0, 1), new Between(1, 3), new Between(2, 2)); }
  }
}
