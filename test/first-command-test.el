;;; first-command-test.el --- Each command as the first of a new Emacs  -*- lexical-binding: t; -*-

;;; Commentary:

;; The Lisp is loaded as it is needed, and the module calls back into it.
;; Every other test runs in an Emacs that has loaded all of it.

;;; Code:

(require 'rxref-testing)

(defconst first-command-test-files
  '(("a.py" "class Crème:\n    def bake(self): pass\nclass Tart(Crème): pass\nCrème().bake()\n")
    ("test_a.py" "def test_bake(): pass\n")
    ("b.sql" "CREATE TABLE orders (id int); -- crème\n"))
  "A project that makes the module ask about regexps and modes.")

(defconst first-command-test-commands
  '((rxref-live-grep "crème RET" "class Crème")
    (rxref-live-grep "\\borders RET" "CREATE TABLE")
    (rxref-live-symbols "ordrs RET" "CREATE TABLE")
    (rxref-consult-ripgrep "crème#TABLE RET" "CREATE TABLE")
    (rxref-grep "\\borders RET" "with 1 matches")
    (rxref-find-references "RET" "class Tart")
    (rxref-find-references-in-roots "RET TAB RET" "class Tart")
    (rxref-find-uses "" "class Tart")
    (rxref-find-callers "" "4: ?Crème")
    (rxref-find-implementations "" "class Tart")
    (rxref-find-declaration "" "^class Crème")
    (rxref-find-type-definition "" "^class Crème")
    (rxref-call-tree "" "Tart")
    (rxref-rename "Pie RET y" "^Pie()")
    (rxref-explain-file "C-a C-k b.sql RET" "b.sql is searched")
    (rxref-status "" "Module")
    (rxref-mode "" "disabled")
    (rxref-assist-mode "" "enabled")
    (rxref-projectile-mode "" "enabled")
    (rproject-mode "" "disabled")
    (rproject-find-grep-dired "\\borders RET" "b.sql")
    (rproject-find-name-dired "*.sql RET" "b.sql")
    (xref-find-definitions "" "^class Crème")
    (xref-find-references "RET" "class Tart")
    (xref-find-apropos "\\borders RET" "CREATE TABLE")
    (rproject-find-related-file "" "def test_bake")
    (project-find-file "b.sql RET" "CREATE TABLE")
    (project-find-regexp "crème RET" "CREATE TABLE")
    (project-search "\\borders RET" "CREATE TABLE"))
  "Each is a command, the keys at its prompts, and a regexp for what is then shown.")

(defun first-command-test-callbacks ()
  "Return the Lisp names that the Rust sources have as strings."
  (with-temp-buffer
    (mapc #'insert-file-contents
          (directory-files-recursively (expand-file-name "src" rxref-testing-checkout) "\\.rs\\'"))
    (delete-dups (cl-loop while (re-search-forward "\"\\(r\\(?:xref\\|project\\)[a-z-]*--[a-z0-9-]+\\)\"" nil t)
                          collect (intern (match-string 1))))))

(defun first-command-test-run (command keys)
  "Return all that is shown after COMMAND and KEYS in a new Emacs.
Every name that the module may use must be defined by then."
  (rxref-testing-in-new-emacs
   (rxref-testing-load-path)
   (let ((print-escape-nonascii t) (print-escape-multibyte t))
     `(eval (read ,(prin1-to-string
                    `(progn
                       (setq rxref-cache-directory nil
                             project-list-file ,project-list-file)
                       (require 'rxref)
                       (dolist (name ',(first-command-test-callbacks))
                         (unless (or (fboundp name) (boundp name))
                           (error "The module uses %s, which `rxref--callbacks' lacks" name)))
                       (find-file "a.py")
                       (search-forward "\nCr")
                       (global-set-key [f5] ',command)
                       (execute-kbd-macro ,(vconcat [f5] (kbd keys)))
                       (while (rassq 'rxref--grep-take
                                     (mapcar (lambda (it) (cons it (timer--function it))) timer-list))
                         (accept-process-output nil 0.01))
                       (dolist (window (window-list))
                         (with-current-buffer (window-buffer window)
                           (goto-char (window-point window))
                           (princ (if buffer-file-name (thing-at-point 'line) (buffer-string))))))))
            t))))

(ert-deftest first-command-each-one-works ()
  (rxref-testing-in-project first-command-test-files
    (let ((process-environment (cons "LC_ALL=C.UTF-8" process-environment))
          (coding-system-for-read 'utf-8))
      (pcase-dolist (`(,command ,keys ,shown) first-command-test-commands)
        (ert-info ((format "%s %s" command keys))
          (should (string-match-p shown (first-command-test-run command keys))))))))

(ert-deftest first-command-no-public-one-is-left-out ()
  (let ((public (read (rxref-testing-in-new-emacs
                       (rxref-testing-load-path)
                       '(progn (require 'rxref)
                               (prin1 (apropos-internal "\\`r\\(xref\\|project\\)\\(-[a-z]+\\)+\\'"
                                                        #'commandp)))))))
    ;; The tests of installing and of renaming have these.
    (should-not (cl-set-difference public `(rxref-build-module rxref-self-test rxref-find-overridden
                                            rxref-list-unrenamed rxref-undo-rename
                                            ,@(mapcar #'car first-command-test-commands))))
    (dolist (command public)
      (should (or (where-is-internal command (list rxref-prefix-map))
                  (string-match-p "-\\(mode\\|build-module\\|self-test\\|consult-ripgrep\\)\\'"
                                  (symbol-name command)))))
    (map-keymap (lambda (_key command) (should (memq command public))) rxref-prefix-map)))

(ert-deftest first-command-each-callback-is-in-the-file-that-is-named-for-it ()
  (should (> (length (first-command-test-callbacks)) 20))
  (pcase-dolist (`(,file . ,functions) rxref--callbacks)
    (require (intern file))
    (dolist (function functions)
      (should (memq function (first-command-test-callbacks)))
      (should (equal (file-name-base (symbol-file function 'defun)) file)))))

(provide 'first-command-test)
;;; first-command-test.el ends here
