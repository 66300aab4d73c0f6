package gradus.plugin.maven;

import gradus.plugin.Folders;
import gradus.plugin.GradusException;
import gradus.plugin.Sources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.apache.maven.project.MavenProject;

/** Turns sources in the paper's notation into generated Java sources, so that they build. */
@Mojo(
    name = "erase",
    defaultPhase = LifecyclePhase.GENERATE_SOURCES,
    requiresDependencyResolution = ResolutionScope.COMPILE,
    threadSafe = true)
public final class EraseMojo extends GradusMojo {
  /** The folder of sources in the paper's notation. */
  @Parameter(defaultValue = NOTATION_DIRECTORY)
  private File notationDirectory;

  static final String NOTATION_DIRECTORY = "${project.basedir}/src/main/gfj";
  private static final String ERASED_FROM = "gradus.erasedFrom";

  /** Prefers the folder that was erased, so that no setting can leave its sources unchecked. */
  static List<File> originals(MavenProject project, File configured) throws IOException {
    File erased = (File) project.getContextValue(ERASED_FROM);
    return Folders.sources((erased == null ? configured : erased).toPath(), ".gfj", ".java");
  }

  @Override
  boolean run()
      throws GradusException,
          IOException,
          InterruptedException,
          DependencyResolutionRequiredException {
    Object earlier = project.getContextValue(ERASED_FROM);
    if (earlier != null && !earlier.equals(notationDirectory)) {
      throw new GradusException("A module has one `notationDirectory`, and `" + earlier + "` was already erased.");
    }
    project.setContextValue(ERASED_FROM, notationDirectory);
    List<File> files = originals(project, notationDirectory);
    if (files.isEmpty()) {
      getLog().info("No sources to erase");
      Folders.delete(erasedFolder());
      return true;
    }
    Path workFolder = inBuildFolder("gradus/erase");
    Path fresh = workFolder.resolve("output");
    Folders.delete(fresh);
    Sources sources = compilations(Scope.MAIN).get(0).sources(files, classpath(Scope.MAIN), toolchains);
    if (!gradus(workFolder).erase(sources, fresh)) {
      return false;
    }
    // Rewriting unchanged files would make the compiler start over in every build.
    Folders.mirror(erasedFolder(), fresh);
    project.addCompileSourceRoot(erasedFolder().toString());
    return true;
  }
}
