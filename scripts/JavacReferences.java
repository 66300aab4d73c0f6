import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Lists what javac resolves each call and field access to, in the form of {@code gradus references}.
 * Takes a file that lists the sources, then javac's options.
 */
final class JavacReferences extends TreePathScanner<Void, Void> {
  private final JavacTask task;
  private final Trees trees;
  private final CompilationUnitTree unit;
  private final String text;
  private final PrintStream out;

  private JavacReferences(JavacTask task, CompilationUnitTree unit, PrintStream out) throws IOException {
    this.task = task;
    this.trees = Trees.instance(task);
    this.unit = unit;
    this.text = unit.getSourceFile().getCharContent(true).toString();
    this.out = out;
  }

  public static void main(String[] arguments) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    List<String> options = List.of(arguments).subList(1, arguments.length);
    var sources = files.getJavaFileObjectsFromStrings(Files.readAllLines(Path.of(arguments[0])));
    JavacTask task = (JavacTask) compiler.getTask(null, files, found, options, null, sources);
    Iterable<? extends CompilationUnitTree> units = task.parse();
    task.analyze();
    for (Diagnostic<?> diagnostic : found.getDiagnostics()) {
      if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
        throw new IllegalStateException("the corpus must compile: " + diagnostic);
      }
    }
    try (PrintStream out = new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8)) {
      for (CompilationUnitTree unit : units) {
        new JavacReferences(task, unit, out).scan(unit, null);
      }
    }
  }

  // Imports, annotations, their defaults and case labels hold no code that runs.
  @Override
  public Void visitImport(ImportTree tree, Void unused) {
    return null;
  }

  @Override
  public Void visitAnnotation(AnnotationTree tree, Void unused) {
    return null;
  }

  @Override
  public Void visitMethod(MethodTree tree, Void unused) {
    return scan(tree.getBody(), null);
  }

  @Override
  public Void scan(Tree tree, Void unused) {
    TreePath parent = getCurrentPath();
    boolean isLabel = parent != null && parent.getLeaf() instanceof CaseTree label && label.getExpressions().contains(tree);
    return isLabel || tree != null && tree.getKind().name().equals("CONSTANT_CASE_LABEL") ? null : super.scan(tree, null);
  }

  @Override
  public Void visitIdentifier(IdentifierTree tree, Void unused) {
    list(tree);
    return null;
  }

  @Override
  public Void visitMemberSelect(MemberSelectTree tree, Void unused) {
    list(tree);
    return super.visitMemberSelect(tree, null);
  }

  @Override
  public Void visitMemberReference(MemberReferenceTree tree, Void unused) {
    list(tree);
    return super.visitMemberReference(tree, null);
  }

  @Override
  public Void visitNewClass(NewClassTree tree, Void unused) {
    if (tree.getClassBody() == null) {
      list(tree.getIdentifier());
    }
    return super.visitNewClass(tree, null);
  }

  /** Lists the member of the current tree, at the end of {@code name}, unless javac made the tree up. */
  private void list(Tree name) {
    Element member = trees.getElement(getCurrentPath());
    int end = (int) trees.getSourcePositions().getEndPosition(unit, name);
    boolean isField = member != null && member.getKind().isField();
    if (end < 0 || !(isField || member instanceof ExecutableElement) || !(member.getEnclosingElement() instanceof TypeElement owner)) {
      return;
    }
    // `this`, `class` and the members of arrays are javac's own inventions.
    String simpleName = member.getSimpleName().toString();
    if (isField && List.of("this", "super", "class").contains(simpleName) || nameOf(owner).equals("Array")) {
      return;
    }
    StringJoiner parameters = new StringJoiner(",", "(", ")");
    if (member instanceof ExecutableElement method) {
      for (VariableElement parameter : method.getParameters()) {
        parameters.add(nameOf(task.getTypes().erasure(parameter.asType())));
      }
    }
    long line = unit.getLineMap().getLineNumber(end);
    int column = text.codePointCount((int) unit.getLineMap().getStartPosition(line), end) + 1;
    String target = nameOf(owner) + "#" + simpleName + (isField ? "" : parameters);
    out.println(unit.getSourceFile().getName() + "\t" + line + ":" + column + "\t" + target);
  }

  private String nameOf(TypeMirror type) {
    if (type instanceof ArrayType array) {
      return nameOf(array.getComponentType()) + "[]";
    }
    if (type instanceof DeclaredType declared) {
      return nameOf((TypeElement) declared.asElement());
    }
    return type.getKind().name().toLowerCase(java.util.Locale.ROOT);
  }

  private String nameOf(TypeElement type) {
    return task.getElements().getBinaryName(type).toString();
  }
}
