package gradus;

/** The constants of {@link Triv}. */
public final class TrivFactory implements GradeFactory<Triv> {
  /** Makes the factory. */
  public TrivFactory() {}

  @Override
  public Triv zero() {
    return new Triv();
  }

  @Override
  public Triv one() {
    return new Triv();
  }
}
