;;; definitions-test.el --- M-. and apropos  -*- lexical-binding: t; -*-

;;; Commentary:

;; What is offered, in which order, and how fresh it is.

;;; Code:

(require 'definitions-testing)
(require 'etags)

(declare-function treesit-node-type "treesit.c")
(declare-function treesit-parse-string "treesit")

;;;; What is offered

(ert-deftest definitions-are-not-comments-prototypes-or-calls ()
  (definitions-testing-check
   '(("a.c" "/* f() */\nint f(void);\nint\n«f(void) { return 0; }\nint g(void) { return ‸f(); }")
     ("b.c" "extern int f(void);\nchar *s = \"int f(void) {}\";\nvoid h(void) {\n\tf();\n}")))
  (definitions-testing-check
   '(("a.h" "class A { void run(std::string s); };")
     ("a.cpp" "void A::«run(std::string s) {}\nvoid\nA::«run(\n  int n)\n{\n}"))
   "run"))

(ert-deftest definitions-are-declarations-where-there-is-nothing-better ()
  (definitions-testing-check '(("a.h" "int «f(void);") ("b.c" "void g(void) {\n\t‸f();\n}")))
  (definitions-testing-check '(("a.c" "SYSCALL_DEFINE1(«close, int, fd) {}")) "close"))

(ert-deftest definitions-of-a-common-word-of-prose-are-the-near-ones-and-say-so ()
  (rxref-testing-in-project
      `(("a/a.c" "/* the state is */") ("a/b.c" "int state;") ("z/z.c" "int state;")
        ,@(cl-loop for number below 1001 collect (list (format "m/%d.c" number) "/* state */")))
    (rxref-wait-for-index)
    (set-buffer (rxref--quietly (find-file-noselect "a/a.c")))
    (search-forward "sta")
    (let ((this-command 'xref-find-definitions) said)
      (cl-letf (((symbol-function 'message) (lambda (&rest parts) (push parts said))))
        (should (equal (definitions-testing-find (xref-backend-identifier-at-point 'rxref))
                       '(("a/b.c" 1 4)))))
      (should (string-search "within a limit" (format "%s" said))))
    (should (equal (definitions-testing-find "state") '(("a/b.c" 1 4) ("z/z.c" 1 4))))))

(ert-deftest definitions-of-a-qualified-name-are-in-its-scope ()
  (let ((ruby "module M\n  class «C; end\nend\nmodule N\n  class C; end\nend\n"))
    (definitions-testing-check `(("a.rb" ,ruby)) "M::C")
    (definitions-testing-check `(("a.rb" ,ruby) ("b.rb" "M::‸C.new"))))
  (definitions-testing-check '(("a.rb" "class A; def «run; end; end\nclass B; def run; end; end"))
                             "A#run")
  (dolist (files '((("a.cpp" "void A::«run() {}\nvoid B::run() {}\nvoid f() { A<int>::‸run(); }"))
                   (("a.rs" "impl A { fn «new() {} }\nimpl B { fn new() {} }\nfn f() { A::‸new() }"))
                   (("a.rs" "impl A { fn «new() {} fn f() { Self::‸new() } }") ("b.rs" "fn new() {}"))
                   (("x/a.go" "package pkg\nfunc «Func() {}") ("y/a.go" "package y\nfunc Func() {}")
                    ("b.go" "package main\nfunc main() { pkg.‸Func() }"))
                   (("pkg/impl.py" "def «run(): pass") ("b.py" "def run(): pass\npkg.‸run()"))))
    (definitions-testing-check files))
  (definitions-testing-check '(("a.clj" "(ns x)\n(defn «run [])") ("b.clj" "(ns y)\n(defn run [])"))
                             "x/run"))

(ert-deftest definitions-are-not-narrowed-by-the-name-of-a-variable ()
  (definitions-testing-check
   '(("a.c" "struct a { int «n; };\nstruct b { int «n; };\nint f() { return a.‸n; }")))
  (definitions-testing-check
   '(("b.py" "def «run(): pass\ndef f(a): a.‸run()") ("a.py" "def «run(): pass"))))

(ert-deftest definitions-of-a-class-leave-out-its-constructors ()
  (definitions-testing-check '(("A.java" "class «A { A() {} ‸A next; }"))))

(ert-deftest definitions-of-python-modules-are-their-files ()
  (definitions-testing-check '(("a.py" "import x.‸tools") ("x/tools/__init__.py" "«")
                               ("y/tools.py" "pass") ("tools.txt" ""))))

(ert-deftest definitions-of-ruby-names-keep-their-question-marks ()
  (definitions-testing-check '(("a.rb" "def «foo?; end\ndef foo; end\nx.f‸oo?")))
  (definitions-testing-check '(("a.rb" "def foo?; end\nattr_reader :«foo\n@‸foo"))))

(ert-deftest definitions-are-ranked-by-file-language-and-nearness ()
  (let ((files '(("x/y/z.c" "int «f(void) {}\n// See ‸f.")
                 ("x/y/b.h" "#define «f()") ("x/y/deep/a.c" "int «f;") ("x/a.c" "int «f;")
                 ("a.c" "int «f;") ("x/y/a.py" "def «f(): pass"))))
    (definitions-testing-check files)))

(ert-deftest definitions-in-external-roots-come-last ()
  (rxref-testing-in-project '(("a.py" "def f(): pass") ("../other/a.c" "int f;") ("b.c" ""))
    (with-current-buffer (find-file-noselect "b.c")
      (let ((other (expand-file-name "../other/"))
            (rxref-search-libraries t))
        (setq-local project-vc-external-roots-function (lambda () (list other)))
        (should (equal (definitions-testing-find "f") '(("a.py" 1 4) ("../other/a.c" 1 4))))))))

(ert-deftest definitions-come-from-libraries-only-if-the-project-has-none ()
  (rxref-testing-in-project
      '(("a.py" "def near(): pass") ("pyproject.toml" "") (".gitignore" ".venv")
        (".venv/pyvenv.cfg" "")
        (".venv/lib/python3.11/site-packages/b.py" "def near(): pass\ndef far(): pass"))
    (should (equal (definitions-testing-find "near") '(("a.py" 1 4))))
    (should (equal (definitions-testing-find "far")
                   '((".venv/lib/python3.11/site-packages/b.py" 2 4))))))

(ert-deftest definitions-one-result-jumps-at-once ()
  (rxref-testing-in-project '(("a.c" "int f(void);\nint g(void) { f(); }") ("b.c" "\n/* é */ int f() {}"))
    (find-file "a.c")
    (search-forward "{ ")
    (let ((this-command 'xref-find-definitions))
      (call-interactively #'xref-find-definitions))
    (should (equal (buffer-name) "b.c"))
    (should (looking-at-p "f() {}"))))

;;;; Tags tables, and no project

(defmacro definitions-test-unprompted (&rest body)
  "Run BODY with no tags table, and fail at any prompt."
  (declare (indent 0) (debug t))
  `(let ((inhibit-interaction t))
     (unwind-protect (progn ,@body)
       (tags-reset-tags-tables))))

(ert-deftest definitions-come-from-a-tags-table-only-once-it-is-visited ()
  (rxref-testing-in-project '(("a.odd" "make thing\n") ("a.c" "int f;") ("b.h" "")
                              ("TAGS" "\f\na.odd,21\nmake thing\177thing\0011,0\n"))
    (definitions-test-unprompted
      (should-not (xref-backend-definitions 'rxref "thing"))
      (should-not (xref-backend-apropos 'rxref "thing"))
      (visit-tags-table "TAGS")
      (should (equal (definitions-testing-find "f") '(("a.c" 1 4))))
      (should (xref-backend-apropos 'rxref "thing"))
      (rxref-testing-write "b.h" "int thing(void);")
      (xref-find-definitions "thing")
      (should (equal (buffer-name) "a.odd")))))

(ert-deftest definitions-outside-a-project-are-those-of-the-directory ()
  (rxref-testing-in-directory '(("a.c" "int f;") ("sub/b.c" "int f;"))
    (definitions-test-unprompted
      (should (equal (rxref-testing-places (xref-backend-definitions 'rxref "f")) '(("a.c" 1 4))))
      (should-not (xref-backend-definitions 'rxref "g"))
      (should-not (definitions-testing-names "")))))

;;;; Freshness

(ert-deftest definitions-follow-files-and-buffers ()
  (pcase-dolist (`(,name ,format) '(("a.c" "int %s;\n") ("a.py" "def %s(): pass\n")
                                    ("a.mk" "    %s = 1\n")))
    (rxref-testing-watched-and-polled
      (rxref-testing-in-project `((,name ,(format format "one")))
        (cl-flet ((check (&rest names)
                    (should (equal (definitions-testing-names "") (sort (copy-sequence names) #'string<)))
                    (should (= (length (xref-backend-apropos 'rxref ".")) (length names)))
                    (dolist (each '("one" "two" "six"))
                      (should (equal (definitions-testing-find each)
                                     (when-let* ((index (cl-position each names :test #'equal)))
                                       `((,name ,(1+ index) 4))))))))
          (rxref-wait-for-index)
          (check "one")
          (rxref-testing-write name (format format "two"))
          (check "two")
          (with-current-buffer (find-file-noselect name)
            (insert (format format "six"))
            (check "six" "two")
            (set-buffer-modified-p nil)
            (kill-buffer))
          (check "two")
          (delete-file name)
          (check)
          (with-current-buffer (find-file-noselect name)
            (insert (format format "one"))
            (check "one")))))))

(ert-deftest definitions-of-locals-are-found-in-a-narrowed-unsaved-buffer ()
  (rxref-testing-in-project '(("a.py" ""))
    (with-current-buffer (find-file-noselect "a.py")
      (insert "# é\ndef f(n):\n    return n")
      (narrow-to-region (line-beginning-position) (point))
      (should (equal (definitions-testing-find (xref-backend-identifier-at-point 'rxref))
                     '(("a.py" 2 6)))))))

;;;; Apropos

(ert-deftest definitions-apropos-matches-as-emacs-does ()
  (let ((names '("open_file" "file_open" "OpenFile" "close_file" "ouvrir_É" "x")))
    (rxref-testing-in-project `(("a.py" ,(mapconcat (lambda (name) (concat name " = 1\n")) names "")))
      (dolist (pattern '("open" "open file" "^open" "file$" "\\bfile" "o.*_f" "é" "[[:upper:]]"
                         "\\(e\\).*\\1" "open\\|x" "\\(?:zz\\)?x" "nothing"))
        (dolist (case-fold-search '(t nil))
          (ert-info ((format "%s %s" pattern case-fold-search))
            (should (equal (mapcar (lambda (place) (nth (1- (nth 1 place)) names))
                                   (rxref-testing-places (xref-backend-apropos 'rxref pattern)))
                           (cl-remove (xref-apropos-regexp pattern) names
                                      :test-not #'string-match-p))))))
      (should-error (xref-backend-apropos 'rxref "a\\(") :type 'invalid-regexp)
      (let ((rxref-max-results 2))
        (should-error (xref-backend-apropos 'rxref ".") :type 'user-error)))))

;;;; Limits

(ert-deftest definitions-past-the-size-of-a-parse-are-found-by-keywords ()
  (rxref-testing-in-project `(("a.py" ,(concat "def f(): pass\nx = 1\n#" (make-string (* 4 1024 1024) ?.))))
    (should (equal (definitions-testing-find "f") '(("a.py" 1 4))))
    (should-not (definitions-testing-find "x"))))

(ert-deftest definitions-leave-the-tree-sitter-of-emacs-alone ()
  (should-not (string-match-p
               " \\(ts_\\|tree_sitter\\)"
               (rxref-testing-run "nm" "-D" (locate-file (rxref--module-name)
                                                         (rxref-testing-load-path)))))
  (when (>= emacs-major-version 30)
    (require 'treesit)
    (defvar treesit-extra-load-path)
    (let ((treesit-extra-load-path (list (expand-file-name "target" rxref-testing-checkout))))
      (dotimes (_ 2)
        (should (equal (treesit-node-type (treesit-parse-string "class A {}" 'java)) "program"))
        (definitions-testing-check '(("A.java" "class «A {}")) "A")))))

(provide 'definitions-test)
;;; definitions-test.el ends here
