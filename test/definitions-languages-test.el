;;; definitions-languages-test.el --- What each language defines  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each sample marks all that it defines, and nothing else may be found.

;;; Code:

(require 'definitions-testing)

(ert-deftest definitions-in-c ()
  (definitions-testing-sample "a.c" "/* é: int hidden(void) {} */
#define «MAX(a, b) \\
  int in_macro(void) {}
#  define «EMPTY
struct point;
struct «point { int «x, *«y; unsigned «bits : 3; void (*«draw)(int n); union { int «u; }; };
typedef struct { char «name[8]; } «entry_t, *«entry_p;
typedef int (*«handler_t)(int code);
enum «color { «RED = 1 << 2, «GREEN };
extern int count;
int «count = 0, «table[] = { 1, 2 };
static const char *«text = \"int quoted(void) {}\";
int f(void);
int
«f(void) { int local = g(); return local; }
int «old(a, b) int a; char *b; { return a; }
struct point *«make(void) { return 0; }
void (*«lookup(int n))(int) { return 0; }
void «with_type(void) { struct «pair { int «left; } local; }
int «only_declared(int parameter);"))

(ert-deftest definitions-in-c-that-macros-obscure ()
  (definitions-testing-sample "a.c" "
asmlinkage long __init «start(int __user *p) __acquires(lock) { for_each(x, y) { z(); } }
static DEFINE_MUTEX(«lock);
static int «limit __read_mostly = 3;
struct «packet { __be16 «length; } __packed;
struct __aligned(8) «slot { int «used; };
EXPORT_SYMBOL(start);
MODULE_LICENSE(\"GPL\")
static __printf(1, 2) void «say(const char *format, ...) {}
#ifdef A
int «twice(int a) {
#else
int twice(long a) {
#endif
  return a;
}
#if 0
it's not C {
#endif
STACK_OF(thing) *«things(void) { return 0; }
void «half_typed(void) {
  if (x) {
}
int «after(void) {}
"))

(ert-deftest definitions-in-c++ ()
  (dolist (name '("a.cpp" "a.h"))
    (definitions-testing-sample name "namespace «outer VISIBLE(default) { namespace «inner { BEGIN_VERSION
template <class T, int N = 3> class API «Box final : public Base<T> {
  Q_OBJECT
public:
  «Box(int a) : size_(a), items_{a} {}
  «~Box() NOEXCEPT LOCKS(lock) {}
  bool «operator==(const Box &other) const { return true; }
  void run(std::string s);
  using «Items = std::map<int, std::vector<T>>;
  friend class Other;
private:
  int «size_ = 0;
  std::map<int, T> «items_;
};
enum class «Mode : int { «Fast, «Slow };
END_VERSION END_MORE
} }
using namespace std;
extern \"C\" { int «plain(void) { return 0; } }
template <class T> void Box<T>::«run(std::string s) {}
auto «trailing() -> std::vector<int> { return {}; }
const char *«raw = R\"x(
int quoted() {}
)x\";
constexpr int «big = 1'000, «braced{2};")))

(ert-deftest definitions-in-rust ()
  (definitions-testing-sample "a.rs" "// fn hidden() {}
mod «shapes { pub struct «Point<T> { pub «x: T } }
enum «Shape { «Dot, «Line { «length: u32 } }
trait «Draw { fn draw(&self); fn «twice(&self) {} }
impl Draw for Shape { fn «draw(&self) { let local = \"fn quoted() {}\"; } }
type «Id = u32;
const «MAX: u32 = 1;
static «NAME: &str = \"\";
macro_rules! «square { ($x:expr) => { $x * $x }; }
cfg_net! { pub async fn «connect() {} pub struct «Socket; }
"))

(ert-deftest definitions-in-python ()
  (definitions-testing-sample "a.py" "import os
«LIMIT = 3
«a, «b = 1, 2
class «Shape(Base):
    \"\"\"
    def quoted(): pass
    \"\"\"
    «sides: int = 0
    def «__init__(self, size=1):
        self.«size = size
        local = size
    @property
    async def «área(self):
        self.size = 2
        def «inner(): pass
"))

(ert-deftest definitions-in-javascript ()
  (definitions-testing-sample "a.js" "// function hidden() {}
function «plain(parameter) { const local = `function quoted() {}`; }
export const «arrow = () => 1, «LIMIT = 2;
class «Shape { «sides = 0; #«secret; static «make() {} get «area() {} }
const «tools = { «cut() {}, «glue: function () {} };
Shape.prototype.«draw = function () {};
exports.«version = 3;
function* «items() {}
"))

(ert-deftest definitions-in-typescript ()
  (dolist (name '("a.ts" "a.tsx"))
    (definitions-testing-sample name "interface «Shape { «sides: number; area(): number }
type «Id = string;
enum «Color { «Red, «Green = 2 }
namespace «Tools { export const «limit = 1; }
function pick(a: string): void;
function «pick(a: any) { let local = 1; }
abstract class «Base<T> { «constructor(private «size: T, other: T) {} «area() { return 1; } }
")))

(ert-deftest definitions-in-go ()
  (definitions-testing-sample "a.go" "package «shapes
// func hidden() {}
const ( «Red = iota; «Green )
var «count, «total int
type «Point struct { «X, «Y int }
type «Drawer interface { Draw() }
func (p *Point) «Draw() { var local = `func quoted() {}` }
func «New[T any](parameter T) {}
"))

(ert-deftest definitions-in-java ()
  (definitions-testing-sample "A.java" "package shapes;
/** class Hidden {} */
interface «Shape { int «SIDES = 0; int area(); }
enum «Color { «RED, «GREEN }
record «Pair(int «left) {}
class «Box<T> implements Shape {
  private int «width = 1, «height;
  «Box(int parameter) { int local = 0; }
  @Override public int «area() { return 0; }
}
"))

(ert-deftest definitions-in-ruby ()
  (definitions-testing-sample "a.rb" "module «Shapes
  «LIMIT = 3
  class «Box < Base
    attr_reader :«width, :«height
    attr_accessor \"«depth\"
    define_method(:«volume) { local = 1 }
    def «empty?; end
    def self.«make(parameter) = new
    def «size=(value); end
    alias «blank? empty?
    «TEXT = <<~EOS
      def quoted; end
    EOS
  end
end
"))

(ert-deftest definitions-in-shell-scripts ()
  (dolist (name '("a.sh" "script"))
    (definitions-testing-sample name "#!/bin/sh
# hidden() { é; }
«LIMIT=3
export «NAME=x
«build-all() { local inner=1; echo 'quoted() { :; }'; }
function «clean { LIMIT=4; }
")))

(ert-deftest definitions-in-lisps ()
  (definitions-testing-sample "a.el" ";; (defun hidden ())
(defvar a-limit)
(defvar «a-limit ?\\( \"Text.
\(defun quoted ())\")
(cl-defun «a-run* (x) (let ((local ?\")) (default-value 'x)))
(define-minor-mode «a-mode \"\")
(define-key map \"a\" 'b)
(defalias '«a-go #'a-run*)
(cl-defstruct («a-point (:copier nil)) x)
(when t (defmacro «a-with (name) `(defun ,name ())))
'(defun data ())")
  (definitions-testing-sample "a.lisp" "#| (defun hidden ()) |#
(defpackage «:shapes)
(defclass «box () ())
(defun (setf «width) (value box) #\\()
(defparameter «*limit* 3)")
  (definitions-testing-sample "a.scm" "(define («area box) (define local 1) local)
(define «limit 3)
(define-syntax «swap! (syntax-rules ()))")
  (definitions-testing-sample "a.clj" "(ns «shapes.core)
(defn- «area [box] \\( 1)
(def ^:private «limit 3)
(defrecord «Box [width])"))

(ert-deftest definitions-by-keywords-where-there-is-no-mode ()
  (definitions-testing-sample "a.adb" "package body «Shapes is
   -- procedure Hidden is
   type «Box is record null; end record;
   procedure Draw (B : Box);
   procedure «Draw (B : Box) is
   begin
      Draw (B);
   end Draw;
   function «Area return Integer is (1);
end Shapes;
")
  (definitions-testing-sample "a.ceylon" "data class «Box(val width: Int)
/*
fun hidden() {}
*/
private fun «area(box: Box) = 1
"))

(ert-deftest definitions-by-the-imenu-rules-of-a-mode ()
  (definitions-testing-sample "Makefile" "# hidden: x\n«LIMIT = 3\n«build: a.o\n\techo\n")
  (definitions-testing-sample "a.tcl" "proc «area {} {\n  puts \"\nproc quoted {\n\"\n}\n"))

(ert-deftest definitions-are-not-sought-in-prose-or-data ()
  (definitions-testing-sample "README.md" "def area():\nclass Box:\n")
  (definitions-testing-sample "a.yaml" "type Box:\n"))

;;;; Locals

(ert-deftest definitions-of-locals-are-their-bindings ()
  (dolist (file '(("a.c" "int n;\nstatic int __init f(char __user *«n) { return ‸n; }")
                  ("a.c" "int f(int n) { { int «n = 1; g(‸n); } }")
                  ("a.c" "int «n;\nint f(void) { { int n = 1; } return ‸n; }")
                  ("a.c" "struct s { int «n; };\nint f(struct s *n) { return n->‸n; }")
                  ("a.c" "struct «n {};\nint f(int n) { struct ‸n *p; }")
                  ("a.c" "int «n;\nint f(void) { extern int n; return ‸n; }")
                  ("a.c" "int «n(void) {}\nint f(void) { int n(void); return ‸n(); }")
                  ("a.c" "struct s { int «n; };\nint n;\nint f(int n) { return p->\n ‸n; }")
                  ("a.c" "struct s { int «n; };\nint n;\nint f(void) { return p -> ‸n; }")
                  ("a.c" "struct s { int «n; };\nint f(int n) { return offsetof(struct s, ‸n); }")
                  ("a.c" "struct s { int n; };\nint f(int «n) { // Done.\n ‸n++; }")
                  ("a.c" "int n;\n#define F(m, «n) \\\n (‸n + 1)")
                  ("a.c" "int «n;\n#define F(n) 1\nint m = ‸n;")
                  ("a.cpp" "struct A { int «n; A(int n) : ‸n(n) {} };")
                  ("a.cpp" "struct T {};\ntemplate <typename «T> ‸T f(T a) {}")
                  ("a.rs" "fn f(«n: u8) { if let Some(n) = g() {} else { ‸n; } }")
                  ("a.rs" "fn «n() {}\nfn f(n: u8) { fn g() { ‸n() } }")
                  ("a.rs" "impl T for S { fn «n() {} }\nfn f(n: u8) { <S as T>::‸n() }")
                  ("a.rs" "struct S { «n: u8 }\nfn f(n: u8) { m!(S { ‸n: 1 }); }")
                  ("a.rs" "m! { static ref «N: u8 = 1; }\nfn f() { ‸N; }")
                  ("a.py" "«n = 1\ndef f(n=‸n): pass")
                  ("a.py" "«n = 1\ndef f(n: ‸n): pass")
                  ("a.py" "def f(n=lambda «n: ‸n): pass")
                  ("a.py" "def f(«n): return [n for n in ‸n]")
                  ("a.py" "def f():\n  for n in a: pass\n  for «n in b: g(‸n)")
                  ("a.py" "n = 1\ndef f():\n  match a:\n    case [{1: «n}, *m]: return ‸n")
                  ("a.js" "const n = 1;\nfunction f() { if (a) { var «n = 1; } return ‸n; }")
                  ("a.go" "package p\ntype T struct { «n int }\nfunc f(n int) { _ = t.\n ‸n }")
                  ("A.java" "class T {}\nclass A { <«T> ‸T f() {} }")
                  ("a.sh" "«n=1\necho ${‸n:-x}")
                  ("a.sh" "«n=1\necho $((m+‸n-1))")
                  ("a.sh" "«p::n-m() { :; }\necho $(p::‸n-m)")
                  ("a.lisp" "(defvar «*n* 1)\n(defmacro m () `(,@‸*n*))")
                  ("a.clj" "(defn «n-m? [])\n(f [‸n-m?])")
                  ("a.cpp" "class A { int n; A(int «n) : m(‸n) {} };")
                  ("a.cpp" "void A::f() const { for (auto &«n : all) g(‸n); }")
                  ("a.rs" "fn f(n: u8) { let «n = n; let n = ‸n + 1; }")
                  ("a.rs" "fn n() {}\nfn f() { if let Some(«n) = g() { ‸n; } }")
                  ("a.rs" "struct S { «n: u8 }\nfn f(n: u8) { S { ‸n: n }; }")
                  ("a.py" "n = 1\ndef f(«n):\n    n = 2\n    return [‸n for m in n]")
                  ("a.py" "«n = 1\ndef f():\n    global n\n    n = 2\n    return ‸n")
                  ("a.py" "class A:\n    «n = 1\ndef f(n):\n    A(‸n=n)")
                  ("a.js" "const n = 1;\nfunction f({«n}) { return () => ‸n; }")
                  ("a.ts" "function f(«n: number) { return ‸n; }")
                  ("a.go" "package p\nvar n int\nfunc f() { «n := 1; g(‸n) }")
                  ("A.java" "class A { int n; int f(int «n) { return ‸n; } }")
                  ("A.java" "class A { int «n() {} int f(int n) { return ‸n(); } }")
                  ("a.rb" "def n; end\ndef f\n  all.each { |«n| puts ‸n }\nend")
                  ("a.rb" "n = 1\ndef «n; end\ndef f\n  ‸n\nend")
                  ("a.rb" "def f\n  «n = 0\n  all.each { n += 1; puts ‸n }\nend")
                  ("a.sh" "n=1\nf() { local «n=2; echo $‸n; }")
                  ("a.el" "(defvar n 1)\n(defun f (n) (let ((«n 2)) ‸n))")
                  ("a.el" "(defun «n ())\n(defun f (n) (‸n n))")
                  ("a.scm" "(define (n) 1)\n(define (f «n) (‸n 1))")))
    (definitions-testing-check (list file))))

(provide 'definitions-languages-test)
;;; definitions-languages-test.el ends here
