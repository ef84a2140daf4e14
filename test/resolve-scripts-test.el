;;; resolve-scripts-test.el --- What names mean in Python, Ruby and shells  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(defconst resolve-scripts-namesakes
  '("app/z.py" "class Z:
    def list(self): pass
    def compile(self): pass
    def loads(self): pass
    def run(self): pass
    def width(self): pass
def rate(): pass")
  "A module that a search by name would be misled by.")

(ert-deftest resolve-python-imports ()
  (numbered-testing-check
   `(,resolve-scripts-namesakes
     ("billing/__init__.py" "from .tax import *\nfrom .loop import *")
     ("billing/loop.py" "from billing import *")
     ("billing/tax.py" "«2\ndef «1rate(«3width): pass")
     ("app/main.py" "import re, billing.‸2tax as t
from billing import ‸1rate as r, ‸2tax, ‸0nowhere
from json import loads
‸1r(‸3width=1), t.‸1rate, tax.‸1rate, ‸0loads('1'), re.‸0compile('a'), ‸0list('ab')"))))

(ert-deftest resolve-python-members ()
  (numbered-testing-check
   `(,resolve-scripts-namesakes
     ("a.py" "class A(B2):
    def «1run(self) -> 'B': pass
class B(A):
    def __init__(self, all: dict[str, list[A]]):
        self.«3all = all
    def «2run(self):
        self.‸2run(), super().‸1run().‸2run(), B().‸3all
        for key, some in self.‸3all.items():
            [a.‸1run() for a in some]
class B2(B): pass"))))

(ert-deftest resolve-python-uses-and-implementations ()
  (numbered-testing-check '(("a.py" "class A:
    def «1‸1run(self): self.«1run()
class B:
    def run(self): self.run()
A().«1run(), B().run(), unknown.«1run()"))
                          #'numbered-testing-uses)
  (numbered-testing-check '(("a.py" "class ‸1A:\n    def ‸2run(self): pass")
                            ("b.py" "import a\nclass «1B(a.A): pass\nclass «1C(B):\n    def «2run(self): pass")
                            ("c.py" "class A: pass\nclass D(A):\n    def run(self): pass"))
                          #'numbered-testing-implementations))

(ert-deftest resolve-uses-keep-what-must-be-renamed-along ()
  (numbered-testing-check
   '(("a.py" "class A:
    def __init__(self): self.«1size = 0  # The «1size of it.
    @property
    def «1‸1size(self): pass
    @«1size.setter
    def «1size(self, n): pass")
     ("README" "A box of any size has a `«1size`.")
     ("b.py" "import a
class B(a.A):
    def f(self): self.«1size = getattr(self, '«1size')  # A size, unlike `«1size` or A.«1size."))
   #'numbered-testing-uses))

(ert-deftest resolve-a-variable-that-a-loop-binds-again-is-one ()
  (numbered-testing-check '(("a.py" "def f():\n    «1n = 0\n    for «1n in a: g(«1‸1n)\n    return «1n"))
                          #'numbered-testing-uses))

(ert-deftest resolve-what-is-outside-says-where-it-comes-from ()
  (rxref-testing-in-project `(,resolve-scripts-namesakes ("a.py" "from absent import loads\nloads"))
    (find-file "a.py")
    (goto-char (point-max))
    (let ((this-command 'xref-find-definitions))
      (should (string-search "loads comes from absent"
                             (cadr (should-error (call-interactively #'xref-find-definitions)
                                                 :type 'user-error)))))
    (should (equal (definitions-testing-find "loads") '(("app/z.py" 4 8))))))

(ert-deftest resolve-unsure-uses-are-marked-and-the-rest-renamed-safely ()
  (rxref-testing-in-project '(("a.py" "def f(size): return size\ndef g(size): return size  # size\n"))
    (find-file "a.py")
    (search-forward "size")
    (should (= (length (xref-backend-references 'rxref (xref-backend-identifier-at-point 'rxref))) 5))
    (let* ((rxref-narrow-references t)
           (items (xref-backend-references 'rxref (xref-backend-identifier-at-point 'rxref))))
      (should (equal (mapcar (lambda (item)
                               (and (string-search "rxref-unsure" (prin1-to-string (xref-item-summary item))) t))
                             items)
                     '(nil nil t))))
    (rxref-find-uses)
    (rxref-testing-replace-all "n")
    (should (equal (rxref-testing-bytes "a.py") "def f(n): return n\ndef g(size): return size  # n\n"))))

(ert-deftest resolve-follows-modified-buffers ()
  (rxref-testing-in-project '(("a.py" "from b import go\ngo") ("b.py" "from c import go")
                              ("c.py" "def go(): pass") ("d.py" "\ndef go(): pass"))
    (with-current-buffer (find-file-noselect "b.py")
      (erase-buffer)
      (insert "from d import go"))
    (find-file "a.py")
    (goto-char (point-max))
    (should (equal (definitions-testing-find (xref-backend-identifier-at-point 'rxref)) '(("d.py" 2 4))))))

(ert-deftest resolve-ruby ()
  (numbered-testing-check
   '(("lib/z.rb" "class Z; LIMIT = 1; def run; end; def puts; end; def size; end; class Box; end; end")
     ("lib/shop/base.rb" "«1module Shop
  «2LIMIT = 3
  module Moving; def «3run; end; end
  class Base; include Moving; attr_reader :«4size; end
end")
     ("lib/shop/box.rb" "require 'shop/‸1base'
require_relative '‸1base'
module Shop
  class «5Box < Base
    def «6initialize(«7width:) = (@«8depth = ‸7width)
    def go = [‸3run, self.‸4size, ‸2LIMIT, @‸8depth, ‸0puts(1), ‸9later]
  end
end")
     ("a.rb" "class Shop::Base; def «9later; end; end
box = Shop::‸5Box.‸6new(‸7width: 1)
box.‸3run
case box
in {«10size:, all: [«11first, *«12rest]} then [‸10size, ‸11first, ‸12rest]
in Shop::Box => «13it then ‸13it.‸4size
end"))))

(ert-deftest resolve-shell ()
  (numbered-testing-check
   '(("z.sh" "go() { :; }")
     ("lib/b.sh" "«1read -r -p prompt «2first «3rest; mapfile -t «4lines; getopts a «5flag")
     ("a.sh" ". \"$here/lib/‸1b.sh\"
«6go() { local «7first; read ‸7first; echo $‸7first $‸3rest $‸4lines $‸5flag $‸0prompt; }
‸6go $‸2first"))))

(ert-deftest resolve-what-lisp-types-come-with ()
  (numbered-testing-check
   '(("a.scm" "(define-record-type point («1make x) «2point? (x «3point-x «4set-x!))
(‸4set-x! (‸1make 1) (‸3point-x (‸2point? 1)))")
     ("a.clj" "(defprotocol Shape \"Doc.\" («5area [s]) («6grow [s n]))\n(‸5area (‸6grow s 1))")
     ("a.lisp" "(defclass box () ((w :accessor «7box-width)))\n(‸7box-width b)"))))

(ert-deftest resolve-in-any-case-where-the-language-ignores-it ()
  (pcase-dolist (`(,extension ,definition)
                 '(("f90" "SUBROUTINE «1SOLVE()\nEND") ("adb" "procedure «1Solve is\nbegin null; end;")
                   ("pas" "procedure «1SOLVE;\nbegin end;") ("sql" "CREATE TABLE «1Solve (a int);")))
    (let ((files `((,(concat "a." extension) ,definition) ("c.c" "int SOLVE, Solve;"))))
      (numbered-testing-check `((,(concat "b." extension) "call ‸1solve()") ,@files)
                              nil #'rxref-wait-for-index)
      (numbered-testing-check `((,(concat "b." extension) "call «1‸1solve()") ,@files)
                              #'rxref-references #'rxref-wait-for-index))))

(ert-deftest resolve-ends-on-endless-chains ()
  (numbered-testing-check
   `(("a.py" ,(concat "class A:\n    def «1go(self): return self\nx0 = A()\n"
                      (mapconcat (lambda (n) (format "x%d = x%d.go()\n" (1+ n) n)) (number-sequence 0 5000) "")
                      "x5001.‸1go()")))))

(provide 'resolve-scripts-test)
;;; resolve-scripts-test.el ends here
