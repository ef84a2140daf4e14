;;; regexp-test.el --- Searching for regexps  -*- lexical-binding: t; -*-

;;; Commentary:

;; Emacs's own engine, in a buffer that visits the file, is the oracle.

;;; Code:

(require 'dired)
(require 'grep)
(require 'vc)
(require 'rxref-testing)

(defun regexp-test-by-emacs (regexp file)
  "Return (FILE LINE COLUMN LENGTH) for each match of REGEXP in a buffer on FILE."
  (with-current-buffer (find-file-noselect file)
    (goto-char (point-min))
    (cl-loop with case-fold-search = (isearch-no-upper-case-p regexp t)
             until (eobp)
             for start = (point)
             for end = (line-end-position)
             for all = (cl-loop while (and (<= (point) end) (re-search-forward regexp end t))
                                for length = (- (point) (match-beginning 0))
                                collect (list file (line-number-at-pos) (- (point) length start) length)
                                until (and (= length 0) (= (point) end))
                                do (forward-char (if (= length 0) 1 0)))
             nconc (or (cl-remove 0 all :key #'cadddr) (seq-take all 1))
             do (goto-char (1+ end)))))

(defun regexp-test-by-rxref (regexp)
  "Return (FILE LINE COLUMN LENGTH) for each match of REGEXP in the project."
  (let ((items (rxref-matches regexp)))
    (cl-mapcar (lambda (place item) `(,@place ,(xref-match-length item)))
               (rxref-testing-places items) items)))

(defconst regexp-test-pieces
  '("a" "a" "b" "ab" "B" "é" "É" "ß" "_" "-" " " "1" "." "." "*" "+" "?" "*?" "+?" "??" "^" "$"
    "\\{2\\}" "\\{,2\\}" "\\{1,\\}" "\\|" "\\|" "[ab]" "[^a]" "[^é]" "[a-é]" "[]a]" "[b-a]" "[^\n]"
    "[[:alpha:]]" "[[:upper:]]" "[^[:lower:]]" "[[:space:]]" "[[:punct:]]" "[[:word:]]"
    "[[:nonascii:]]" "[[:alnum:]_]" "[[:blank:]]" "\\w" "\\W" "\\s-" "\\s_" "\\S-" "\\s." "\\cl"
    "\\b" "\\B" "\\<" "\\>" "\\_<" "\\_>" "\\`" "\\'" "\\1" "\\." "\\*" "(" "{" "|" "\n" "\\_<ab\\_>")
  "What random regexps are made of.")

(defun regexp-test-random (depth)
  "Return a random string that is often a regexp, with groups to DEPTH."
  (mapconcat (lambda (_)
               (if (and (> depth 0) (= (random 6) 0))
                   (concat (rxref-testing-pick '("\\(" "\\(?:")) (regexp-test-random (1- depth)) "\\)")
                 (rxref-testing-pick regexp-test-pieces)))
             (make-list (1+ (random 4)) nil) ""))

(defun regexp-test-random-text ()
  "Return a few random lines."
  (mapconcat (lambda (_) (rxref-testing-pick '("a" "a" "b" "ab" "A" "B" "é" "É" "ß" "_" "-" " " " "
                                               "\t" "1" "." "*" "(" "|" "]" "\n" "\n" "中" "\u00a0")))
             (make-list 60 nil) ""))

(ert-deftest regexp-random-ones-match-as-in-emacs ()
  (dotimes (seed 4)
    (random (format "regexp-%d" seed))
    (rxref-testing-in-project `(("a.c" ,(concat (regexp-test-random-text) "\n") utf-8-dos)
                                ("b.lisp" ,(regexp-test-random-text))
                                ("c.none" ,(regexp-test-random-text) utf-8-with-signature))
      (rxref-wait-for-index)
      (dotimes (_ 250)
        (let ((regexp (regexp-test-random 2))
              (files '("a.c" "b.lisp" "c.none")))
          (when (ignore-error invalid-regexp (string-match-p regexp "") t)
            (ert-info ((format "Seed %d: %S" seed regexp))
              (should (equal (regexp-test-by-rxref regexp)
                             (rxref-testing-directly
                               (mapcan (apply-partially #'regexp-test-by-emacs regexp) files)))))))))))

(ert-deftest regexp-a-bad-one-gives-emacs-s-own-error ()
  (rxref-testing-in-project '(("a" ""))
    (dolist (regexp '("\\(" "[a" "a\\{2,1\\}" "\\"))
      (should (equal (should-error (project-find-regexp regexp))
                     (should-error (string-match-p regexp "")))))))

(ert-deftest regexp-one-too-large-to-translate-is-left-to-emacs ()
  (rxref-testing-in-project '(("a" "x\nab\n"))
    (should (equal (regexp-test-by-rxref "\\(?:[^x]\\{1,9000\\}\\)\\{1,9000\\}") '(("a" 2 0 2))))))

(ert-deftest regexp-case-is-folded-as-isearch-decides ()
  (rxref-testing-in-project '(("a.c" "foo Foo"))
    (should (= (length (rxref-matches "\\_<foo\\_>")) 2))
    (should (= (length (rxref-matches "Foo")) 1))
    (let ((search-upper-case nil)) (should (= (length (rxref-matches "Foo")) 2)))
    (let ((case-fold-search nil)) (should (= (length (rxref-matches "foo")) 1)))))

(ert-deftest regexp-dirs-files-buffers-and-limits-are-as-for-references ()
  (rxref-testing-in-project '(("a.c" "fo") ("d/b.c" "é foo" latin-1) ("e/c.c" "foo" utf-16))
    (cl-flet ((found (&rest keys) (rxref-testing-places (apply #'rxref-matches "\\bfo+" keys))))
      (should (equal (found :dirs '("d")) '(("d/b.c" 1 2))))
      (should (equal (found :dirs '("d") :files '("e/c.c")) '(("d/b.c" 1 2) ("e/c.c" 1 0))))
      (should-not (found :predicate #'ignore))
      (should-error (found :dirs '("missing")) :type 'user-error)
      (with-current-buffer (find-file-noselect "a.c") (insert "\n"))
      (should (equal (found :files '("a.c")) '(("a.c" 2 0))))
      (let ((rxref-max-results 2)) (should-error (found) :type 'user-error)))))

(defmacro regexp-test-without-programs (&rest body)
  "Run BODY where no program can be found."
  (declare (indent 0) (debug t))
  `(let ((exec-path nil)
         ;; VC runs Git for each file that is visited.
         (find-file-hook nil)
         (shell-file-name "/nowhere")
         (process-environment (cons "PATH=/nowhere" process-environment)))
     ,@body))

(defun regexp-test-shown ()
  "Return the places in the xref buffer."
  (rxref-testing-places (with-current-buffer "*xref*"
                          (save-excursion
                            (goto-char (point-min))
                            (cl-loop for found = (text-property-search-forward 'xref-item)
                                     while found collect (prop-match-value found))))))

(ert-deftest regexp-project-commands-search-refresh-and-replace ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("a.c" "foo1 foo22\n") ("b.gen" "foo3\n")
                              ("../other/c.c" "foo4\n"))
    (regexp-test-without-programs
      (let ((project-vc-external-roots-function
             (let ((other (expand-file-name "../other/"))) (lambda () (list other)))))
        (save-current-buffer (project-or-external-find-regexp "foo[0-9]"))
        (should (equal (mapcar #'car (regexp-test-shown)) '("a.c" "a.c" "../other/c.c"))))
      (cl-letf (((symbol-function 'read-directory-name) (lambda (_ dir &rest _) dir))
                ((symbol-function 'grep-read-files) (lambda (_) "*.x *.gen"))
                (current-prefix-arg '(4)))
        (save-current-buffer (project-find-regexp "foo")))
      (should (equal (regexp-test-shown) '(("b.gen" 1 0))))
      (save-current-buffer (project-find-regexp "\\_<foo\\(?:[0-9]\\)+"))
      (rxref-testing-write "new.c" "foo5\n")
      (with-current-buffer "*xref*" (call-interactively (key-binding "g")))
      (should (equal (regexp-test-shown) '(("a.c" 1 0) ("a.c" 1 5) ("new.c" 1 0))))
      (rxref-testing-replace-all "x")
      (should (equal (rxref-testing-bytes "a.c") "x x\n")))))

(ert-deftest regexp-ends-of-lines-and-hard-links-are-replaced-once ()
  (rxref-testing-in-project '(("a.c" "ab\ncd\n") ("b.c" "ef\n"))
    (add-name-to-file "a.c" "c.c")
    (save-current-buffer (project-find-regexp "$"))
    (rxref-testing-replace-all ";")
    (should (equal (mapcar #'rxref-testing-bytes '("a.c" "b.c" "c.c"))
                   '("ab;\ncd;\n" "ef;\n" "ab;\ncd;\n")))))

(ert-deftest regexp-project-search-visits-only-files-that-match ()
  (rxref-testing-in-project '(("a.txt" "one two") ("b.txt" "one\ntwo\n" utf-8-dos) ("c.txt" "three")
                              ("d.text" "\nfour\nfive\n"))
    (let ((root default-directory) visited)
      (cl-letf* ((insert (symbol-function 'insert-file-contents))
                 ((symbol-function 'insert-file-contents)
                  (lambda (file &rest rest)
                    (when (string-prefix-p root (expand-file-name file))
                      (cl-pushnew (file-name-nondirectory file) visited :test #'equal))
                    (apply insert file rest))))
        (save-current-buffer
          (project-search "four[^x]f")
          (should (equal (buffer-name) "d.text")))
        (project-search "one\ntwo")
        (should (equal (buffer-name) "b.txt"))
        (setq visited nil)
        (cl-letf (((symbol-function 'read-event) (lambda (&rest _) ?!))
                  ((symbol-function 'read-key) (lambda (&rest _) ?!)))
          (ignore-error user-error (project-query-replace-regexp "th\\(re\\)e" "\\1"))))
      (should (equal (cl-remove "txt" visited :key #'file-name-extension :test-not #'equal) '("c.txt")))
      (with-current-buffer (get-file-buffer (concat root "c.txt"))
        (should (equal (buffer-string) "re"))))))

(ert-deftest regexp-dired-searches-and-replaces-in-what-is-marked ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("a.c" "foo\n") ("b.c" "foo\n")
                              ("d/c.gen" "foo\n") ("d/e.o" "foo\n") ("d/CVS/f" "foo\n"))
    (let ((root default-directory))
      (dired root)
      (dired-mark-files-regexp "\\`\\(?:a\\.c\\|d\\)\\'")
      (regexp-test-without-programs
        (save-current-buffer (dired-do-find-regexp "f\\(?:o\\)+"))
        (should (equal (regexp-test-shown) '(("a.c" 1 0) ("d/c.gen" 1 0))))
        (cl-letf (((symbol-function 'read-event) (lambda (&rest _) ?Y))
                  ((symbol-function 'read-key) (lambda (&rest _) ?Y)))
          (dired-do-find-regexp-and-replace "f\\(o+\\)" "\\1")))
      (save-some-buffers t)
      (should (equal (mapcar (lambda (file) (rxref-testing-bytes (concat root file)))
                             '("a.c" "b.c" "d/c.gen"))
                     '("oo\n" "foo\n" "oo\n"))))))

(defun regexp-test-dired-files ()
  "Return the files in the current Dired buffer."
  (save-excursion
    (goto-char (point-min))
    (cl-loop until (eobp)
             when (dired-get-filename nil t) collect (file-relative-name it)
             do (forward-line))))

(ert-deftest regexp-dired-shows-files-by-name-or-content-and-refreshes ()
  (rxref-testing-in-project '((".gitignore" "*.gen.c") ("a.c" "foo") ("d/b [1].c" "bar")
                              ("d/x.gen.c" "foo") ("-e.h" "food") ("./~/f.c" ""))
    (let ((plain (dired-noselect default-directory)))
      (regexp-test-without-programs
        (rproject-find-name-dired "*.c")
        (should (equal (regexp-test-dired-files) '("a.c" "d/b [1].c" "~/f.c")))
        (rproject-find-name-dired "d/*")
        (should (equal (regexp-test-dired-files) '("d/b [1].c")))
        (rproject-find-grep-dired "\\<foo\\w?")
        (should (equal (regexp-test-dired-files) '("-e.h" "a.c")))
        (dired-mark 1)
        (rxref-testing-write "d/new" "foo")
        (revert-buffer)
        (should (equal (regexp-test-dired-files) '("-e.h" "a.c" "d/new")))
        (should (equal (dired-get-marked-files t) '("-e.h")))
        (should-error (rproject-find-name-dired "none") :type 'user-error))
      (should (equal (car (vc-deduce-fileset t t)) 'Git))
      (should (eq (dired-noselect default-directory) plain)))))

(defun regexp-test-grep (regexp)
  "Run `rxref-grep' for REGEXP to its end, and make its buffer current."
  (set-buffer (rxref-grep regexp))
  (while (equal mode-line-process ":searching")
    (accept-process-output nil 0.01)))

(ert-deftest regexp-grep-lists-lines-and-next-error-is-exact ()
  ;; TRAMP cannot open a file with a newline in its name.
  :tags '(local)
  (rxref-testing-in-project `(("a:1:b\nc" "x\n\tfoo, foo\n")
                              ("long.txt" ,(concat (make-string 5000 ?x) " foo"))
                              ,@(cl-loop for n below 1200 collect (list (format "z/%d" n) "foo")))
    (regexp-test-grep "\\bfoo")
    (should (derived-mode-p 'grep-mode))
    (should (string-search "a:1:b\\nc\0002:\tfoo, foo\nlong.txt\0001:foo\n" (buffer-string)))
    (should (string-suffix-p "Grep finished with 1203 matches found\n" (buffer-string)))
    (should (equal (cl-loop repeat 2
                            do (next-error) (set-buffer (window-buffer))
                            collect (list (file-name-nondirectory buffer-file-name) (point)))
                   '(("a:1:b\nc" 4) ("long.txt" 5002))))))

(ert-deftest regexp-grep-says-when-its-list-is-incomplete ()
  (rxref-testing-in-project '(("a" "foo foo"))
    (let ((rxref-max-results 1)
          (timers (copy-sequence timer-list)))
      (regexp-test-grep "foo")
      (should (string-match-p "incomplete.*rxref-max-results" (buffer-string)))
      (kill-buffer (rxref-grep "foo"))
      (should-not (cl-set-difference timer-list timers)))))

(ert-deftest regexp-a-line-that-overflows-the-matcher-costs-only-its-file ()
  (rxref-testing-in-project
      `(("b.js" "foo(1);\n") ("min.js" ,(format "foo(%s);\n" (make-string 400000 ?a))))
    (should (equal (rxref-testing-places (rxref-matches "\\bfoo(\\(.\\)*);")) '(("b.js" 1 0))))
    (should (equal (mapcar #'file-relative-name (mapcar #'car rxref--skipped)) '("min.js")))))

(provide 'regexp-test)
;;; regexp-test.el ends here
