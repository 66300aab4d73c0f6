package gradus;

/** The kind with a single grade. Kinds without another common ancestor combine in it. */
public final class Triv implements Grade<Triv> {
  /** Makes the only grade of this kind. */
  public Triv() {}

  @Override
  public boolean leq(Triv other) {
    return true;
  }

  @Override
  public Triv sum(Triv other) {
    return this;
  }

  @Override
  public Triv mult(Triv other) {
    return this;
  }

  @Override
  public String toString() {
    return "Triv";
  }
}
