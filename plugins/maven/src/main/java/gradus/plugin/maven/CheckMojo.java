package gradus.plugin.maven;

import gradus.plugin.GradusException;
import java.io.File;
import java.io.IOException;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Checks the main sources, and puts their graded signatures among the classes. */
// No later phase would do: in `mvn compile`, the next module already needs the signatures.
@Mojo(
    name = "check",
    defaultPhase = LifecyclePhase.COMPILE,
    requiresDependencyResolution = ResolutionScope.COMPILE,
    threadSafe = true)
public final class CheckMojo extends AbstractCheckMojo {
  /** The folder of sources in the paper's notation, checked in place of their erased copies. */
  @Parameter(defaultValue = EraseMojo.NOTATION_DIRECTORY)
  private File notationDirectory;

  @Override
  boolean run()
      throws GradusException,
          IOException,
          InterruptedException,
          DependencyResolutionRequiredException {
    return skip ? skip(Scope.MAIN) : check(Scope.MAIN, EraseMojo.originals(project, notationDirectory));
  }
}
