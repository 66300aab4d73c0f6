import java.io.File;
import java.util.List;
import org.gradle.api.internal.StartParameterInternal;
import org.gradle.api.logging.LogLevel;
import org.gradle.api.logging.configuration.WarningMode;
import org.gradle.initialization.DefaultBuildCancellationToken;
import org.gradle.initialization.DefaultBuildRequestContext;
import org.gradle.initialization.DefaultBuildRequestMetaData;
import org.gradle.initialization.NoOpBuildEventConsumer;
import org.gradle.internal.buildoption.Option;
import org.gradle.internal.buildprocess.BuildProcessState;
import org.gradle.internal.classpath.ClassPath;
import org.gradle.internal.instrumentation.agent.AgentStatus;
import org.gradle.internal.logging.LoggingManagerInternal;
import org.gradle.internal.logging.services.LoggingServiceRegistry;
import org.gradle.internal.nativeintegration.services.NativeServices;
import org.gradle.launcher.exec.BuildExecutor;
import org.gradle.launcher.exec.DefaultBuildActionParameters;
import org.gradle.tooling.internal.provider.action.ExecuteBuildAction;

/**
 * Runs tasks on Gradle 8 with the configuration cache on and deprecations as errors. With
 * `-Disolated=true`, projects are isolated too. Gradle's API jar holds the whole engine, but no
 * command line.
 */
public final class Launcher {
  private Launcher() {}

  public static void main(String[] tasks) {
    File home = new File(System.getenv("GRADLE_USER_HOME"));
    File project = new File("").getAbsoluteFile();
    NativeServices.initializeOnDaemon(home, NativeServices.NativeServicesMode.DISABLED);
    var logging = LoggingServiceRegistry.newCommandLineProcessLogging();
    LoggingManagerInternal console = logging.getFactory(LoggingManagerInternal.class).create();
    console.attachSystemOutAndErr();
    console.start();

    var start = new StartParameterInternal();
    start.setCurrentDir(project);
    start.setGradleUserHomeDir(home);
    start.setTaskNames(List.of(tasks));
    start.setOffline(true);
    start.setWarningMode(WarningMode.Fail);
    start.setConfigurationCache(Option.Value.value(true));
    start.setIsolatedProjects(Option.Value.value(Boolean.getBoolean("isolated")));
    var parameters =
        new DefaultBuildActionParameters(
            System.getProperties(), System.getenv(), project, LogLevel.LIFECYCLE, false, ClassPath.EMPTY);
    var request =
        new DefaultBuildRequestContext(
            new DefaultBuildRequestMetaData(System.currentTimeMillis()),
            new DefaultBuildCancellationToken(),
            new NoOpBuildEventConsumer());

    boolean failed;
    try (var process =
        new BuildProcessState(
            false, AgentStatus.disabled(), ClassPath.EMPTY, logging, NativeServices.getInstance())) {
      BuildExecutor executor = process.getServices().get(BuildExecutor.class);
      failed = executor.execute(new ExecuteBuildAction(start), parameters, request).hasFailure();
    }
    System.exit(failed ? 1 : 0);
  }
}
