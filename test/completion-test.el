;;; completion-test.el --- Reading file names  -*- lexical-binding: t; -*-

;;; Commentary:

;; The commands run with a `completing-read-function' that looks at the
;; table as a completion interface would.

;;; Code:

(require 'rxref-testing)

(defun completion-test-read (command reader)
  "Run COMMAND, and let the function READER answer its prompt in the minibuffer."
  (let ((completing-read-function
         (lambda (_prompt table predicate _require _initial history &rest _)
           (with-current-buffer (window-buffer (minibuffer-window))
             (unwind-protect
                 (let ((minibuffer-completion-table table)
                       (minibuffer-completion-predicate predicate)
                       (minibuffer-history-variable history))
                   (use-local-map minibuffer-local-must-match-map)
                   (run-hooks 'minibuffer-setup-hook)
                   (funcall reader))
               (kill-all-local-variables))))))
    (call-interactively command)))

(defun completion-test-matches (query)
  "Return the completions of QUERY in the minibuffer's table."
  (let ((all (completion-all-completions query minibuffer-completion-table nil (length query))))
    (when all (setcdr (last all) nil))
    all))

(defun completion-test-offered (command query)
  "Return the completions of QUERY at the prompt of COMMAND."
  (catch 'offered
    (completion-test-read command (lambda () (throw 'offered (completion-test-matches query))))))

(ert-deftest completion-is-fuzzy-with-smart-case-and-terms-in-any-order ()
  (rxref-testing-in-project '(("kernel/fork.c" "") ("Kernel.txt" "") ("é/привет.c" "") ("a b" ""))
    (pcase-dolist (`(,query . ,names)
                   '(("kfk" "kernel/fork.c") ("fork ker" "kernel/fork.c") ("Ker" "Kernel.txt")
                     ("kernel" "Kernel.txt" "kernel/fork.c") ("прт" "é/привет.c") ("a b" "a b")
                     ("zz")))
      (should (equal (completion-test-offered #'project-find-file query) names)))))

(ert-deftest completion-ranks-exact-names-then-better-matches-then-recent-files ()
  (rxref-testing-in-project '(("a/long/way/core.c" "") ("b/core.c" "") ("c/core.c" "")
                              ("core.cc" "") ("cxoxrxe.c" ""))
    (should (equal (completion-test-offered #'project-find-file "core.c")
                   '("b/core.c" "c/core.c" "a/long/way/core.c" "core.cc" "cxoxrxe.c")))
    (rxref-testing-write "lay/lay_core.c" "")
    (should (equal (completion-test-offered #'project-find-file "lay core.c")
                   '("lay/lay_core.c" "a/long/way/core.c")))
    (delete-file "lay/lay_core.c")
    (find-file-noselect "cxoxrxe.c")
    (let ((file-name-history (list (expand-file-name "c/core.c"))))
      (should (equal (completion-test-offered #'project-find-file "core.c")
                     '("c/core.c" "b/core.c" "a/long/way/core.c" "core.cc" "cxoxrxe.c"))))))

(ert-deftest completion-returns-every-match-and-highlights-copies ()
  (rxref-testing-in-project (cl-loop for n below 1500 collect (list (format "é%d.c" n) ""))
    (let ((all (completion-test-offered #'project-find-file "c")))
      (should (= (length all) 1500))
      (should (equal (next-property-change 0 (car all)) 3)))
    (should-not (cl-some #'object-intervals (completion-test-offered #'project-find-file "")))
    (defvar completion-lazy-hilit)
    (defvar completion-lazy-hilit-fn)
    (let ((completion-lazy-hilit t) (completion-lazy-hilit-fn nil))
      (should-not (cl-some #'object-intervals (completion-test-offered #'project-find-file "c")))
      (should (get-text-property 1 'face (funcall completion-lazy-hilit-fn (copy-sequence "éc")))))))

(ert-deftest completion-keeps-category-history-future-and-new-names ()
  (rxref-testing-in-project '(("d/a.c" "") ("./~" ""))
    (let* ((root default-directory)
           (file-name-history (list "/elsewhere" (concat root "old.c"))))
      (find-file "d/a.c")
      (insert "at/point")
      (completion-test-read
       #'project-find-file
       (lambda ()
         (should (eq (completion-metadata-get (completion-metadata "" minibuffer-completion-table nil)
                                              'category)
                     'project-file))
         (should (equal (symbol-value minibuffer-history-variable) '("old.c")))
         (should (member "at/point" (seq-take (funcall minibuffer-default-add-function) 2)))
         (should (eq (key-binding " ") #'self-insert-command))
         (should (equal (completion-try-completion "dac" minibuffer-completion-table nil 3)
                        '("d/a.c" . 5)))
         "d/new.c"))
      (should (equal buffer-file-name (concat root "d/new.c")))
      (should (equal (car file-name-history) buffer-file-name))
      (completion-test-read #'project-find-file (lambda () "~"))
      (should (file-equal-p (buffer-file-name) (concat root "~"))))))

(ert-deftest completion-offers-ignored-files-external-roots-and-directories ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("d/e/a.gen" "") ("d/e/a.c" "") ("../o/a.h" ""))
    (let ((current-prefix-arg '(4)))
      (should (equal (completion-test-offered #'project-find-file "a.") '("d/e/a.c" "d/e/a.gen"))))
    (let ((rproject-extra-roots '("../o")))
      (should (equal (completion-test-offered #'project-or-external-find-file "a.")
                     (list "d/e/a.c" (expand-file-name "../o/a.h")))))
    (should (equal (completion-test-offered #'project-find-dir "") '("./" "d/" "d/e/")))
    (completion-test-read #'project-find-dir (lambda () "d/e/"))
    (should (string-suffix-p "/p/d/e/" default-directory))))

(ert-deftest completion-leaves-filtering-to-the-user-s-styles-if-asked ()
  (rxref-testing-in-project '(("fork.c" ""))
    (let ((rproject-native-completion nil))
      (should-not (completion-test-offered #'project-find-file "fk"))
      (should (completion-test-offered #'project-find-file "ork")))
    (let ((completion-category-overrides '((project-file (styles basic)))))
      (should-not (completion-test-offered #'project-find-file "fk"))
      (should (completion-test-offered #'project-find-file "fo")))
    (let ((project-read-file-name-function (lambda (_ files &rest _) (throw 'own (length files)))))
      (should (eql (catch 'own (project-find-file)) 1)))))

(provide 'completion-test)
;;; completion-test.el ends here
