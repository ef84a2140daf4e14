;;; resolve-test.el --- The resolver, as Emacs uses it  -*- lexical-binding: t; -*-

;;; Commentary:

;; What takes buffers, modes, archives, the index or this machine's
;; headers.  What a name means in a language is in the cases.txt of its
;; folder.  numbered-testing.el explains the marks.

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

(ert-deftest kinds-in-languages-with-classes ()
  (pcase-dolist (`(,file ,text)
                 '(("a.php" "<?php function f() {}\nf();\n$a->f;\n// f\necho 'f';\necho \"{$a->f()}\";")
                   ("a.cs" "class A { void f() {\nf();\ng(f);\n// f\ng(\"f\");\ng($\"{f()}\"); } }")
                   ("a.kt" "fun f() {\nf { }\ng(::f)\n// f\ng(\"f\")\ng(\"${f()}\")\n}\n")
                   ("a.swift" "func f() {\nf { }\ng(f)\n// f\ng(\"f\")\ng(\"\\(f())\")\n}\n")
                   ("a.scala" "def f() = {\nf { 1 }\ng(f)\n// f\ng(\"f\")\ng(s\"${f()}\")\n}\n")
                   ("a.dart" "void f() {\nf();\ng(f);\n// f\ng('f');\ng('${f()}');\n}\n")))
    (rxref-testing-in-project `((,file ,text))
      (let ((lines (lambda (kind)
                     (mapcar #'cadr (rxref-testing-places (rxref-references "f" :kinds (list kind)))))))
        (should (equal (cons file (mapcar lines '(definition call code comment string)))
                       `(,file (1) (2 6) (3) (4) (5))))))))

;;; resolve-csharp-swift-dart-test.el ends here
(ert-deftest resolve-go-references-in-a-file-with-another-mode ()
  (rxref-testing-in-project '(("a.go" "package a\nvar Name int") ("config.go" "var _ = a.Name"))
    (should (equal (rxref-testing-references "Name") '(("a.go" 2 4) ("config.go" 1 10))))))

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
                    ("pom.xml" "<project><dependencies><dependency>
<groupId>g.h</groupId><artifactId>lib</artifactId></dependency></dependencies></project>"))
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

(ert-deftest resolve-javascript-edges-in-pages ()
  (rxref-testing-in-project
      '(("a.html" "<script>\nwindow.onload=save;\nwindow.save(n-save);\n</script><b class=\"save-all\">"))
    (should (equal (rxref-testing-references "save")
                   '(("a.html" 2 14) ("a.html" 3 7) ("a.html" 3 14))))))

(ert-deftest php-references-cross-the-dollar-in-any-mode ()
  (define-derived-mode php-testing-mode prog-mode "PHP" (modify-syntax-entry ?$ "_"))
  (dolist (mode '(fundamental-mode php-testing-mode))
    (let ((auto-mode-alist `(("\\.php\\'" . ,mode))))
      (numbered-testing-check
       '(("a.php" "<?php class A { public ‸1$«1name; function f() { return $this->«1name . $names; } }")
         ("b.php" "<?php echo $a->‸1«1name, $«1name;"))
       (lambda (name) (xref-backend-references 'rxref name))))))

;;; resolve-php-test.el ends here
(ert-deftest resolve-what-is-outside-says-where-it-comes-from ()
  (rxref-testing-in-project '(("z.py" "def loads(): pass") ("a.py" "from absent import loads\nloads"))
    (find-file "a.py")
    (goto-char (point-max))
    (let ((this-command 'xref-find-definitions))
      (should (string-search "loads comes from absent"
                             (cadr (should-error (call-interactively #'xref-find-definitions)
                                                 :type 'user-error)))))
    (should (equal (definitions-testing-find "loads") '(("z.py" 1 4))))))

(ert-deftest resolve-unsure-uses-are-marked-and-the-rest-renamed-safely ()
  (rxref-testing-in-project '(("a.py" "def f(size):\n  # size\n  return size\ndef g(size): return size\n"))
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
    (should (equal (rxref-testing-bytes "a.py") "def f(n):\n  # n\n  return n\ndef g(size): return size\n"))))

(ert-deftest resolve-follows-modified-buffers ()
  (rxref-testing-in-project '(("a.py" "from b import go\ngo") ("b.py" "from c import go")
                              ("c.py" "def go(): pass") ("d.py" "\ndef go(): pass"))
    (with-current-buffer (find-file-noselect "b.py")
      (erase-buffer)
      (insert "from d import go"))
    (find-file "a.py")
    (goto-char (point-max))
    (should (equal (definitions-testing-find (xref-backend-identifier-at-point 'rxref)) '(("d.py" 2 4))))))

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

(ert-deftest resolve-implementations-reach-the-command ()
  (numbered-testing-check '(("a.py" "class ‸1A:\n    def ‸2run(self): pass")
                            ("b.py" "import a\nclass «1B(a.A):\n    def «2run(self): pass")
                            ("c.py" "class A: pass\nclass D(A):\n    def run(self): pass"))
                          #'numbered-testing-implementations))

(ert-deftest resolve-uses-reach-the-command ()
  (numbered-testing-check '(("a.go" "package a\ntype T struct{ «1‸1Name string }")
                            ;; Emacs takes this for a configuration file, in which a dot is part of a symbol.
                            ("config.go" "package a\nfunc f(cfg T, Name int) { g(cfg.«1‸1Name, Name) }"))
                          #'numbered-testing-uses))

(provide 'resolve-test)
;;; resolve-test.el ends here
