package gradus.std;

import gradus.Grade;
import gradus.GradeFactory;
import java.util.List;

/**
 * A number of uses between two bounds, ordered by inclusion. A value whose lower bound is not zero
 * must be used.
 *
 * @param least how many uses there must be
 * @param most how many there may be, or {@link #UNBOUNDED}
 */
public record Interval(long least, long most) implements Grade<Interval> {
  /** The upper bound that allows any number of uses. */
  public static final long UNBOUNDED = Long.MAX_VALUE;

  /** Exactly one use. */
  public static final Interval LINEAR = of(1, 1);

  /** At least one use. */
  public static final Interval MUST_USE = atLeast(1);

  /**
   * Checks the bounds.
   *
   * @param least how many uses there must be
   * @param most how many there may be
   */
  public Interval {
    if (least < 0) {
      throw new IllegalArgumentException("the lower bound " + least + " is negative");
    }
    if (most < least) {
      throw new IllegalArgumentException("the lower bound " + least + " is above the upper bound " + most);
    }
  }

  /**
   * Makes an interval.
   *
   * @param least how many uses there must be
   * @param most how many there may be
   * @return the grade
   */
  public static Interval of(long least, long most) {
    return new Interval(least, most);
  }

  /**
   * Makes an interval with no upper bound.
   *
   * @param least how many uses there must be
   * @return the grade
   */
  public static Interval atLeast(long least) {
    return of(least, UNBOUNDED);
  }

  @Override
  public boolean leq(Interval other) {
    return other.least <= least && most <= other.most;
  }

  @Override
  public Interval sum(Interval other) {
    return of(plus(least, other.least), plus(most, other.most));
  }

  @Override
  public Interval mult(Interval other) {
    return of(times(least, other.least), times(most, other.most));
  }

  @Override
  public String toString() {
    return most == UNBOUNDED ? "Interval.atLeast(" + least + ")" : "Interval.of(" + least + ", " + most + ")";
  }

  private static long plus(long left, long right) {
    return left > UNBOUNDED - right ? UNBOUNDED : left + right;
  }

  private static long times(long left, long right) {
    return right != 0 && left > UNBOUNDED / right ? UNBOUNDED : left * right;
  }

  /** The constants of {@link Interval}. */
  public static final class Factory implements GradeFactory<Interval> {
    /** Makes the factory. */
    public Factory() {}

    @Override
    public Interval zero() {
      return of(0, 0);
    }

    @Override
    public Interval one() {
      return LINEAR;
    }

    @Override
    public boolean isZeroLeast() {
      return false;
    }

    @Override
    public Interval unrestricted() {
      return atLeast(0);
    }

    @Override
    public List<Interval> samples() {
      return List.of(of(0, 1), MUST_USE, of(2, 3));
    }
  }
}
