package gradus.plugin.maven;

import gradus.plugin.GradusException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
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
    Path classes = Path.of(project.getBuild().getOutputDirectory());
    if (skip) {
      return skip(classes);
    }
    List<File> files = javaFiles(project.getCompileSourceRoots());
    files.removeIf(file -> file.toPath().startsWith(erasedFolder()));
    files.addAll(EraseMojo.originals(project, notationDirectory));
    return check("compile", files, project.getCompileClasspathElements(), classes);
  }
}
