import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.*;

/**
 * Prints where things are in the Java files of a folder, as javac parses them, so that the harness
 * does not rely on the checker that it judges. A line holds the file, a kind, a name, and a range
 * in code points. outline.py describes the kinds.
 */
public final class Outline extends TreeScanner<Void, String> {
  private final PrintStream out;
  private final String file;
  private final String text;
  private final CompilationUnitTree unit;
  private final SourcePositions positions;

  private Outline(PrintStream out, Path folder, CompilationUnitTree unit, SourcePositions positions)
      throws IOException {
    this.out = out;
    this.file = folder.relativize(Path.of(unit.getSourceFile().toUri())).toString();
    this.text = unit.getSourceFile().getCharContent(true).toString();
    this.unit = unit;
    this.positions = positions;
  }

  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]).toAbsolutePath();
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    try (Stream<Path> paths = Files.walk(folder);
        var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        var out = new PrintStream(System.out, false, StandardCharsets.UTF_8)) {
      List<Path> sources = paths.filter(path -> path.toString().endsWith(".java")).toList();
      var units = files.getJavaFileObjectsFromPaths(sources);
      var task = (JavacTask) compiler.getTask(null, files, null, null, null, units);
      for (CompilationUnitTree unit : task.parse()) {
        new Outline(out, folder, unit, Trees.instance(task).getSourcePositions()).scan(unit, "");
      }
    }
  }

  @Override
  public Void visitClass(ClassTree type, String outer) {
    String own = type.getSimpleName().isEmpty() ? "anonymous" : type.getSimpleName().toString();
    String name = outer.isEmpty() ? own : outer + "." + own;
    print("class", name, type);
    for (Tree member : type.getMembers()) {
      if (member instanceof VariableTree field) {
        print("member", name + "." + field.getName(), field);
        printType(name + "." + field.getName(), field.getType());
      }
    }
    return super.visitClass(type, name);
  }

  @Override
  public Void visitMethod(MethodTree method, String owner) {
    String name = owner + "." + (method.getReturnType() == null ? "new" : method.getName());
    print("member", name, method);
    if (method.getReturnType() != null) {
      printType(name + "()", method.getReturnType());
    }
    for (VariableTree parameter : method.getParameters()) {
      printType(name + "(" + parameter.getName() + ")", parameter.getType());
    }
    return super.visitMethod(method, owner);
  }

  @Override
  public Void visitMethodInvocation(MethodInvocationTree call, String owner) {
    print("sink", lastName(call.getMethodSelect()), call);
    return super.visitMethodInvocation(call, owner);
  }

  @Override
  public Void visitNewClass(NewClassTree creation, String owner) {
    print("sink", "new " + lastName(creation.getIdentifier()), creation);
    return super.visitNewClass(creation, owner);
  }

  @Override
  public Void visitAssignment(AssignmentTree assignment, String owner) {
    print("sink", lastName(assignment.getVariable()) + " =", assignment);
    return super.visitAssignment(assignment, owner);
  }

  @Override
  public Void visitVariable(VariableTree variable, String owner) {
    if (variable.getInitializer() != null) {
      print("sink", variable.getName() + " =", variable);
    }
    return super.visitVariable(variable, owner);
  }

  @Override
  public Void visitReturn(ReturnTree statement, String owner) {
    print("sink", "return", statement);
    return super.visitReturn(statement, owner);
  }

  private void printType(String name, Tree type) {
    if (type instanceof ArrayTypeTree array) {
      printType(name, array.getType());
    } else if (type instanceof ParameterizedTypeTree generic) {
      printType(name, generic.getType());
      for (int index = 0; index < generic.getTypeArguments().size(); index++) {
        printType(name + "<" + index + ">", generic.getTypeArguments().get(index));
      }
    } else if (type instanceof MemberSelectTree qualified) {
      // Java wants a type annotation before the simple name.
      long end = positions.getEndPosition(unit, type);
      print("type", name, end - qualified.getIdentifier().length(), end);
    } else {
      print("type", name, type);
    }
  }

  private static String lastName(Tree tree) {
    if (tree instanceof ParameterizedTypeTree generic) return lastName(generic.getType());
    if (tree instanceof ArrayAccessTree element) return lastName(element.getExpression());
    if (tree instanceof MemberSelectTree member) return member.getIdentifier().toString();
    return tree instanceof IdentifierTree name ? name.getName().toString() : "?";
  }

  private void print(String kind, String name, Tree tree) {
    print(kind, name, positions.getStartPosition(unit, tree), positions.getEndPosition(unit, tree));
  }

  private void print(String kind, String name, long start, long end) {
    // What the parser makes up, such as the type of an enum constant, has no end.
    if (start >= 0 && end >= 0) {
      out.println(String.join("\t", file, kind, name, codePoints(start), codePoints(end)));
    }
  }

  private String codePoints(long offset) {
    return Integer.toString(text.codePointCount(0, (int) offset));
  }
}
