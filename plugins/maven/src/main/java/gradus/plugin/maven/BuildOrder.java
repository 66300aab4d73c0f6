package gradus.plugin.maven;

import java.util.List;
import java.util.stream.Collectors;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.MojoExecution;

/** Tells whether the compiler is still to come, and with it the sources that are generated for it. */
final class BuildOrder {
  private final List<String> phases;
  private final MavenSession session;
  private final MojoExecution check;

  BuildOrder(List<String> phases, MavenSession session, MojoExecution check) {
    this.phases = phases;
    this.session = session;
    this.check = check;
  }

  boolean isCalledByName() {
    return check.getSource() == MojoExecution.Source.CLI;
  }

  boolean checksBefore(CompilerSettings compiler) {
    int compiling = phases.indexOf(compiler.phase());
    if (compiling < 0 || session.getCurrentProject().getPackaging().equals("pom") && compiler.isDefault()) {
      return false;
    }
    if (isCalledByName()) {
      return session.getGoals().stream()
          .takeWhile(goal -> !(goal.contains("gradus") && goal.matches(".*:" + check.getGoal() + "(@.*)?")))
          .noneMatch(goal -> phases.indexOf(goal) >= compiling);
    }
    int checking = phases.indexOf(check.getLifecyclePhase());
    return checking == compiling ? !compiler.isDefault() && isDeclaredFirst() : checking < compiling;
  }

  /** Within a phase, Maven runs the default executions and then follows the POM. */
  private boolean isDeclaredFirst() {
    List<String> plugins =
        session.getCurrentProject().getBuildPlugins().stream().map(Plugin::getKey).collect(Collectors.toList());
    return plugins.indexOf(check.getPlugin().getKey()) < plugins.indexOf(CompilerSettings.PLUGIN);
  }
}
