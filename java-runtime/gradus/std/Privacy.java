package gradus.std;

import gradus.GradeFactory;

/** Who may see a value. */
public enum Privacy implements Lattice<Privacy> {
  /** Not used at all. */
  ZERO,
  /** Used only in private positions. */
  PRIVATE,
  /** Used anywhere. */
  PUBLIC;

  @Override
  public boolean leq(Privacy other) {
    return compareTo(other) <= 0;
  }

  @Override
  public Privacy join(Privacy other) {
    return leq(other) ? other : this;
  }

  @Override
  public Privacy meet(Privacy other) {
    return leq(other) ? this : other;
  }

  /** The constants of {@link Privacy}. */
  public static final class Factory implements GradeFactory<Privacy> {
    /** Makes the factory. */
    public Factory() {}

    @Override
    public Privacy zero() {
      return ZERO;
    }

    @Override
    public Privacy one() {
      return PUBLIC;
    }
  }
}
