import gradus.GradeFactory;
import gradus.std.Lattice;
import java.util.List;
import java.util.stream.IntStream;

/** A set of permissions. Two uses need the union; through an object, a field has the intersection. */
record Rights(int bits) implements Lattice<Rights> {
  static final Rights NONE = new Rights(0);
  static final Rights READ = new Rights(1);
  static final Rights WRITE = new Rights(2);
  static final Rights DELETE = new Rights(4);
  static final Rights ALL = new Rights(7);

  public boolean leq(Rights other) { return (bits & ~other.bits) == 0; }
  public Rights join(Rights other) { return new Rights(bits | other.bits); }
  public Rights meet(Rights other) { return new Rights(bits & other.bits); }

  @Override
  public String toString() {
    return (READ.leq(this) ? "r" : "-") + (WRITE.leq(this) ? "w" : "-") + (DELETE.leq(this) ? "d" : "-");
  }

  static class Factory implements GradeFactory<Rights> {
    public Rights zero() { return NONE; }
    public Rights one() { return ALL; }
    public List<Rights> elements() { return IntStream.range(0, 8).mapToObj(Rights::new).toList(); }
  }
}
