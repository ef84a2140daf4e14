;;; resolve-java-test.el --- What names mean in Java  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(defconst resolve-java-namesakes
  '("z/Z.java" "package z;
class Z { int n, RED; void run() {} int area() {} int size() {} void write() {} String toString() {} }
class String {} class List {} class Box {} class Tool {} class Absent {}")
  "Classes that a search by name would be misled by.")

(defun resolve-java-check (&rest files)
  "Check the definitions that are marked in FILES."
  (numbered-testing-check (cons resolve-java-namesakes files)))

(ert-deftest resolve-java-scopes ()
  (resolve-java-check '("p/A.java" "package p;
class A<«1T> extends Base {
  ‸1T «2n; int «3n() { return ‸2n; }
  <«4T> ‸4T f(int «5n) {
    «6n: for (int «7i = 0; ‸7i < ‸5n; this.‸2n++) break ‸6n;
    try (var «8r = ‸3n()) { g(‸8r); } catch (E | F «9r) { g(‸9r); }
    if (o instanceof Base «10b && ‸10b.‸11size > ‸11size) super.‸12run();
    new Base() { void «13run() { ‸13run(); A.this.‸3n(); ‸0toString(); } };
    ‸0String s;
  }
  void run() {}
}
class Base { int «11size; void «12run() {} }")))

(ert-deftest resolve-java-members ()
  (resolve-java-check '("p/A.java" "package p;
import java.util.*;
interface Shape { int «1area(); }
interface Visitor<T> { void visit(T t); }
class Holder<T> { T held; T get() {} }
enum Color { «2RED; int «3n; }
record Pair(Shape «4left) {}
@interface Tag { int «6size(); }
class A extends Holder<Shape> {
  static final int RED = 0, «5MAX = 1;
  void accept(Visitor<Shape> v) {}
  @Tag(‸6size = 1)
  void f(Shape s, List<? extends Shape> l, Map<Color, Shape[]> m, Pair p, Color c, Shape... all) {
    s.‸1area(); l.get(0).‸1area(); l.‸0size(); all[0].‸1area(); held.‸1area(); get().‸1area();
    for (var e : m.entrySet()) g(e.getKey().‸3n, e.getValue()[0].‸1area());
    p.‸4left().‸1area(); ((Shape) o).‸1area(); g(Color.values()[0].‸3n);
    accept(x -> x.‸1area()); Visitor<Color> v = x -> g(x.‸3n);
    l.stream().filter(x -> x.‸1area() > 0).map(x -> c).forEach(x -> g(x.‸3n));
    Optional.of(p).map(Pair::‸4left).get().‸1area();
    switch (c) { case ‸2RED: } switch (s.area()) { case ‸5MAX -> {} }
    if (o instanceof Pair(Shape x)) x.‸1area();
  }
}")))

(ert-deftest resolve-java-overloads ()
  (resolve-java-check '("p/A.java" "package p;
import java.io.OutputStream; import java.net.URL; import java.nio.charset.Charset;
class Base extends OutputStream { void «1f(char c) {} void f(int n) {} }
class A extends Base {
  void «2f() {} void «3f(int n) {} void «4f(long n) {} void «5f(String s) {} void «6f(Object o) {}
  void «7f(Base b) {} void «8f(byte[] b) {} void «9f(char[] c) {} void «10f(int n, int... more) {}
  void «11f(URL u) {} void «12f(Charset c) {}
  void write(int a, int b) {}
  void g(short s, byte[] b, char[] c, URL u, Charset set, Thread t) {
    ‸1f('c'); ‸2f(); ‸3f(s); ‸3f(c[0] - 1); ‸4f(s + 1L); ‸5f(s + \"\"); ‸6f(t); ‸7f(this);
    ‸8f(b); ‸9f(c); ‸10f(1, 2, 3); ‸11f(u); ‸12f(set); ‸0write(b);
  }
}")))

(ert-deftest resolve-java-private-members-are-not-inherited ()
  (resolve-java-check '("A.java" "class A { private int «1n; private void run() {} int m = ‸1n; }
class B { void «2run() {} void f(int «3n) { new A() { void g() { h(‸3n); ‸2run(); } }; } }")))

(ert-deftest resolve-java-arrays-in-overloads ()
  (resolve-java-check '("A.java" "class A { void «1f(int[] a) {} <T> void «2f(T[] a) {}
  void «3g(A... all) {} void g(Object o) {}
  void h(int[] n, A[] a) { ‸1f(n); ‸2f(a); ‸3g(a); } }")))

(ert-deftest resolve-java-javadoc ()
  (resolve-java-check '("p/A.java" "package p;
class «1A { int «2n; void f(int n) {} void «3f(byte[] b, A a) {}
  /** {@link #‸2n}, {@link p.‸1A#‸3f(byte[], ‸1A)} or {@link ‸0String#‸0size()}.
   * @param ‸4n é */
  void g(int «4n) {} }")))

(ert-deftest resolve-java-packages ()
  (resolve-java-check
   '("m/a/b/Box.java" "package a.b; public class «1Box { class «2Lid {} static void «3run() {} }")
   '("m/a/c/Tool.java" "package a.c; public class «4Tool { static int «5n; }")
   '("m/a/c/Near.java" "package a.c; public class Near {}")
   '("m/p/Box.java" "package p; class Box {}")
   '("m/p/Near.java" "package p; class «6Near {} class «7Second {}")
   '("t/p/A.java" "package p;
import a.‸1b.‸1Box; import a.c.*; import static a.b.Box.‸3run; import static a.c.Tool.*;
import org.lib.Absent;
class A { ‸1Box.‸2Lid a; ‸4Tool b; ‸6Near c; ‸7Second d; a.c.‸4Tool e; ‸0Absent x;
  void f() { ‸3run(); g(‸5n); x.‸0area(); } }
class B { int m = a.c.‸4Tool.‸5n; }")))

(ert-deftest resolve-java-class-of-another-language-is-not-outside ()
  (rxref-testing-in-project '(("java/A.java" "import a.b.Tool") ("kotlin/a/b/Tool.kt" "class Tool"))
    (set-buffer (find-file-noselect "java/A.java"))
    (goto-char (point-max))
    (save-excursion (insert ";"))
    (should-not (string-search "outside" (rxref-testing-messages
                                           (rxref--definitions (xref-backend-identifier-at-point 'rxref)))))))

(defun resolve-java-archive (archive entry text)
  "Make ARCHIVE, whose one ENTRY has TEXT."
  (setq archive (expand-file-name archive))
  (make-directory (file-name-directory archive) t)
  (rxref-testing-in-project `((,entry ,text))
    (rxref-testing-commit)
    (rxref-testing-git "archive" "--format=zip" "-o" archive "HEAD")))

(ert-deftest resolve-java-in-source-archives ()
  (pcase-dolist (`(,archive ,prefix . ,manifests)
                 '(("../jdk/lib/src.zip" "java.sql/")
                   ("../home/.m2/repository/g/h/lib/1.2/lib-1.2-sources.jar" ""
                    ("pom.xml" "<groupId>g.h</groupId><artifactId>lib</artifactId>"))
                   ("../home/.gradle/caches/modules-2/files-2.1/g.h/lib/1.2/0f/lib-1.2-sources.jar" ""
                    ("build.gradle" "dependencies { api 'g.h:lib:1.2' }"))))
    (rxref-testing-in-project
        `(("A.java" "import javax.sql.Pool;\nclass A { void run(Pool p) { p.run") ,@manifests)
      (resolve-java-archive archive (concat prefix "javax/sql/Pool.java")
                            "package javax.sql;\nclass Pool {\n void run() {} }")
      (push (concat "JAVA_HOME=" (file-local-name (expand-file-name "../jdk"))) process-environment)
      (push "GRADLE_USER_HOME" process-environment)
      (let ((name (concat "jar:file://" (expand-file-name archive) "!/" prefix "javax/sql/Pool.java")))
        (set-buffer (find-file-noselect "A.java"))
        (goto-char (point-max))
        (save-excursion (insert "(); } }"))
        (should (equal (mapcar (lambda (item)
                                 (let ((location (xref-item-location item)))
                                   (cons (xref-location-group location) (xref-location-line location))))
                               (xref-backend-definitions
                                'rxref (xref-backend-identifier-at-point 'rxref)))
                       `((,name . 3))))))))

(defconst resolve-java-family
  '(("Shape.java" "interface ‸1Shape { int ‸2area(int n); }")
    ("Box.java" "class «1Box implements Shape { int «2area(int n) {} int area(String s) {} }")
    ("Crate.java" "class «1Crate extends Box { int «2area(int n) {} }")
    ("Farm.java" "class Farm { int area(int n) {} Shape s = new «1Shape() { int «2area(int n) {} }; }"))
  "An interface and what implements it.")

(ert-deftest resolve-java-implementations ()
  (numbered-testing-check resolve-java-family #'numbered-testing-implementations))

(ert-deftest resolve-java-uses ()
  (numbered-testing-check
   '(("size/Shape.java" "package size; interface Shape { int «1‸1size(int n); }")
     ("size/Box.java" "package size;
class Box implements Shape { int «2‸2size; int «1size(int n) {} int size(String s) {}
  void f(Shape s, java.util.List l) { s.«1‸1size(«2size); size(\"\"); l.size(); } }"))
   #'numbered-testing-uses))

(provide 'resolve-java-test)
;;; resolve-java-test.el ends here
