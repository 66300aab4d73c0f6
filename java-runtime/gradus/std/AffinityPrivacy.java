package gradus.std;

import gradus.GradeFactory;
import gradus.GradeHom;
import java.util.ArrayList;
import java.util.List;

/**
 * How often a value is used and who may see it, tracked together. It refines both kinds.
 *
 * @param first how often
 * @param second who may see it
 */
public record AffinityPrivacy(Affinity first, Privacy second)
    implements Product<Affinity, Privacy, AffinityPrivacy> {
  @Override
  public AffinityPrivacy of(Affinity first, Privacy second) {
    return new AffinityPrivacy(first, second);
  }

  @Override
  public String toString() {
    return "AffinityPrivacy(" + first + ", " + second + ")";
  }

  /** The constants of {@link AffinityPrivacy}. */
  public static final class Factory implements GradeFactory<AffinityPrivacy> {
    /** Makes the factory. */
    public Factory() {}

    @Override
    public AffinityPrivacy zero() {
      return new AffinityPrivacy(Affinity.ZERO, Privacy.ZERO);
    }

    @Override
    public AffinityPrivacy one() {
      return new AffinityPrivacy(Affinity.ONE, Privacy.PUBLIC);
    }

    @Override
    public List<AffinityPrivacy> elements() {
      List<AffinityPrivacy> pairs = new ArrayList<>();
      for (Affinity affinity : Affinity.values()) {
        for (Privacy privacy : Privacy.values()) {
          pairs.add(new AffinityPrivacy(affinity, privacy));
        }
      }
      return pairs;
    }
  }

  /** Forgets who may see the value. */
  public static final class ToAffinity implements GradeHom<AffinityPrivacy, Affinity> {
    /** Makes the projection. */
    public ToAffinity() {}

    @Override
    public Affinity apply(AffinityPrivacy grade) {
      return grade.first();
    }
  }

  /** Forgets how often the value is used. */
  public static final class ToPrivacy implements GradeHom<AffinityPrivacy, Privacy> {
    /** Makes the projection. */
    public ToPrivacy() {}

    @Override
    public Privacy apply(AffinityPrivacy grade) {
      return grade.second();
    }
  }
}
