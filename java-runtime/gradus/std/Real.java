package gradus.std;

import gradus.Grade;
import gradus.GradeFactory;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;

/**
 * The non-negative reals with infinity, for budgets. Grades are exact fractions, because
 * floating-point addition is not associative.
 */
public final class Real implements Grade<Real> {
  /** No use. */
  public static final Real ZERO = of(0, 1);

  /** One whole use. */
  public static final Real ONE = of(1, 1);

  /** No limit. */
  public static final Real INFINITY = new Real(BigInteger.ONE, BigInteger.ZERO);

  // In lowest terms. Infinity is 1/0, which cross-multiplication orders correctly.
  private final BigInteger numerator;
  private final BigInteger denominator;

  private Real(BigInteger numerator, BigInteger denominator) {
    if (numerator.signum() < 0 || denominator.signum() < 0) {
      throw new IllegalArgumentException("a budget cannot be negative");
    }
    BigInteger common = numerator.gcd(denominator);
    this.numerator = numerator.divide(common);
    this.denominator = denominator.divide(common);
  }

  /**
   * Makes a grade from the decimal that a number prints as, so 0.1 is exactly one tenth.
   *
   * @param value a number that is not negative
   * @return the grade
   */
  public static Real of(double value) {
    if (value == Double.POSITIVE_INFINITY) {
      return INFINITY;
    }
    BigDecimal decimal = BigDecimal.valueOf(value);
    int scale = Math.max(decimal.scale(), 0);
    return new Real(decimal.setScale(scale).unscaledValue(), BigInteger.TEN.pow(scale));
  }

  /**
   * Makes a grade from a fraction.
   *
   * @param numerator not negative
   * @param denominator positive
   * @return the grade
   */
  public static Real of(long numerator, long denominator) {
    if (denominator == 0) {
      throw new IllegalArgumentException("the denominator is zero; use Real.INFINITY");
    }
    return new Real(BigInteger.valueOf(numerator), BigInteger.valueOf(denominator));
  }

  @Override
  public boolean leq(Real other) {
    return numerator.multiply(other.denominator).compareTo(other.numerator.multiply(denominator)) <= 0;
  }

  @Override
  public Real sum(Real other) {
    if (equals(INFINITY) || other.equals(INFINITY)) {
      return INFINITY;
    }
    return new Real(
        numerator.multiply(other.denominator).add(other.numerator.multiply(denominator)),
        denominator.multiply(other.denominator));
  }

  @Override
  public Real mult(Real other) {
    if (equals(ZERO) || other.equals(ZERO)) {
      return ZERO;
    }
    return new Real(numerator.multiply(other.numerator), denominator.multiply(other.denominator));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Real real
        && numerator.equals(real.numerator)
        && denominator.equals(real.denominator);
  }

  @Override
  public int hashCode() {
    return 31 * numerator.hashCode() + denominator.hashCode();
  }

  @Override
  public String toString() {
    if (equals(INFINITY)) {
      return "Real.INFINITY";
    }
    try {
      return new BigDecimal(numerator).divide(new BigDecimal(denominator)).toPlainString();
    } catch (ArithmeticException recurring) {
      return numerator + "/" + denominator;
    }
  }

  /** The constants of {@link Real}. */
  public static final class Factory implements GradeFactory<Real> {
    /** Makes the factory. */
    public Factory() {}

    @Override
    public Real zero() {
      return ZERO;
    }

    @Override
    public Real one() {
      return ONE;
    }

    @Override
    public Real unrestricted() {
      return INFINITY;
    }

    @Override
    public Real divide(Real demand, Real field) {
      if (demand.equals(ZERO)) {
        return ZERO;
      }
      // Against an infinite field every positive receiver does, so none is least.
      if (field.equals(ZERO) || field.equals(INFINITY)) {
        return null;
      }
      return demand.mult(new Real(field.denominator, field.numerator));
    }

    @Override
    public List<Real> samples() {
      return List.of(of(1, 2), of(1, 3), of(7, 4), INFINITY);
    }
  }
}
