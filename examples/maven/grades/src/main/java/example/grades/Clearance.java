package example.grades;

import gradus.GradeFactory;
import gradus.std.Lattice;

/** How widely a value may be shown. Each grade allows more than the one before. */
public enum Clearance implements Lattice<Clearance> {
  UNUSED,
  SECRET,
  INTERNAL,
  OPEN;

  @Override
  public boolean leq(Clearance other) {
    return compareTo(other) <= 0;
  }

  @Override
  public Clearance join(Clearance other) {
    return leq(other) ? other : this;
  }

  @Override
  public Clearance meet(Clearance other) {
    return leq(other) ? this : other;
  }

  public static final class Factory implements GradeFactory<Clearance> {
    @Override
    public Clearance zero() {
      return UNUSED;
    }

    @Override
    public Clearance one() {
      return OPEN;
    }
  }
}
