import gradus.Grade;
import gradus.GradeFactory;
import java.math.BigDecimal;
import java.util.List;

/** A privacy-loss budget. It is an exact decimal: sums of `double` would not be associative. */
final class Epsilon implements Grade<Epsilon> {
  private final BigDecimal amount;

  private Epsilon(BigDecimal amount) {
    if (amount.signum() < 0) throw new IllegalArgumentException("a budget cannot be negative");
    this.amount = amount;
  }

  static Epsilon of(double amount) { return new Epsilon(BigDecimal.valueOf(amount)); }

  public boolean leq(Epsilon other) { return amount.compareTo(other.amount) <= 0; }
  public Epsilon sum(Epsilon other) { return new Epsilon(amount.add(other.amount)); }
  public Epsilon mult(Epsilon other) { return new Epsilon(amount.multiply(other.amount)); }

  @Override
  public String toString() { return amount.stripTrailingZeros().toPlainString(); }

  static class Factory implements GradeFactory<Epsilon> {
    public Epsilon zero() { return of(0); }
    public Epsilon one() { return of(1); }
    public List<Epsilon> samples() { return List.of(of(0.1), of(0.25), of(2.5)); }

    public Epsilon divide(Epsilon demand, Epsilon field) {
      try {
        return new Epsilon(demand.amount.divide(field.amount));
      } catch (ArithmeticException noExactDecimal) {
        return null;
      }
    }
  }
}
