;;; definitions-completion-test.el --- Completing defined names  -*- lexical-binding: t; -*-

;;; Commentary:

;; A plain list of the names is the oracle.

;;; Code:

(require 'definitions-testing)
(require 'rxref-identifiers)

(defun definitions-completion-files (names)
  "Return a file of C with a definition for each of NAMES."
  (cl-loop for name in names for index from 0
           collect (list (format "%d.c" index) (format "int %s;\n" name))))

(defun definitions-completion-all (string table)
  "Return the sorted completions of STRING in TABLE, by the current styles."
  (let ((all (completion-all-completions string table nil (length string))))
    (when all
      (setcdr (last all) nil))
    (sort (mapcar #'substring-no-properties all) #'string<)))

(ert-deftest definitions-complete-as-a-list-of-them-would ()
  (let ((names '("open_file" "open_files" "OpenFile" "file_open" "élan" "Élan" "x")))
    (rxref-testing-in-project (definitions-completion-files (cons "x" names))
      (let ((table (xref-backend-identifier-completion-table 'rxref)))
        (dolist (string '("" "o" "open_file" "OPEN" "o_f" "ofs" "file" "é" "x" "z" "[" "a\nb"))
          (dolist (completion-ignore-case '(nil t))
            (should (eq (and (test-completion string table) t)
                        (and (test-completion string names) t)))
            (dolist (completion-styles '((basic) (emacs22) (partial-completion) (substring) (flex)))
              (ert-info ((format "%S %S %S" string completion-styles completion-ignore-case))
                (should (equal (definitions-completion-all string table)
                               (definitions-completion-all string names)))))))))))

(ert-deftest definitions-too-many-to-complete-keep-the-shortest-and-their-prefix ()
  (rxref-testing-in-project (definitions-completion-files
                             '("a_bb1" "a_bb2" "a_bb33" "a_bb444" "a_bb555" "a_bb666" "a_c_longest"))
    (let ((rxref-max-identifiers 2))
      (should (equal (seq-take (definitions-testing-names "a") 2) '("a_bb1" "a_bb2")))
      (should (<= (length (definitions-testing-names "a")) 4))
      (should (equal (try-completion "a" (xref-backend-identifier-completion-table 'rxref)) "a_")))))

(ert-deftest definitions-are-collected-in-the-background-for-a-prompt ()
  (rxref-testing-in-project '(("a.c" "int one;") ("a.tcl" "proc two {} {}"))
    (let ((table (xref-backend-identifier-completion-table 'rxref))
          (rxref--patience 0.0))
      ;; What is learned of a file that has only just changed is not kept.
      (sleep-for 0.1)
      (should-not rxref--collection)
      (let ((this-command 'xref-find-references))
        (should-not (all-completions "" table))
        (should rxref--collection)
        (with-timeout (30 (ert-fail "The collection does not end"))
          (while rxref--collection
            (sleep-for 0.02)))
        (should (equal (all-completions "" table) '("one" "two")))
        (should-not rxref--collection)
        (rxref-testing-write "b.c" "int only;")
        (should (equal (try-completion "o" table) "o")))
      (let ((this-command 'minibuffer-complete))
        (should (equal (try-completion "o" table) "on")))
      (rxref--stop-collecting))))

(ert-deftest definitions-survive-a-quit-while-they-are-collected ()
  (rxref-testing-in-project '(("a.c" "int one;") ("a.tcl" "proc two {} {}"))
    (should (eq 'quit (condition-case nil
                          (cl-letf (((symbol-function 'rxref--survey)
                                     (lambda (&rest _) (signal 'quit nil))))
                            (definitions-testing-names ""))
                        (quit 'quit))))
    (should (equal (definitions-testing-names "") '("one" "two")))))

(ert-deftest definitions-complete-the-symbol-at-point ()
  (rxref-testing-in-project '(("a.c" "int frobnicate(void) {}") ("b.c" "int x = frob"))
    (with-current-buffer (find-file-noselect "b.c")
      (setq-local completion-at-point-functions '(rxref-completion-at-point))
      (goto-char (point-max))
      (completion-at-point)
      (should (equal (buffer-string) "int x = frobnicate")))))

(ert-deftest definitions-commands-are-there-once-rxref-is-loaded ()
  (should (equal (rxref-testing-in-new-emacs
                  (rxref-testing-load-path)
                  '(progn (require 'rxref)
                          (prin1 (list (commandp 'rxref-find-callers) (fboundp 'rxref-references)
                                       (fboundp 'rxref-completion-at-point)
                                       (featurep 'rxref-definitions)))))
                 "(t t t nil)")))

(provide 'definitions-completion-test)
;;; definitions-completion-test.el ends here
