package post;

import static gradus.std.Real.of;

import gradus.*;
import gradus.std.*;
import java.lang.annotation.*;
import java.util.*;

/** The library that `signatures.json` describes. */
public class Post {
  private static final Real HALF = of(0.5);

  public enum Seal implements Lattice<Seal> {
    NONE, SEALED, OPEN;

    public boolean leq(Seal other) { return compareTo(other) <= 0; }
    public Seal join(Seal other) { return leq(other) ? other : this; }
    public Seal meet(Seal other) { return leq(other) ? this : other; }
  }

  static class Seals implements GradeFactory<Seal> {
    public Seal zero() { return Seal.NONE; }
    public Seal one() { return Seal.OPEN; }
  }

  static class SealToPrivacy implements GradeHom<Seal, Privacy> {
    public Privacy apply(Seal seal) { return Privacy.values()[seal.ordinal()]; }
  }

  @Graded("Seal.SEALED") @Target(ElementType.TYPE_USE) public @interface Sealed {}
  @Once public static class Stamp { public void cancel() {} public int price(@Borrowed Stamp this) { return 0; } }
  public record Parcel(@Once Object left, @Once Object right) {}
  public interface Carrier { void carry(@Once Object letter); }
  public static class Rider implements Carrier { public void carry(Object letter) {} }
  public static class Box<X> { X item; public X get() { return item; } }
  public static class Board<X, Y> { Y kept; public void pin(X item) { System.out.println(item); } }
  public static class Register extends ArrayList<@Private String> {}
  public class Branch { public Branch(@Once Object deed) {} }
  public static class Voucher { public @Once Voucher() {} }

  public @Private String address;
  public @Private char[] code;

  public @Once Object issue() { return null; }
  public void close(@Once Post this) {}
  public void copy(int[] sizes, @Uses(2) Object letter) {}
  public void weigh(@Borrowed Object letter) {}
  public void hold(@Sealed Object letter) {}
  public void fee(@Graded("HALF") Object budget) {}
  public void tip(@Graded("of(0.25)") Object budget) {}
  public Map<String, List<@Private String>> routes() { return null; }
  public static @Poly String tidy(@Poly String text) { return text.trim(); }
  public static <X> X same(X value) { return value; }
  public static <X> void shout(List<X> values) { System.out.println(values.get(0)); }
}
