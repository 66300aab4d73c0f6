package gradus.plugin.gradle;

import javax.inject.Inject;
import org.gradle.api.Project;
import org.gradle.api.configuration.BuildFeatures;
import org.gradle.api.plugins.ExtraPropertiesExtension;
import org.gradle.util.GradleVersion;

/** Looks up a property of the project, and of its parents where Gradle allows that. */
final class ProjectProperties {
  private final Project project;
  private final boolean isIsolated;

  /** A class of its own, so that a Gradle without `BuildFeatures` never loads it. */
  public static class Isolation {
    final boolean isActive;

    @Inject
    public Isolation(BuildFeatures features) {
      isActive = features.getIsolatedProjects().getActive().get();
    }
  }

  ProjectProperties(Project project) {
    this.project = project;
    boolean canTell = GradleVersion.current().compareTo(GradleVersion.version("8.5")) >= 0;
    isIsolated = canTell && project.getObjects().newInstance(Isolation.class).isActive;
  }

  /** Null if it is not set. The project's own properties include `-P` and `gradle.properties`. */
  Object find(String name) {
    if (!isIsolated) {
      return project.findProperty(name);
    }
    ExtraPropertiesExtension own = project.getExtensions().getExtraProperties();
    return own.has(name) ? own.get(name) : null;
  }
}
