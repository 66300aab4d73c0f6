package gradus.std;

import gradus.Grade;
import gradus.GradeFactory;

/** Counting that stops at two. */
public enum Affinity implements Grade<Affinity> {
  /** Not used at all. */
  ZERO,
  /** Used at most once. */
  ONE,
  /** Used any number of times. */
  OMEGA;

  @Override
  public boolean leq(Affinity other) {
    return compareTo(other) <= 0;
  }

  @Override
  public Affinity sum(Affinity other) {
    return this == ZERO ? other : other == ZERO ? this : OMEGA;
  }

  @Override
  public Affinity mult(Affinity other) {
    return this == ZERO || other == ONE ? this : other;
  }

  /** The constants of {@link Affinity}. */
  public static final class Factory implements GradeFactory<Affinity> {
    /** Makes the factory. */
    public Factory() {}

    @Override
    public Affinity zero() {
      return ZERO;
    }

    @Override
    public Affinity one() {
      return ONE;
    }
  }
}
