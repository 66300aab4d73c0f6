package gradus;

/** The constants of {@link Nat}. */
public final class NatFactory implements GradeFactory<Nat> {
  /** Makes the factory. */
  public NatFactory() {}

  @Override
  public Nat zero() {
    return new Zero();
  }

  @Override
  public Nat one() {
    return Nat.of(1);
  }
}
