;;; references-test.el --- Finding and replacing references  -*- lexical-binding: t; -*-

;;; Commentary:

;; Every search here runs with and without the index.

;;; Code:

(require 'rxref-testing)

(defun references-test-replace (from to)
  "Replace the references to FROM with TO, as a user would."
  (xref-find-references from)
  (rxref-testing-replace-all to))

(ert-deftest references-every-encoding-gives-the-same-places-and-exact-edits ()
  (dolist (coding '(utf-8-unix utf-8-dos utf-8-mac latin-1-unix latin-1-dos
                    utf-8-with-signature-unix utf-8-with-signature-dos
                    utf-16le-with-signature-dos utf-16be-with-signature-unix iso-2022-7bit))
    (ert-info ((symbol-name coding))
      (rxref-testing-in-project `(("a.c" "\n/* é */ foo(foo); food();\n" ,coding)
                                  ("../expected" "\n/* é */ bar(bar); food();\n" ,coding))
        (should (equal (rxref-testing-references "foo") '(("a.c" 2 8) ("a.c" 2 12))))
        (should (equal (rxref-testing-references "é") '(("a.c" 2 3))))
        (should (equal (mapcar #'xref-item-summary (xref-backend-references 'rxref "foo"))
                       '("/* é */ foo(" "foo); food();")))
        (references-test-replace "foo" "bar")
        (should (equal (rxref-testing-bytes "a.c") (rxref-testing-bytes "../expected")))))))

(ert-deftest references-places-are-those-of-the-visiting-buffer ()
  (dolist (file '(("a.c" "// -*- coding: shift_jis -*-\n// 表、foo\n" shift_jis)
                  ("a.c" "// -*- coding: latin-1 -*-\n// é foo\n" utf-8)
                  ("a.c" "// é foo\n// Local Variables:\n// coding: latin-1\n// End:\n" utf-8)
                  ("a.c" "// -*- coding: utf-8 -*-\n\303\251 \377 foo \377\n" binary)
                  ("a.c" "a\r\nfoo\r\nb\nfoo\rfoo\r\n")
                  ("a.c" "// -*- coding: utf-8-emacs-unix -*-\n// é中 foo\n")
                  ("a.c" "a\r\nb\rfoo\r\n")
                  ("a.c" "\ufeff/*😀*/\tfoo")
                  ("a.c" "\200\201 foo \351" binary)
                  ("a.xml" "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<a>é foo </a>" utf-8)))
    (ert-info ((prin1-to-string file))
      (rxref-testing-in-project (list file)
        (let ((places (rxref-testing-references "foo")))
          (with-current-buffer (find-file-noselect (car file))
            (should (equal places
                           (cl-loop while (search-forward "foo" nil t)
                                    collect (list (car file) (line-number-at-pos)
                                                  (- (point) 3 (line-beginning-position))))))))
        (let ((before (rxref-testing-bytes (car file))))
          (references-test-replace "foo" "bar")
          (should (equal (rxref-testing-bytes (car file))
                         (string-replace "foo" "bar" before))))))))

(ert-deftest references-coding-settings-count ()
  (rxref-testing-in-project '(("a.c" "é foo"))
    (let ((file-coding-system-alist '(("\\.c\\'" . latin-1))))
      (should (equal (rxref-testing-references "foo") '(("a.c" 1 3)))))
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 2))))))

(ert-deftest references-a-cookie-outranks-a-setting-in-a-large-file ()
  (let ((text (concat "é foo\n" (make-string 70000 ?\n)))
        (file-coding-system-alist '(("\\.c\\'" . latin-1))))
    (rxref-testing-in-project `(("a.c" ,(concat text "// Local Variables:\n// coding: utf-8\n// End:\n"))
                                ("b.c" ,(concat text "// coding: utf-8\n")))
      (should (equal (rxref-testing-references "foo") '(("a.c" 1 2) ("b.c" 1 3))))
      (dolist (item (xref-backend-references 'rxref "foo"))
        (let ((marker (xref-location-marker (xref-item-location item))))
          (should (eq (with-current-buffer (marker-buffer marker) (char-after marker)) ?f)))))))

(ert-deftest references-a-link-is-searched-unless-its-target-is ()
  (rxref-testing-in-project '(("a.c" "foo") ("d/x" "") ("../a.c" " foo") ("../o/x" ""))
    (make-symbolic-link "../a.c" "d/same.c")
    (make-symbolic-link "../o" "out")
    (make-symbolic-link "out/../a.c" "other.c")
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 0) ("other.c" 1 1))))))

(ert-deftest references-ruby-forms ()
  (rxref-testing-in-project '(("a.rb" "M::foo\n:foo\n@foo\nfoo: 1\nfoo?\nfoo_bar\nfoo!=1\n!foo"))
    (should (equal (mapcar #'cadr (rxref-testing-references "foo")) '(1 2 3 4 7 8)))
    (find-file "a.rb")
    (should (equal (rxref-testing-references "foo?") '(("a.rb" 5 0))))
    (should (equal (rxref-testing-places (rxref-matches "\\_<fo+\\?\\_>")) '(("a.rb" 5 0))))
    (should (equal (cl-loop while (search-forward "fo" nil t)
                            collect (xref-backend-identifier-at-point 'rxref))
                   '("foo" "foo" "foo" "foo" "foo?" "foo_bar" "foo" "foo")))))

(ert-deftest references-shell-variables-end-at-any-operator ()
  (rxref-testing-in-project '(("a.sh" "foo=1\n${foo:-x}\n$foo.bak\n$x:$foo-y\n${#foo}\n${x:-foo}
$((1+foo-2))\nfoo+=x\n${foo%/}\n${!foo}\nfoo-x foo.sh x::foo $foo_x $(foo-x) $((1)) foo-x\n"))
    (should (equal (mapcar #'cadr (rxref-testing-references "foo")) (number-sequence 1 10)))
    (find-file "a.sh")
    (should (equal (cl-loop repeat 11 do (search-forward "fo")
                            collect (xref-backend-identifier-at-point 'rxref))
                   `(,@(make-list 10 "foo") "foo-x")))
    (should (= (length (rxref-matches "\\_<foo\\_>")) (how-many "\\_<foo\\_>" 1 (point-max))))))

(ert-deftest references-lisp-names-may-be-spliced ()
  (dolist (name '("a.el" "a.lisp" "a.scm" "a.clj"))
    (rxref-testing-in-project `((,name "`(,@foo foo-x)"))
      (should (equal (rxref-testing-references "foo") `((,name 1 4)))))))

(define-derived-mode references-test-mode prog-mode "Test"
  "A mode in which an underscore parts two symbols."
  (modify-syntax-entry ?_ "."))

(ert-deftest references-edges-follow-each-file-s-own-mode ()
  (rxref-testing-in-project '(("a.el" "foo-x foo* foo <=> éfoo") ("b.c" "foo-x a_foo «foo»")
                              ("c.parted" "a_foo_b") ("d.unknown" "&foo->x a_foo")
                              ("e" "#!/usr/bin/env guile\nfoo-x")
                              ("f.unknown" "-*- mode: references-test -*-\na_foo")
                              ("g.unknown" "foo-x\n;; Local Variables:\n;; mode: lisp\n;; End:")
                              ("h.EL.in" "foo-x")
                              ;; A known language goes by its extension.
                              ("i.c" "-*- mode: lisp -*-\nfoo-x"))
    (let ((auto-mode-alist `(("\\.parted\\'" . references-test-mode) ,@auto-mode-alist)))
      (should (equal (sort (rxref-testing-references "foo") (lambda (a b) (string< (car a) (car b))))
                     '(("a.el" 1 11) ("b.c" 1 0) ("b.c" 1 13) ("c.parted" 1 2) ("d.unknown" 1 1)
                       ("f.unknown" 2 2) ("i.c" 2 0)))))
    (emacs-lisp-mode)
    (kill-local-variable 'project-vc-external-roots-function)
    (should (equal (rxref-testing-references "<=>") '(("a.el" 1 15))))
    (should (equal (rxref-testing-references "foo*") '(("a.el" 1 6))))))

(ert-deftest references-run-no-hook-and-no-minor-mode-that-a-file-names ()
  (rxref-testing-in-project '(("a.pas" "foo") ("b" "-*- mode: show-paren -*- foo")
                              ("c" "-*- mode: global-hl-line -*- foo"))
    (defvar pascal-mode-hook)
    (let* (ran (pascal-mode-hook (list (lambda () (setq ran t)))))
      (should (= (length (rxref-testing-references "foo")) 3))
      (should-not (or ran (bound-and-true-p global-hl-line-mode))))))

(ert-deftest references-come-by-file-then-language-then-name ()
  (rxref-testing-in-project '(("a.py" "foo") ("b.c" "foo") ("c.c" "foo") ("d.h" "foo"))
    (find-file "c.c")
    (should (eq (xref-find-backend) 'rxref))
    (should (equal (mapcar #'car (rxref-testing-references "foo")) '("c.c" "b.c" "d.h" "a.py")))))

(ert-deftest references-ignore-case-where-the-language-does ()
  (rxref-testing-in-project '(("a.sql" "select Tasks_É;\n") ("b.sql" "TASKS_é TASKS_ÉS tas\u212as_é\n")
                              ("c.c" "TASKS_É tasks_é\n"))
    (find-file "a.sql")
    (should (equal (rxref-testing-references "tasks_é") '(("a.sql" 1 7) ("b.sql" 1 0) ("c.c" 1 8))))
    (find-file "c.c")
    (should (equal (rxref-testing-references "tasks_é") '(("c.c" 1 8))))))

(ert-deftest references-cover-external-roots ()
  (rxref-testing-in-project '(("a.c" "foo") ("../other/b.c" "foo"))
    (setq-local project-vc-external-roots-function
                (let ((other (expand-file-name "../other"))) (lambda () (list other))))
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 0) ("../other/b.c" 1 0))))))

(ert-deftest references-a-minified-line-is-short-and-replaceable ()
  (let ((line (make-string 2000000 ?x)))
    (rxref-testing-in-project `(("a.txt" ,(concat line ";foo()")))
      (should (equal (rxref-testing-references "foo") '(("a.txt" 1 2000001))))
      (should (equal (xref-item-summary (car (xref-backend-references 'rxref "foo"))) "foo()"))
      (references-test-replace "foo" "bar")
      (should (string= (rxref-testing-bytes "a.txt") (concat line ";bar()"))))))

(ert-deftest references-on-the-last-line-are-all-replaced ()
  (dolist (text '("x(x,x)" "x(x,x)\n" "x\nx x"))
    (rxref-testing-in-project `(("a.txt" ,text))
      (references-test-replace "x" "yy")
      (should (equal (rxref-testing-bytes "a.txt") (string-replace "x" "yy" text))))))

(ert-deftest references-many-hits-open-no-buffer ()
  (dolist (text '("foo();\n" "foo();"))
    (rxref-testing-in-project `(("a.c" ,(apply #'concat (make-list 20000 text))))
      (should (= (length (xref-backend-references 'rxref "foo")) 20000))
      (should-not (get-file-buffer "a.c")))))

(ert-deftest references-modified-buffers-stand-in-for-their-files ()
  (rxref-testing-in-project '(("a.c" "bar\n") ("b.c" "foo\n"))
    (rxref-wait-for-index)
    (with-current-buffer (find-file-noselect "a.c")
      (insert "\n  foo ")
      (narrow-to-region (point) (point)))
    (with-current-buffer (find-file-noselect "b.c") (erase-buffer))
    (with-current-buffer (find-file-noselect "new.c") (insert "foo"))
    (should (equal (rxref-testing-references "foo") '(("a.c" 2 2) ("new.c" 1 0))))))

(ert-deftest references-a-buffer-counts-under-another-case-of-its-name ()
  (rxref-testing-in-project '((".gitignore" "*.C") ("a.c" "foo") ("b.c" "foo") ("B.C" ""))
    ;; One file with both names, as a case-insensitive file system has it.
    (add-name-to-file "a.c" "A.C")
    (dolist (file '("A.C" "B.C"))
      (with-current-buffer (find-file-noselect file) (insert "\n")))
    (should (equal (rxref-testing-references "foo") '(("a.c" 2 0) ("b.c" 1 0))))))

(ert-deftest references-a-line-edited-since-the-search-is-not-replaced ()
  (rxref-testing-in-project '(("a.c" "foo(foo(x))\n") ("b.c" "foo\n"))
    (xref-find-references "foo")
    (with-current-buffer (find-file-noselect "a.c") (delete-char 4))
    (rxref-testing-replace-all "bar")
    (should (member (rxref-testing-bytes "a.c") '("foo(x))\n" "bar(x))\n")))
    (should (equal (rxref-testing-bytes "b.c") "bar\n"))))

(ert-deftest references-are-never-stale ()
  (rxref-testing-watched-and-polled
    (rxref-testing-in-project '(("d/a.c" "aaa") ("../target.c" "aaa"))
      (make-symbolic-link "../target.c" "link.c")
      (dotimes (n 100)
        (let ((name (format "n%02d" n))
              (time (file-attribute-modification-time (file-attributes "d/a.c"))))
          (rxref-wait-for-index)
          (rxref-testing-write "d/a.c" name)
          (set-file-times "d/a.c" time)
          (rxref-testing-write "../target.c" name)
          (should (equal (rxref-testing-references name) '(("d/a.c" 1 0) ("link.c" 1 0)))))))))

(ert-deftest references-in-compressed-files-are-fresh ()
  (rxref-testing-watched-and-polled
    (rxref-testing-in-project nil
      (dotimes (lines 3)
        (rxref-testing-write "a.el" (concat (make-string lines ?\n) "foo-x foo"))
        (rxref-testing-run "sh" "-c" "gzip <a.el >a.el.gz; rm a.el")
        (should (equal (rxref-testing-references "foo") `(("a.el.gz" ,(1+ lines) 6))))))))

(ert-deftest references-skip-binaries-and-count-oversized-files ()
  (rxref-testing-in-project `(("a.bin" "foo\0") ("big.c" ,(concat "foo " (make-string 200 ?x)))
                              ("big.bin" ,(make-string 200 0)) ("c.c" "foo"))
    (let ((rxref-max-file-size 100))
      (should (string-match-p
               "0 unreadable, 1 larger than rxref-max-file-size (big.c)"
               (rxref-testing-messages
                 (should (equal (rxref-testing-references "foo") '(("c.c" 1 0))))))))))

(ert-deftest references-past-the-limit-are-refused ()
  (rxref-testing-in-project '(("a.c" "foo foo") ("b.c" "foo"))
    (let ((rxref-max-results 3))
      (should (= (length (rxref-testing-references "foo")) 3)))
    (let ((rxref-max-results 2))
      (should (string-match-p "rxref-max-results"
                              (cadr (should-error (xref-backend-references 'rxref "foo")
                                                  :type 'user-error)))))))

(provide 'references-test)
;;; references-test.el ends here
