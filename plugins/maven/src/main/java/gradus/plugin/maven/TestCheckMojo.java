package gradus.plugin.maven;

import gradus.plugin.GradusException;
import java.io.IOException;
import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Checks the test sources, and puts their graded signatures among the test classes. */
@Mojo(
    name = "test-check",
    defaultPhase = LifecyclePhase.TEST_COMPILE,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
public final class TestCheckMojo extends AbstractCheckMojo {
  @Parameter(defaultValue = "${maven.test.skip}", readonly = true)
  private boolean testsAreNotCompiled;

  @Override
  boolean run()
      throws GradusException,
          IOException,
          InterruptedException,
          DependencyResolutionRequiredException {
    return skip || testsAreNotCompiled ? skip(Scope.TEST) : check(Scope.TEST, List.of());
  }
}
