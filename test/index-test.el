;;; index-test.el --- The index changes no answer  -*- lexical-binding: t; -*-

;;; Commentary:

;; The oracle is a search of the same files by name, which has no index.

;;; Code:

(require 'rxref-testing)
(require 'rxref-regexp)

(declare-function rxref--find-references "ext:rxref-native")
(declare-function rxref--projects "ext:rxref-native")

(defconst index-test-filler
  (apply #'concat (make-list 256 (concat (make-string 63 ?.) "\n")))
  "As many bytes as a block has, in lines that Emacs's matcher is quick on.")

(defconst index-test-words
  '("ab" "ab" "AB" "abc" "cab" "ks" "KS" "12" "_" "_" " " " " " " "-" "(" "\t" "\n" "\n")
  "What random text is made of.")

(defconst index-test-rare-words
  '("é" "É" "ß" "\u212a" "\u017f" "İ" "ı" "Σ" "ς" "表" "ソ" "ア" "ダ")
  "Letters that fold to ASCII in Unicode, or have an ASCII byte in Shift JIS.")

(defconst index-test-pieces
  '("ab" "ab" "abc" "bc" "ca" "ks" "KS" "12" "_" "_" " " " " "-" "(" "é" "σ" "\u212a" "\u017f" "表"
    "." ".*" "[a-c]+" "[0-9]\\{2\\}" "[ _]" " *" "_?" "[^a]" "\\s-+" "\\w+" "\\b" "\\_<" "\\_>"
    "^" "$" "\\`" "\\'" "\\|" "\\(ab\\|ks\\)" "\\(?:ab_\\)+")
  "What random regexps are made of.")

(defun index-test-join (count choices)
  "Return COUNT random strings out of CHOICES, joined."
  (mapconcat (lambda (_) (rxref-testing-pick choices)) (make-list count nil) ""))

(defun index-test-text ()
  "Return random words, some of them on either side of the end of a block."
  (let ((words (append index-test-words (and (= (random 3) 0) index-test-rare-words))))
    (mapconcat (lambda (_) (index-test-join (random 30) words))
               (make-list (1+ (random 4)) nil)
               (concat "\n" (substring index-test-filler (random 60))))))

(defun index-test-change ()
  "Change the project at random."
  (let ((name (lambda () (format "d%d/f%d.%s" (random 2) (random 4)
                                 (rxref-testing-pick '("c" "txt" "el")))))
        (file (rxref-testing-pick (or (rxref-testing-files) '(nil)))))
    (pcase (if file (random 8) 7)
      (0 (delete-file file))
      (1 (let ((new (funcall name)))
           (make-directory (file-name-directory new) t)
           (unless (equal new file) (rename-file file new t))))
      (_ (let ((coding (rxref-testing-pick '(utf-8 utf-8 utf-8 utf-8-dos utf-8-with-signature
                                             utf-16 latin-1 shift_jis iso-2022-jp))))
           (rxref-testing-write (funcall name)
                                (concat (and (eq coding 'shift_jis) "-*- coding: shift_jis -*-\n")
                                        (index-test-text))
                                coding))))))

(defun index-test-hits (items)
  "Return all that the xref ITEMS tell, in an order of its own."
  (sort (cl-mapcar (lambda (place item)
                     (format "%S %d %s" place (xref-match-length item) (xref-item-summary item)))
                   (rxref-testing-places items) items)
        #'string<))

(defun index-test-compare ()
  "Search at random with and without the index, and return the number of hits."
  (let ((unindexed (list (rproject--file-root (project-files (project-current)))))
        (regexp (index-test-join (1+ (random 4)) index-test-pieces))
        (name (rxref--encode-text (index-test-join (1+ (random 3)) '("ab" "ks" "_" "12" "é" "-")))))
    (cl-loop for search in (list (lambda (roots) (rxref--matches regexp roots))
                                 (lambda (roots) (rxref--find-references (rxref--scope roots) name nil)))
             for answers = (mapcar (lambda (roots)
                                     (condition-case error (index-test-hits (funcall search roots))
                                       ((user-error invalid-regexp) (list error))))
                                   (list (rxref--roots) unindexed))
             do (ert-info ((format "%S and %S" regexp name))
                  (should (equal (car answers) (cadr answers))))
             sum (length (car answers)))))

(ert-deftest index-answers-as-a-scan-does-through-random-changes ()
  (rxref-testing-watched-and-polled
    (rxref-testing-in-project nil
      (let ((rxref-max-results 300) (hits 0) (step 0))
        ;; Emacs draws random numbers to name buffers, as often as the threads' timing has it.
        (cl-flet ((reseed () (random (format "index-%s-%d" rxref-max-watches (cl-incf step)))))
          (dotimes (round 15)
            (dotimes (_ (1+ (% round 4)))
              (reseed)
              (index-test-change))
            ;; Blocks are read alone only from files that have settled.
            (sleep-for 0.03)
            (pcase (% round 5)
              (2 nil)
              (3 (rxref-wait-for-index) (rproject--forget-all))
              (_ (rxref-wait-for-index)))
            (dotimes (_ 10)
              (reseed)
              (cl-incf hits (index-test-compare)))))
        (should (> hits 500))))))

(ert-deftest index-counts-lines-from-the-start-of-a-large-file ()
  (let ((filler (apply #'concat (make-list 5000 "some text\n"))))
    (rxref-testing-in-project `(("a.c" ,(concat "foo\n" filler " foo\n" filler "é foo\n" filler "foo")))
      (sleep-for 0.05)
      (should (equal (rxref-testing-references "foo")
                     '(("a.c" 1 0) ("a.c" 5002 1) ("a.c" 10003 2) ("a.c" 15004 0))))
      (should (equal (rxref-testing-places (rxref-matches "^ foo")) '(("a.c" 5002 0))))
      (should (equal (rxref-testing-places (rxref-matches "\\`foo")) '(("a.c" 1 0)))))))

(ert-deftest index-keeps-what-a-switch-of-branches-leaves-alone ()
  (rxref-testing-in-project (cl-loop for n below 300 collect (list (format "%d.c" n) "foo"))
    (rxref-testing-commit)
    (rxref-testing-git "checkout" "-qb" "other")
    (dotimes (n 100) (rxref-testing-write (format "%d.c" n) "bar"))
    (rxref-testing-commit)
    (sleep-for 0.05)
    (rxref-wait-for-index)
    (rxref-testing-git "checkout" "-q" "main")
    ;; Listing alone starts no indexing.
    (let ((rxref-mode nil)) (project-files (project-current)))
    (should (= (plist-get (car (rxref--projects)) :unindexed) 100))
    (should (= (length (rxref-testing-references "foo")) 300))))

(ert-deftest index-asks-for-the-text-of-a-buffer-once-for-each-change ()
  (rxref-testing-in-project '(("a.c" "bar\n"))
    (find-file "a.c")
    (let* ((asked 0)
           (count (lambda (&rest _) (cl-incf asked))))
      (advice-add 'rxref--buffer-text :before count)
      (unwind-protect
          (dotimes (n 3)
            (let ((inhibit-modification-hooks t)) (insert "foo "))
            (should (= (length (rxref-testing-references "foo")) (1+ n))))
        (advice-remove 'rxref--buffer-text count))
      (should (= asked 3)))))

(ert-deftest index-never-hides-the-visited-file ()
  (rxref-testing-in-project '((".gitignore" "build/\n") ("m.c" "int tab(void) {}\n")
                              ("build/other.c" "tab")
                              ("build/g.c" "static int tab(void) {}\nint f(void) { tab(); }\n"))
    (let ((root default-directory))
      (should (equal (rxref-testing-references "tab") '(("m.c" 1 4))))
      (find-file "build/g.c")
      (should (equal (rxref-testing-references "tab") '(("g.c" 1 11) ("g.c" 2 14) ("../m.c" 1 4))))
      (should (equal (car (rxref-testing-places (xref-backend-definitions 'rxref "tab") root))
                     '("build/g.c" 1 11))))))

(ert-deftest index-never-hides-a-file-visited-through-a-link ()
  (rxref-testing-in-project '(("a.c" "foo") ("../other/g.c" "foo") ("../other/h.c" "foo"))
    (make-symbolic-link "../other" "l")
    (let ((root default-directory))
      (find-file "l/g.c")
      (should (equal (rxref-testing-places (xref-backend-references 'rxref "foo") root)
                     '(("l/g.c" 1 0) ("a.c" 1 0)))))))

(provide 'index-test)
;;; index-test.el ends here
