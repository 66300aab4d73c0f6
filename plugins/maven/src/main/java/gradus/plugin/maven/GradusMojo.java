package gradus.plugin.maven;

import gradus.plugin.Binary;
import gradus.plugin.BuildLog;
import gradus.plugin.Gradus;
import gradus.plugin.GradusException;
import gradus.plugin.Release;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import javax.inject.Inject;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

/** What every goal needs: the binary, the compiler's settings, and failures in Maven's terms. */
abstract class GradusMojo extends AbstractMojo {
  /** The Gradus binary to run, in place of the one in the repositories or on PATH. */
  @Parameter(property = "gradus.executable")
  private File executable;

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  MavenSession session;

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  MojoExecution execution;

  @Inject private RepositorySystem repositorySystem;
  @Inject ToolchainManager toolchains;

  /** Gives false if the sources have findings that fail the build. */
  abstract boolean run()
      throws GradusException,
          IOException,
          InterruptedException,
          DependencyResolutionRequiredException;

  @Override
  public final void execute() throws MojoExecutionException, MojoFailureException {
    try {
      if (!run()) {
        throw new MojoFailureException("Gradus found problems: see the messages above.");
      }
    } catch (GradusException | DependencyResolutionRequiredException error) {
      throw new MojoExecutionException(error.getMessage(), error);
    } catch (IOException | UncheckedIOException error) {
      throw new MojoExecutionException("Cannot run Gradus: " + error, error);
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      throw new MojoExecutionException("Gradus was interrupted.", interruption);
    }
  }

  final Gradus gradus(Path workFolder) throws GradusException, IOException, InterruptedException {
    BuildLog log = new BuildLog(getLog()::info, getLog()::warn, getLog()::error);
    return new Gradus(Binary.find(executable, this::resolveBinary, workFolder), workFolder, log);
  }

  /** The first is that of the compiler's default execution. */
  final List<Compilation> compilations(Scope scope) {
    return Compilation.of(CompilerSettings.all(scope, session, execution), project);
  }

  final List<File> classpath(Scope scope) throws DependencyResolutionRequiredException {
    return scope.classpath(project).stream().map(File::new).collect(Collectors.toCollection(ArrayList::new));
  }

  final Path inBuildFolder(String path) {
    return Path.of(project.getBuild().getDirectory(), path);
  }

  /** Where `erase` writes, and so where `check` does not read. */
  final Path erasedFolder() {
    return inBuildFolder("generated-sources/gradus");
  }

  private File resolveBinary(String classifier) throws GradusException {
    Artifact artifact =
        new DefaultArtifact(
            Release.GROUP, Release.ARTIFACT, classifier, Release.EXTENSION, Release.VERSION);
    List<RemoteRepository> repositories = new ArrayList<>(project.getRemotePluginRepositories());
    project.getRemoteProjectRepositories().stream()
        .filter(repository -> !repositories.contains(repository))
        .forEach(repositories::add);
    try {
      ArtifactRequest request = new ArtifactRequest(artifact, repositories, null);
      return repositorySystem
          .resolveArtifact(session.getRepositorySession(), request)
          .getArtifact()
          .getFile();
    } catch (ArtifactResolutionException error) {
      throw new GradusException(artifact + " cannot be resolved (" + error.getMessage() + ")");
    }
  }
}
