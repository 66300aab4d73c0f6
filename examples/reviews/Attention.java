import gradus.Grade;
import gradus.GradeFactory;

/** Whether someone has to look at a value. It does not count: looking twice is as good as once. */
enum Attention implements Grade<Attention> {
  NONE,
  NEEDED,
  OPTIONAL;

  /** `NONE` is not below `NEEDED`, so a value that needs attention cannot be dropped. */
  public boolean leq(Attention other) { return this == other || other == OPTIONAL; }

  public Attention sum(Attention other) { return this == NEEDED || other == NONE ? this : other; }

  public Attention mult(Attention other) { return this == NONE || other == NEEDED ? this : other; }

  static class Factory implements GradeFactory<Attention> {
    public Attention zero() { return NONE; }
    public Attention one() { return NEEDED; }
    public boolean isZeroLeast() { return false; }
    public Attention unrestricted() { return OPTIONAL; }
  }
}
