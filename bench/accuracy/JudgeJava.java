// Prints javac's rows for the Java project in the current directory.  rows.py describes them.

import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.IOException;
import java.nio.file.*;
import java.util.*;
import java.util.regex.Pattern;
import javax.lang.model.element.*;
import javax.lang.model.type.TypeKind;
import javax.tools.ToolProvider;

public class JudgeJava extends TreePathScanner<Void, Void> {
  static final Path ROOT = Path.of("").toAbsolutePath();
  static final Map<Element, String> places = new HashMap<>();
  static final List<Name> names = new ArrayList<>();
  static Trees trees;

  /** A name in the source.  In `new C`, either the class or the constructor is right. */
  record Name(String site, String form, boolean used, Element element, Element constructor) {
    String row() {
      var own = places.get(element);
      var also = places.containsKey(constructor) ? " " + places.get(constructor) : "";
      var symbol = element.getKind() == ElementKind.CONSTRUCTOR ? element.getEnclosingElement() : element;
      return String.join("\t", site, form, !used ? "mention" : own == null ? "outside" : "inside",
          own == null ? "-" : own + also, places.get(symbol) + ":" + symbol.getKind());
    }
  }

  public static void main(String[] arguments) throws IOException {
    var javac = ToolProvider.getSystemJavaCompiler();
    var paths = Files.walk(ROOT)
        .filter(path -> path.toString().endsWith(".java") && !path.endsWith("module-info.java"))
        .sorted().toList();
    var files = javac.getStandardFileManager(null, null, null).getJavaFileObjectsFromPaths(paths);
    // A library that is missing leaves only its own names unresolved.
    var options = List.of("-proc:none", "-encoding", "UTF-8", "-XDshould-stop.ifError=FLOW");
    var task = (JavacTask) javac.getTask(null, null, diagnostic -> {}, options, null, files);
    trees = Trees.instance(task);
    var units = task.parse();
    task.analyze();
    for (var unit : units) new JudgeJava(unit).scan(unit, null);
    System.out.println(String.join("\n", names.stream().map(Name::row).toList()));
  }

  final CompilationUnitTree unit;
  final String text;
  final String file;

  JudgeJava(CompilationUnitTree unit) throws IOException {
    this.unit = unit;
    text = unit.getSourceFile().getCharContent(true).toString();
    file = ROOT.relativize(Path.of(unit.getSourceFile().toUri())).toString();
  }

  @Override public Void visitPackage(PackageTree tree, Void none) {
    return null;
  }

  @Override public Void visitClass(ClassTree tree, Void none) {
    define(tree, tree.getSimpleName(), end(tree.getModifiers()));
    return super.visitClass(tree, none);
  }

  @Override public Void visitTypeParameter(TypeParameterTree tree, Void none) {
    define(tree, tree.getName(), 0);
    return super.visitTypeParameter(tree, none);
  }

  @Override public Void visitMethod(MethodTree tree, Void none) {
    var method = trees.getElement(getCurrentPath());
    if (method != null && end(tree) >= 0) {
      var named = tree.getReturnType() == null ? method.getEnclosingElement() : method;
      define(tree, named.getSimpleName(), Math.max(end(tree.getModifiers()), end(tree.getReturnType())));
    }
    return super.visitMethod(tree, none);
  }

  @Override public Void visitVariable(VariableTree tree, Void none) {
    var type = tree.getType();
    while (type instanceof ArrayTypeTree array) type = array.getType();
    define(tree, tree.getName(), end(type));
    return super.visitVariable(tree, none);
  }

  @Override public Void visitIdentifier(IdentifierTree tree, Void none) {
    use(tree, tree.getName().toString(), null);
    return null;
  }

  @Override public Void visitMemberSelect(MemberSelectTree tree, Void none) {
    use(tree, tree.getIdentifier().toString(), tree.getExpression());
    return super.visitMemberSelect(tree, none);
  }

  @Override public Void visitMemberReference(MemberReferenceTree tree, Void none) {
    use(tree, tree.getName().toString(), tree.getQualifierExpression());
    return super.visitMemberReference(tree, none);
  }

  /** Notes that TREE defines NAME, which javac does not place: it is the first one after FROM. */
  void define(Tree tree, CharSequence name, int from) {
    var element = trees.getElement(getCurrentPath());
    int start = (int) trees.getSourcePositions().getStartPosition(unit, tree);
    var word = Pattern.compile("(?<![\\w$])" + Pattern.quote(name.toString()) + "(?![\\w$])").matcher(text);
    if (element == null || name.isEmpty() || start < 0 || !word.find(Math.max(from, start))) return;
    places.put(element, file + ":" + unit.getLineMap().getLineNumber(word.start()));
    names.add(new Name(site(word.start(), name), "plain", false, element, null));
  }

  void use(Tree tree, String name, Tree receiver) {
    int at = end(tree) - name.length();
    if (!text.startsWith(name, at) || Set.of("this", "super", "class", "*").contains(name)) return;
    var element = trees.getElement(getCurrentPath());
    if (element == null || element instanceof PackageElement || element.asType().getKind() == TypeKind.ERROR) return;
    var parent = getCurrentPath().getParentPath();
    if (parent.getLeaf() instanceof ParameterizedTypeTree generic && generic.getType() == tree) {
      tree = generic;
      parent = parent.getParentPath();
    }
    var made = parent.getLeaf() instanceof NewClassTree creation && creation.getIdentifier() == tree;
    names.add(new Name(site(at, name), form(element, receiver), true, element, made ? trees.getElement(parent) : null));
  }

  String form(Element element, Tree receiver) {
    for (var above : getCurrentPath()) {
      if (above instanceof ImportTree) return "import";
    }
    if (receiver != null) {
      var owner = trees.getElement(new TreePath(getCurrentPath(), receiver));
      return owner instanceof QualifiedNameable ? "qualified" : "member";
    }
    var shared = element instanceof TypeElement || element instanceof ExecutableElement || element.getKind().isField();
    return shared ? "plain" : "local";
  }

  int end(Tree tree) {
    return tree == null ? -1 : (int) trees.getSourcePositions().getEndPosition(unit, tree);
  }

  String site(int at, CharSequence name) {
    int column = text.codePointCount(text.lastIndexOf('\n', at) + 1, at);
    return file + "\t" + unit.getLineMap().getLineNumber(at) + "\t" + column + "\t" + name;
  }
}
