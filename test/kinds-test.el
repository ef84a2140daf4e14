;;; kinds-test.el --- Kinds of use  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each sample lists the kinds of its references to "foo", in order.

;;; Code:

(require 'definitions-testing)

(defun kinds-test-places (&rest kinds)
  "Return the places of \"foo\" that are of KINDS."
  (rxref-testing-places (rxref-references "foo" :kinds kinds)))

(ert-deftest kinds-every-reference-has-just-one ()
  (pcase-dolist
      (`(,name ,text . ,kinds)
       '(("a.c" "/* foo() */ int foo(void);\nint foo(void) { foo (\"foo()\"); p = foo; s->foo(); }"
          comment code definition call string code call)
         ("a.c" "#define bar foo() // foo\n#include \"foo.h\"" call comment string)
         ("a.cpp" "void A::foo() { foo<int>(R\"(\" foo)\"); a.foo < b; }" definition call string code)
         ("a.rs" "/// foo\nfn foo() { a::foo::<u8>(\"foo\"); x.foo(); m!(foo(1), foo); }"
          comment definition call string call call code)
         ("a.py" "def foo():\n  'foo'\n  x.foo(f'foo {foo()}', foo) # foo"
          definition string call string call code comment)
         ("a.js" "function foo() { new foo(`foo ${foo}`); } // foo"
          definition call string code comment)
         ("a.tsx" "const foo = () => <b>foo {foo()}</b>;" definition string call)
         ("a.ts" "async function f() { await foo<A>(1); a.foo!(); }" call call)
         ("a.go" "package p\nfunc f() { foo[int](1); p.foo[int](1) }" call call)
         ("A.java" "class A { A a = new p.foo(); foo.B b = new foo.B<C>(); }" call code code)
         ("a.go" "package p\nfunc foo() { p.foo(`foo`, foo) } // foo"
          definition call string code comment)
         ("A.java" "class A { void foo() { a.foo(\"foo\", foo); } } // foo"
          definition call string code comment)
         ("a.rb" "def foo\n  foo\n  x.foo :foo, \"foo #{foo 1}\" # foo\nend"
          definition call call code string call comment)
         ("a.sh" "foo() { foo \"foo $(foo)\" foo; } # foo" definition call string call code comment)
         ("a.el" "(defun foo (foo) \"foo\" (foo foo)) ; foo" definition code string call code comment)
         ("a.pl" "sub foo { foo \"foo $foo\"; $a->foo; } # foo" definition call string code call comment)
         ("a.lua" "function foo() a:foo [[foo]]; x = foo end -- foo" definition call string code comment)
         ("a.R" "foo <- function() foo('foo', foo, foo.bar) # foo." definition call string code comment)
         ("a.ex" "def foo, do: \"foo #{foo}\" |> foo |> foo? # foo" definition string code call comment)
         ("a.hs" "foo x = foo \"foo\" foo foo' -- 'foo'" definition call string code comment)
         ("a.ml" "let foo x = foo {|foo|} foo foo' (* foo *)" definition call string code comment)
         ("a.zig" "fn foo() void { a.foo(\"foo\", foo); } // foo" definition call string code comment)
         ("a.tf" "locals { foo = foo(\"foo ${-local.foo}\", a.foo-bar) } # foo"
          definition call string code comment)
         ("a.proto" "import \"foo\"; message foo { foo a = 1; } // foo" string definition code comment)
         ("a.adb" "procedure foo is begin foo (\"foo\"); end foo; -- foo"
          definition call string code comment)
         ("README.md" "Call foo()." comment)))
    (ert-info (text)
      (rxref-testing-in-project `((,name ,text))
        (let ((places (mapcar (lambda (kind) (cons kind (kinds-test-places kind)))
                              '(definition call code comment string))))
          (should (equal (cl-loop for place in (rxref-testing-references "foo")
                                  nconc (cl-loop for (kind . own) in places
                                                 when (member place own) collect kind))
                         kinds)))))))

(defconst kinds-test-files
  '(("a.c" "// foo\nint foo(void) {\n  return foo();\n}\nchar *s = \"foo\";\n")
    ("sub/b.c" "void *p = foo;\nint g(void) { foo(); }\n"))
  "A project with each kind of reference.")

(ert-deftest kinds-comments-and-strings-can-be-left-out ()
  (rxref-testing-in-project kinds-test-files
    (should (= (length (rxref-testing-references "foo")) 6))
    (let ((rxref-references-in-comments-and-strings nil))
      (should (equal (rxref-testing-references "foo")
                     '(("a.c" 2 4) ("a.c" 3 9) ("sub/b.c" 1 10) ("sub/b.c" 2 14)))))))

(ert-deftest kinds-callers-are-shown-refreshed-and-replaced ()
  (rxref-testing-in-project kinds-test-files
    (rxref-find-callers "foo")
    (rxref-testing-write "c.c" "int h(void) { foo(foo); }\n")
    (with-current-buffer "*xref*"
      (call-interactively (key-binding "g")))
    (rxref-testing-replace-all "bar")
    (should (equal (rxref-testing-references "bar") '(("a.c" 3 9) ("c.c" 1 14) ("sub/b.c" 2 14))))
    (should-error (rxref-find-callers "foo") :type 'user-error)))

(ert-deftest kinds-follow-a-modified-buffer ()
  (rxref-testing-in-project kinds-test-files
    (with-current-buffer (find-file-noselect "sub/b.c")
      (insert "/*\n"))
    (should (equal (kinds-test-places 'call) '(("a.c" 3 9))))))

(ert-deftest kinds-references-for-programs-take-directories ()
  (rxref-testing-in-project kinds-test-files
    (should (equal (kinds-test-places) (rxref-testing-references "foo")))
    (should (equal (rxref-testing-places
                    (rxref-references "foo" :dirs (list (expand-file-name "sub/")) :kinds '(call)))
                   '(("sub/b.c" 2 14))))
    (should (string-match-p "caller" (cadr (should-error (kinds-test-places 'caller)))))
    (should-error (rxref-references "") :type 'user-error)))

(provide 'kinds-test)
;;; kinds-test.el ends here
