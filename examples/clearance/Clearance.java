import gradus.GradeFactory;
import gradus.GradeHom;
import gradus.Graded;
import gradus.std.Lattice;
import gradus.std.Privacy;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** How widely a value may be shown. A greater grade allows more. */
enum Clearance implements Lattice<Clearance> {
  UNUSED,
  SECRET,
  INTERNAL,
  OPEN;

  public boolean leq(Clearance other) {
    return compareTo(other) <= 0;
  }

  public Clearance join(Clearance other) {
    return leq(other) ? other : this;
  }

  public Clearance meet(Clearance other) {
    return leq(other) ? this : other;
  }

  static class Factory implements GradeFactory<Clearance> {
    public Clearance zero() {
      return UNUSED;
    }

    public Clearance one() {
      return OPEN;
    }
  }

  /** Lets a {@code @Private} value go wherever a secret or an internal one is asked for. */
  static class ToPrivacy implements GradeHom<Clearance, Privacy> {
    public Privacy apply(Clearance clearance) {
      return switch (clearance) {
        case UNUSED -> Privacy.ZERO;
        case SECRET, INTERNAL -> Privacy.PRIVATE;
        case OPEN -> Privacy.PUBLIC;
      };
    }
  }
}

@Graded("Clearance.SECRET")
@Target(ElementType.TYPE_USE)
@interface Secret {}

@Graded("Clearance.INTERNAL")
@Target(ElementType.TYPE_USE)
@interface Internal {}
