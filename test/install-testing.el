;;; install-testing.el --- What the tests of installing share  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each test starts new Emacsen in an empty home, with nothing of the
;; checkout on `load-path'.

;;; Code:

(require 'rxref-testing)

(defmacro install-testing-in-home (&rest body)
  "Run BODY in a small project, with an empty home."
  (declare (indent 0) (debug t))
  `(let ((process-environment
          (append (list (concat "CARGO_HOME=" (expand-file-name
                                               (or (getenv "CARGO_HOME") "~/.cargo")))
                        (concat "RUSTUP_HOME=" (expand-file-name
                                                (or (getenv "RUSTUP_HOME") "~/.rustup")))
                        "XDG_CACHE_HOME")
                  process-environment)))
     (rxref-testing-in-project '(("a.c" "int foo;\nint food = foo;\n"))
       ,@body)))

(defun install-testing-module ()
  "Return the file name of the module that make has built."
  (expand-file-name (concat "lisp/" (rxref--module-name)) rxref-testing-checkout))

(defun install-testing-tar (&rest module)
  "Return the name of a new tar of the package, with MODULE if that is given."
  (with-environment-variables
      (("EMACS" (format "%s%s --dump-file %s" invocation-directory invocation-name
                        (alist-get 'dump-file-name (pdumper-stats)))))
    (string-trim (apply #'rxref-testing-run
                        (expand-file-name "scripts/package" rxref-testing-checkout)
                        (expand-file-name "../dist") module))))

(defun install-testing-copy (dir)
  "Copy to DIR the files that a clone would have if all were committed."
  (let ((dir (expand-file-name dir))
        (default-directory (file-name-as-directory rxref-testing-checkout)))
    (dolist (file (append '(".elpaignore" "Cargo.toml" "Cargo.lock" "README.org" "docs/dir")
                          (file-expand-wildcards "docs/*.org")
                          (file-expand-wildcards "*/*.el")
                          (directory-files-recursively "src" "\\`[^.]")))
      (make-directory (file-name-directory (expand-file-name file dir)) t)
      (copy-file file (expand-file-name file dir)))))

(defun install-testing-emacs (&rest forms)
  "Return all that FORMS print in a new Emacs that has activated its packages."
  (rxref-testing-in-new-emacs
   nil `(progn (setq native-comp-jit-compilation nil
                     native-comp-deferred-compilation nil)
               (package-initialize)
               ,@forms)))

(defconst install-testing-find
  '(with-current-buffer (find-file-noselect "a.c")
     (require 'rxref)
     (switch-to-buffer (current-buffer))
     (goto-char 5)
     (save-current-buffer (execute-kbd-macro (kbd "M-? RET")))
     (princ (format "[%s]\n%s" (xref-find-backend)
                    (with-current-buffer "*xref*" (buffer-string)))))
  "A form that finds references by key, and prints the backend and the results.")

(defun install-testing-check-answer (output)
  "Check that OUTPUT has the answer of rxref to `install-testing-find'."
  (should (string-match-p "\\[rxref]\n.*a\\.c\n *1: ?int foo;\n *2: ?int food = foo;\n" output)))

(defconst install-testing-read-manual
  '(progn (execute-kbd-macro (kbd "C-h i m rxref RET m Installing RET"))
          (set-buffer "*info*")
          (princ (buffer-string)))
  "A form that goes by keys to a page of the manual, and prints it.")

(defun install-testing-check-manual (output)
  "Check that OUTPUT has the page of `install-testing-read-manual'."
  (should (string-match-p "^Installing\n\\*+\n[^z-a]*rxref-build-module" output)))

(provide 'install-testing)
;;; install-testing.el ends here
