package gradus.bridge;

import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Runs javac on text in memory. */
final class Javac {
  private static final List<String> OPTIONS =
      List.of(
          "-proc:none", "-implicit:none", "-nowarn", "-Xlint:none", "-g:none", "-Xmaxerrs", "10000",
          "-XDstringConcat=inline", "-XDshould-stop.ifError=FLOW");

  private Javac() {}

  /**
   * Takes the number of options, the options, and the text of each unit. Replies with the number of
   * errors; for each its unit, start, end and message; then the name and bytes of each class, if
   * asked to generate them.
   */
  static Reply run(Map<String, byte[]> runtime, List<String> classpath, Request request, boolean generate)
      throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      return Reply.refused("this Java installation has no compiler");
    }
    List<String> options = new ArrayList<>(OPTIONS);
    for (int count = request.number(); count > 0; count--) {
      options.add(request.text());
    }
    List<Unit> units = new ArrayList<>();
    while (request.hasMore()) {
      units.add(new Unit(units.size(), request.text(), request.text()));
    }
    List<File> entries = new ArrayList<>();
    for (String entry : classpath) {
      entries.add(new File(entry));
    }
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    StandardJavaFileManager disk = compiler.getStandardFileManager(found, Locale.ROOT, null);
    disk.setLocation(StandardLocation.CLASS_PATH, entries);
    disk.setLocation(StandardLocation.SOURCE_PATH, List.of());
    // javac would otherwise start the plugins that it finds on the classpath.
    disk.setLocation(StandardLocation.ANNOTATION_PROCESSOR_PATH, List.of());
    try (MemoryFiles files = new MemoryFiles(disk, runtime)) {
      JavacTask task;
      try {
        task = (JavacTask) compiler.getTask(Writer.nullWriter(), files, found, options, null, units);
      } catch (IllegalArgumentException badOption) {
        return Reply.refused(String.valueOf(badOption.getMessage()));
      }
      task.setLocale(Locale.ROOT);
      if (generate) {
        task.call();
      } else {
        task.analyze();
      }
      Reply reply = errors(found.getDiagnostics());
      files.addOutputTo(reply);
      return reply;
    }
  }

  private static Reply errors(List<Diagnostic<? extends JavaFileObject>> all) {
    List<Diagnostic<? extends JavaFileObject>> errors = new ArrayList<>();
    for (Diagnostic<? extends JavaFileObject> diagnostic : all) {
      if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
        errors.add(diagnostic);
      }
    }
    Reply reply = Reply.ok().add(errors.size());
    for (Diagnostic<? extends JavaFileObject> error : errors) {
      reply.add(error.getSource() instanceof Unit unit ? unit.number : -1);
      reply.add(error.getPosition()).add(error.getEndPosition()).add(error.getMessage(Locale.ROOT));
    }
    return reply;
  }

  private static final class Unit extends SimpleJavaFileObject {
    final int number;
    private final String className;
    private final String text;

    Unit(int number, String className, String text) {
      super(URI.create("memory:///" + number + "/Unit.java"), Kind.SOURCE);
      this.number = number;
      this.className = className;
      this.text = text;
    }

    @Override
    public String getName() {
      return className + ".java";
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    // A public class may stand in a file of any name: listings in the paper's notation do that.
    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return kind == Kind.SOURCE && (!simpleName.endsWith("-info") || simpleName.equals(className));
    }
  }
}
