;;; setups-test.el --- The configurations that the manual prints  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each is taken from its page and run as the init file of a new Emacs.
;; Keys then show that it does what the page says.

;;; Code:

(require 'packages-testing)

(defconst setups-test-files
  '(("a.c" "int alpha;\nint f(void) { return alpha + beta; }\n") ("vendor/v.c" "int alpha;\n")
    ("kernel/fork.c" "int needle;\n") ("tools/fork.c" "") ("../shared/s.c" "int beta;\n")
    ("d.py" "delta = 1\n") ("d.c" "int delta;\n"))
  "The files of the project.")

(defconst setups-test-cases
  '((("alone") "fork.c" "C-c r s needle RET" buffer-name)
    (("alone") "fork.c" "C-c r . ndl RET" buffer-name)
    (("fido") "int needle;\n" "C-x p f frk SPC knl RET" buffer-string)
    (("fido") "fork.c" "M-s g needle RET" buffer-name)
    (("vertico") "int needle;\n" "C-x p f fork SPC !tools RET" buffer-string)
    (("vertico") "fork.c" "M-s r needle RET" buffer-name)
    (("vertico") "fork.c" "C-u M-? needle RET RET" buffer-name)
    (("vertico") embark-export (lambda () (key-binding (kbd "C-c e"))))
    (("vertico" "fuzzy") "int needle;\n" "C-x p f knlfrk RET" buffer-string)
    (("ivy") "fork.c" "M-s g needle RET" buffer-name)
    (("helm") "fork.c" "M-s g needle" packages-testing-settle "RET" buffer-name)
    (("eglot" "union") (t 2)
     (lambda () (setq eglot-sync-connect t) (packages-testing-visit "d.py"))
     (lambda ()
       (list (and (eglot-current-server) (eq (xref-find-backend) 'eglot))
             (length (xref-backend-references 'eglot (xref-backend-identifier-at-point 'eglot))))))
    (("lsp-mode") "fork.c" "C-u M-. needle RET" buffer-name)
    (("small") (t nil) (lambda () (list (rxref-wait-for-index) (file-exists-p "~/.cache/rxref"))))
    (("projectile") ("v.c" t) "M-x projectile-find-file RET vendor/v.c RET"
     (lambda () (list (buffer-name) (and (rxref--projects) t))))
    (("alone" "ignores") (("a.c" 1 4) ("a.c" 2 21)) (lambda () (rxref-testing-references "alpha")))
    (("alone" "extra-roots") "s.c" "C-u M-. beta RET" buffer-name)
    (("dumb-jump") (rxref dumb-jump) (lambda () (list (xref-find-backend) (rxref--displaced-backend))))
    (("completion") "needle" "M-> need C-M-i" current-word)
    (("consult-ripgrep") "fork.c" (lambda () (global-set-key (kbd "M-s r") 'consult-ripgrep))
     "M-s r needle RET" buffer-name))
  "Lists of the names of some blocks, a value, and the input that gives it in a.c.")

(defun setups-test-blocks ()
  "Return (NAME LANGUAGE CODE) for each block of code in the pages."
  (with-temp-buffer
    (dolist (page '("docs/setups.org" "docs/switching.org" "docs/troubleshooting.org"))
      (insert-file-contents (expand-file-name page rxref-testing-checkout)))
    (cl-loop while (re-search-forward
                    "^\\(?:#\\+name: \\(.*\\)\n\\)?#\\+begin_src \\(.*\\)\n\\([^z-a]*?\\)#\\+end_src" nil t)
             collect (mapcar #'match-string '(1 2 3)))))

(ert-deftest setups-each-configuration-has-a-case ()
  (should-not (cl-set-exclusive-or (mapcar #'car (setups-test-blocks))
                                   (apply #'append (mapcar #'car setups-test-cases))
                                   :test #'equal)))

(ert-deftest setups-do-what-their-pages-say ()
  (pcase-dolist (`(,names ,expected . ,input) setups-test-cases)
    (rxref-testing-in-project setups-test-files
      (rxref-testing-write "../init.el" "")
      (make-directory "../home/.emacs.d" t)
      (dolist (name names)
        (pcase-let ((`(,language ,code) (cdr (assoc name (setups-test-blocks)))))
          (write-region code nil (if (equal language "lisp-data") ".dir-locals.el" "../init.el") t 0)))
      (let* ((process-environment (cons "XDG_CACHE_HOME" process-environment))
             (output (rxref-testing-in-new-emacs
                      `(,@(rxref-testing-load-path)
                        ,@(mapcar (lambda (dir) (expand-file-name dir rxref-testing-checkout))
                                  '("test" "test/packages")))
                      `(progn (load "lisp-packages-autoloads" nil t)
                              (load ,(expand-file-name "../init.el") nil t)
                              (require 'packages-testing)
                              (packages-testing-visit "a.c")
                              (princ (format "\nValue: %S" (apply #'packages-testing-type ',input)))))))
        (ert-info ((format "%s %S" names input))
          (should (string-search (format "\nValue: %S" expected) output)))))))

(provide 'setups-test)
;;; setups-test.el ends here
