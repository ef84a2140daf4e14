;;; resolve-c-test.el --- M-., uses and implementations in C and C++  -*- lexical-binding: t; -*-

;;; Commentary:

;; Most cases have a namesake that a search by name would also find.

;;; Code:

(require 'numbered-testing)

(defun resolve-c-check (name &rest cases)
  "Check each of CASES: the text of the file NAME, or a list of names and texts."
  (dolist (case cases)
    (definitions-testing-check (seq-partition (if (stringp case) (list name case) case) 2))))

(defun resolve-c-files (&rest files)
  "Return the files that define the name at point in FILES.
Only those of the project have relative names."
  (let ((files (seq-partition files 2)))
    (definitions-testing-in-project files
      (pcase-let ((`((,file ,line ,column)) (definitions-testing-marked files "‸"))
                  (root default-directory))
        (set-buffer (rxref--quietly (find-file-noselect file)))
        (forward-line (1- line))
        (forward-char column)
        (mapcar (lambda (place) (string-remove-prefix root (expand-file-name (car place) root)))
                (definitions-testing-find (xref-backend-identifier-at-point 'rxref)))))))

;;;; C

(ert-deftest resolve-c-scopes ()
  (resolve-c-check
   "a.c"
   "int f(void) {\n int out = 0;\n goto ‸out;\n«out:\n return 1; }"
   "int i;\nvoid f(void) { for (int «i = 0; i < 9; i++) if (g()) h(); else g(‸i); }"
   "int «i;\nvoid f(void) { for (int i = 0; i < 9; i++) {} g(‸i); }"
   "int «n;\nvoid f(void) { g(‸n); int n; }"
   "int n;\nvoid f(void) { each(x, all) { T *m, «n[2]; g(‸n); } }"
   "int n;\nint f(n) long «n; { return ‸n; }"
   "int n;\nint f(void) { return ({ int «n = 1; ‸n; }); }"
   "int n;\nvoid f(int «n) {\n#define TWICE (2 * ‸n)\n}"
   "int n;\nCALL_DEFINE2(f, int, m, char *, «n) { return ‸n; }"
   "int n;\nvoid f(void) { DECLARE_BITMAP(«n, 8); g(‸n); }"
   "int n;\nvoid f(int «n) { switch (n) { case 1: default: g(‸n); } }"
   "#define N 1\n#undef N\n#define «N 2\nint m = ‸N;\n#undef N\n#define N 3"
   "typedef struct s «s;\nstruct s { int n; };\n‸s *p;"
   "typedef struct s s;\nstruct «s { int n; };\nstruct ‸s *p;"
   "struct s { int RED; };\nstruct t { enum { «RED } c; };\nint n = ‸RED;"))

(ert-deftest resolve-c-members ()
  (dolist (use '("int f(struct b *p) { return p->‸size; }"
                 "int f(c_t *p) { return p->all[1].‸size + 1; }"
                 "int f(c_t p) { return (*p.get(1)).‸size; }"
                 "int f(void *p) { return ((const struct b *)p)->‸size; }"
                 "struct b *g(void);\nint f(void) { return g()->‸size; }"
                 "int f(c_t *p) { typeof(p->all) q; return q->‸size; }"
                 "int f(c_t *p) { return p->inner.‸size; }"
                 "#define B(p) ((struct b *)(p))\nint f(void *p) { return B(p)->‸size; }"
                 "#define ALL(c) (c)->all\nint f(c_t *p) { return ALL(p)->‸size; }"
                 "int f(void *p) { return container_of(p, struct b, ‸size) != 0; }"
                 "struct b v = { .‸size = 1 };"
                 "struct b v[] = { { .size = 0 }, [3] = { .‸size = 1 } };"
                 "c_t v = { .all[0].‸size = 1 };"
                 "void f(c_t *p) { g(&(struct b){ .‸size = 1 }); }"))
    (resolve-c-check "a.c" (concat "struct a { int size; };\nstruct b { int «size; };
typedef struct { struct b all[2], *(*get)(int); union { struct b inner; }; } c_t;\n" use))))

(ert-deftest resolve-c-across-files ()
  (resolve-c-check
   nil
   '("a.c" "static int «f(void) {}\nint n = ‸f();" "b.c" "int f(void) {}")
   '("a.c" "int n = ‸f();" "b.c" "static int f(void) {}" "c.c" "int «f(void) {}")
   '("a.c" "#include \"f.h\"\nint n = ‸f();" "f.h" "int f(void);" "f.c" "int «f(void) {}"
     "b.c" "static int f(void) {}")
   '("a.c" "#include \"b.h\"\nint n = ‸N;" "b.h" "#include \"a.c\"\n#include \"c.h\""
     "c.h" "#define «N 1" "d.h" "#define N 2")
   '("a.c" "#include \"b.h\"\n#include \"c.h\"\nint f(T *t) { return t->s->‸n; }"
     "b.h" "struct s { int «n; };" "c.h" "typedef struct { struct s *s; } T;"
     "d.h" "struct s { int n; };")
   '("a.c" "#include \"b.h\"\nint n = ‸f();" "b.c" "int «f(void) { return 1; }"
     "b.h" "#ifdef HAS_F\nint f(void);\n#else\nstatic inline int «f(void) { return 0; }\n#endif")))

(ert-deftest resolve-c-branches ()
  (resolve-c-check
   "a.c"
   "#ifdef __TINYC__\n#define N 1\n#else\n#define «N 2\n#endif\nint n = ‸N;"
   "#ifdef __TINYC__\n#define «N 1\nint n = ‸N;\n#else\n#define N 2\n#endif"
   "#if A || __STDC_VERSION__ >= 199901L\ntypedef int «T;\n#else\ntypedef long T;\n#endif\n‸T t;"
   "#ifndef A\n#define «N 1\n#else\n#define «N 2\n#endif\nint n = ‸N;"
   "#define «N 1\n#ifdef A\n#undef N\n#define «N 2\n#endif\nint n = ‸N;"
   '("a.c" "#include \"a.h\"\n#include \"b.h\"\n‸T t;"
     "a.h" "#define T int\n#undef T" "b.h" "typedef int «T;")
   '("a.c" "#ifdef _AIX\n#include \"a.h\"\n#endif\n#include \"b.h\"\n‸T t;"
     "a.h" "typedef int T;" "b.h" "typedef int «T;")))

(ert-deftest resolve-c-includes ()
  (resolve-c-check
   nil
   '("src/m.c" "#include \"net/qu‸eue.h\"" "include/net/queue.h" "«#pragma once"
     "test/a/net/queue.h" "" "src/o.c" "struct s { int queue; };")
   '("a/m.c" "#include \"../b/‸q.h\"" "b/q.h" "«int n;" "a/q.h" "")
   '("m.c" "#include <‸string.h>" "include/string.h" "«int n;")
   '("m.c" "#include <q.h>\r\nint n = ‸N;\r\n" "a/q.h" "#define N 1" "z z/q.h" "#define «N 2"
     "compile_commands.json"
     "[{\"directory\": \".\", \"file\": \"m.c\", \"command\": \"cc -iquote a -I 'z z' m.c\"}]")
   '("m.c" "#include \"‸q.h\"" "a/q.h" "" "z/q.h" "«int n;" "build/compile_commands.json"
     "[{\"directory\": \".\", \"file\": \"../o.c\", \"arguments\": [\"cc\", \"-I../z\"]}]")
   '("m.c" "#include \"‸q.h\"" "a/q.h" "«int n;" "compile_commands.json" "[{")))

(ert-deftest resolve-c-a-rare-name-behind-many-headers ()
  (let ((chain (cl-loop for n below 40
                        nconc (list (format "%d.h" n) (format "#include \"%d.h\"" (1+ n))))))
    (resolve-c-check
     nil
     `("a.c" "#include \"0.h\"\nint n = ‸N;" "40.h" "#define «N 1" "b.c" "#define N 2" ,@chain)
     `("a.c" "#include \"0.h\"\nint n = ‸N;" "40.h" "#define «N 1" "b.h" "#define N 2" ,@chain))))

(ert-deftest resolve-c-a-library-name-is-not-the-projects ()
  (dolist (case '(("a.c" "#include <stdlib.h>\nvoid f(char *p) { ‸free(p); }"
                   "b.h" "struct ops { void (*free)(void *); };" "b.c" "void free(void *p) {}")
                  ("a.c" "#include <string.h>\nint n = ‸strcoll(a, b);"
                   "util/string.h" "int strcoll(void) {}")
                  ("a.c" "#include <time.h>\nint f(struct tm *t) { return t->‸tm_sec; }"
                   "b.h" "struct date { int tm_sec; };")
                  ("a.cc" "#include <vector>\nint f(std::vector<A> v) { return v.‸size(); }"
                   "b.h" "class A { int size() {} };")
                  ("a.cc" "std::‸string s;" "b.h" "class string {};")
                  ("a.cc" "‸std::string s;" "b.h" "namespace std { template <> struct hash<A> {}; }")))
    (should (seq-every-p #'file-name-absolute-p (apply #'resolve-c-files case)))))

(ert-deftest resolve-c-leads-into-system-headers ()
  (let* ((dir (file-truename (make-temp-file "rxref-include" t)))
         (header (expand-file-name "stdio.h" dir))
         (process-environment (cons (concat "CPATH=" dir) process-environment)))
    (unwind-protect
        (progn (write-region "extern int puts (const char *__s) __THROW;\n" nil header nil 'quiet)
               (should (equal (resolve-c-files "a.c" "#include <stdio.h>\nint n = ‸puts(\"\");"
                                               "b.c" "int puts(char *s) {}")
                              (list (concat rxref-testing-host header)))))
      (delete-directory dir t))))

;;;; C++

(ert-deftest resolve-c++-scopes ()
  (resolve-c-check
   "a.cc"
   "namespace a { int «n; } namespace b { int n; } namespace a { int m = ‸n; }"
   "namespace a::b { int «n; } int n; namespace c = a::b; int m = c::‸n;"
   "namespace a { int «n; } namespace b { int n; } using namespace a; int m = ‸n;"
   "namespace a { int «n; } namespace b { int n; } void f() { using a::n; g(‸n); }"
   "int «n; namespace a { int n, m = ::‸n; }"
   "namespace a { inline namespace v1 { int «n; } } int n = a::‸n;"
   "enum class A { «X }; enum class B { X }; auto a = A::‸X;"
   "enum A { «X }; struct B { enum { X }; }; auto a = A::‸X;"
   "int n; struct A { int «n; }; struct B : public A { int f(); }; int B::f() { return ‸n; }"
   "struct I {}; struct A { struct I; }; struct A::«I {}; A::‸I i;"
   "struct «I {}; struct A { struct I {}; }; ‸I *A::f() {}"
   "struct A { static int n; }; int A::«n = 1; int n = A::‸n;"
   "struct «A { A(); ~A(); }; A::A() {} A::~‸A() {}"
   "struct T {}; template <class T> struct A {}; template <class «T> void A<T>::f(‸T t) {}"
   "template <class T> struct «A {}; template <> struct A<int> {}; ‸A<char> a;"
   "int n; void f() { g([&](int «n) { return ‸n; }); }"
   "int n; void f() { g([«n = 1] { return ‸n; }); }"
   "int n; void f() { try {} catch (const E &«n) { g(‸n); } }"
   "int n; void f() { if (auto «n = g(); n) {} else g(‸n); }"
   "int n; void f() { Lock «n(mutex); g(‸n); }"
   "int «n; void f() { if (a < b && n > c) g(‸n); }"))

(ert-deftest resolve-c++-members ()
  (dolist (use '("auto b = new B(1); b->‸run();"
                 "auto b = std::make_unique<B>(); b.get()->‸run();"
                 "std::shared_ptr<B> b; (*b).‸run();"
                 "std::vector<B *> all[2]; all[0][1]->‸run();"
                 "std::vector<B> all; for (const auto &b : all) b.‸run();"
                 "std::map<int, B> all; all.find(1)->second.‸run();"
                 "std::unordered_map<int, B> all; for (auto &[n, b] : all) b.‸run();"
                 "std::list<B>::iterator it; it->‸run();"
                 "std::function<B(int)> make; make(1).‸run();"
                 "auto make = [] { return B{}; }; make().‸run();"
                 "static_cast<B *>(p)->‸run();"
                 "Box<B> box; box.get().‸run();"
                 "Box<B> box; box->‸run();"
                 "using Alias = Box<B>; Alias().get().‸run();"
                 "C c; c.‸run();"))
    (resolve-c-check "a.cc" (concat "struct A { void run() {} }; struct B { void «run() {} };
class C : B {}; template <class T> struct Box { T &get(); T *operator->(); };
void f() { " use " }"))))

(ert-deftest resolve-c++-overloads ()
  (resolve-c-check
   "a.cc"
   "void f() {} void «f(int a, int b = 0) {} void g() { ‸f(1); }"
   "void f(int) {} void «f(const char *) {} void g() { ‸f(\"\"); }"
   "struct A {}; struct B {}; void f(A *) {} void «f(B *) {} void g(B b) { ‸f(&b); }"
   '("a.h" "namespace n { class A { void f(int); void f(const A &); }; }"
     "a.cc" "#include \"a.h\"\nusing namespace n;\nvoid A::f(int) {}\nvoid A::«f(const A &) {}"
     "b.cc" "#include \"a.h\"\nvoid g(n::A a) { a.‸f(a); }")
   '("a.h" "struct B; struct A {}; struct B {}; struct C { void f(A); void f(B); };
inline void C::f(B b) { ‸f(A()); }" "a.cc" "#include \"a.h\"\nvoid C::«f(A) {}")
   '("a.h" "inline void «f(int) {}" "a.cc" "#include \"a.h\"\nvoid f() { ‸f(1); }")))

;;;; Uses and implementations

(ert-deftest resolve-c-uses-are-of-one-symbol ()
  (numbered-testing-check
   '(("a.h" "struct a { int «1n; };\nstruct b { int n; };\n#define N(p) ((struct a *)p)->«1n
int «2f(void);\n#ifdef _AIX\n#define «3M 1\n#else\n#define «3M 2\n#endif")
     ("a.c" "#include \"a.h\"\nint «2‸2f(struct a *a, struct b *b, int «4n) {
 return a->«1‸1n + b->n + «4‸4n + «3‸3M; }")
     ("b.c" "#include \"a.h\"\nint n = «2f();")
     ("c.c" "static int f(void) {}\nint m = f();"))
   #'numbered-testing-uses))

(ert-deftest resolve-c++-implementations ()
  (numbered-testing-check
   '(("a.h" "namespace n { struct ‸1A { virtual void ‸2f() = 0; }; }\nstruct A { void f() {} };")
     ("b.cc" "#include \"a.h\"\nclass «1B : public n::A { void f() override; };\nvoid B::«2f() {}
struct «1C final : B { void «2f() {} void f(int) {} };\nstruct D : A { void f() {} };"))
   #'numbered-testing-implementations))

(provide 'resolve-c-test)
;;; resolve-c-test.el ends here
