;;; make.el --- The Makefile's steps that run in Emacs  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each `rxref-make-' function is run by `emacs --batch' at the top of the checkout.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'xref)

(defvar byte-compile-dest-file-function)
(defvar byte-compile-error-on-warn)
(declare-function checkdoc-file "checkdoc")
(declare-function floors-problems "floors")
(declare-function remote-path-take "remote-path")
(declare-function rxref-scale "rxref-scale")

(setq load-prefer-newer t)

(defconst rxref-make--remote-tests
  '("archive" "assist" "build-files" "decoding" "definitions" "definitions-*" "editorconfig" "explain" "files"
    "git" "index" "kinds" "live" "one-text" "project" "prose" "references" "regexp" "resolve"
    "rename" "results" "roots" "systems")
  "Globs for the files of tests whose answers must be the same on a remote host.")

(defun rxref-make--setting (name)
  "Return the value of the make variable NAME, or nil if it is empty."
  (let ((value (getenv name)))
    (and (not (equal value "")) value)))

(defun rxref-make--files (&rest globs)
  "Return the absolute names of the files that match GLOBS."
  (cl-mapcan (lambda (glob) (file-expand-wildcards glob t)) globs))

(defun rxref-make--in-new-emacs (&rest arguments)
  "Run this Emacs anew in batch with ARGUMENTS, and return non-nil if it succeeds."
  (with-temp-buffer
    (let* ((dump (cdr (assq 'dump-file-name (pdumper-stats))))
           (status (apply #'call-process (expand-file-name invocation-name invocation-directory)
                          nil t nil "--dump-file" dump "-Q" "--batch" "-L" "lisp" "-L" "test"
                          "-L" "test/packages" "-L" "bench"
                          "-l" "scripts/make.el" arguments)))
      (princ (buffer-string) #'external-debugging-output)
      (eql status 0))))

(defun rxref-make--byte-compile (dir files strict)
  "Compile FILES into DIR, and exit.  With STRICT, a warning is a failure."
  (require 'bytecomp)
  (let ((byte-compile-error-on-warn strict)
        (byte-compile-dest-file-function
         (lambda (file) (expand-file-name (concat (file-name-nondirectory file) "c") dir))))
    (kill-emacs (if (memq nil (mapcar #'byte-compile-file files)) 1 0))))

(defun rxref-make--compile-into (dir &optional files strict)
  "Compile FILES, by default the package's, into DIR with another Emacs.
With STRICT, a warning is an error.  Return non-nil on success."
  (make-directory dir t)
  (rxref-make--in-new-emacs
   "--eval" (format "(rxref-make--byte-compile %S '%S %S)"
                    (expand-file-name dir) (or files (rxref-make--files "lisp/*.el")) strict)))

(defun rxref-make--use-compiled ()
  "Compile the package for this Emacs, and put that first on `load-path'."
  (let ((dir (expand-file-name (format "target/lisp-%s" emacs-version))))
    (when (file-directory-p dir)
      (delete-directory dir t))
    (unless (rxref-make--compile-into dir)
      (kill-emacs 1))
    ;; Emacs 28 complains of a compiled file that has no source beside it.
    (dolist (file (rxref-make--files "lisp/*.el"))
      (copy-file file (file-name-as-directory dir) nil t))
    (push dir load-path)))

(defun rxref-make-compile ()
  "Compile the package in place, if any of it has changed."
  (when (cl-some (lambda (file) (file-newer-than-file-p file (concat file "c")))
                 (rxref-make--files "lisp/*.el"))
    (mapc #'delete-file (rxref-make--files "lisp/*.elc"))
    (kill-emacs (if (rxref-make--compile-into "lisp") 0 1))))

(defun rxref-make-run ()
  "Print the references to SYMBOL in the project of DIR."
  (require 'rxref)
  ;; In a Lisp buffer, all of `load-path' would belong to the project.
  (fundamental-mode)
  (let* ((default-directory (file-name-as-directory (expand-file-name (getenv "DIR"))))
         (symbol (or (rxref-make--setting "SYMBOL") "rxref-mode"))
         (project-find-functions
          (append project-find-functions (list (lambda (dir) (cons 'transient dir))))))
    (unless (file-directory-p default-directory)
      (message "rxref: No such directory: %s" default-directory)
      (kill-emacs 2))
    (unless (rxref-make--setting "SYMBOL")
      (message "No terminal, so here are the references to %s; SYMBOL=name chooses another."
               symbol))
    (dolist (item (or (xref-backend-references 'rxref symbol)
                      (ignore (message "No references to %s" symbol))))
      (let ((location (xref-item-location item)))
        (princ (format "%s:%d:%d\n" (file-relative-name (xref-file-location-file location))
                       (xref-file-location-line location)
                       (xref-file-location-column location)))))))

(defun rxref-make--load-tests (&rest globs)
  "Load the compiled package, and the files that match GLOBS."
  (rxref-make--use-compiled)
  (push (expand-file-name "test") load-path)
  (dolist (file (apply #'rxref-make--files globs))
    (load file nil t)))

(defun rxref-make-test ()
  "Run ERT, with the selector from the Makefile."
  (rxref-make--load-tests "test/*-test.el")
  (ert-run-tests-batch-and-exit (or (rxref-make--setting "TESTS") t)))

(defun rxref-make-test-remote ()
  "Run ERT again, with each scratch project on a remote host."
  (apply #'rxref-make--load-tests
         (mapcar (lambda (name) (format "test/%s-test.el" name)) rxref-make--remote-tests))
  (require 'remote-path)
  (remote-path-take)
  (ert-run-tests-batch-and-exit `(and ,(or (rxref-make--setting "TESTS") t) (not (tag local)))))

(defun rxref-make-test-packages ()
  "Run ERT under other packages, with the selector from the Makefile.
Each file has an Emacs of its own, since loading a package cannot be undone."
  (rxref-make--use-compiled)
  (let ((failed (cl-remove-if
                 (lambda (file)
                   (rxref-make--in-new-emacs
                    "--eval" (format "(push %S load-path)" (car load-path)) "-l" file
                    "--eval" (format "(ert-run-tests-batch-and-exit %S)"
                                     (or (rxref-make--setting "TESTS") t))))
                 (rxref-make--files "test/packages/*-test.el"))))
    (when failed
      (message "Failed: %s" (mapconcat #'file-relative-name failed " "))
      (kill-emacs 1))))

(defun rxref-make--lint (&rest globs)
  "Compile each file of GLOBS alone with warnings as errors, and run checkdoc."
  (require 'checkdoc)
  (let ((failed nil))
    (advice-add 'display-warning :before (lambda (&rest _) (setq failed t)))
    (dolist (file (apply #'rxref-make--files globs))
      (unless (rxref-make--compile-into "target/lint" (list file) t)
        (setq failed t))
      (checkdoc-file file))
    (kill-emacs (if failed 1 0))))

(defun rxref-make-floors ()
  "Check the Lisp against the floors of docs/architecture.org."
  (require 'floors (expand-file-name "scripts/floors"))
  (when-let* ((problems (floors-problems "lisp" "docs/architecture.org")))
    (message "%s" (string-join problems "\n"))
    (kill-emacs 1)))

(defun rxref-make-lint ()
  "Lint the Lisp that needs only Emacs."
  (rxref-make--lint "lisp/*.el" "test/*.el" "bench/*.el" "scripts/*.el"))

(defun rxref-make-lint-packages ()
  "Lint the Lisp that needs other packages."
  (rxref-make--lint "test/packages/*.el"))

(defun rxref-make-bench ()
  "Run each group of benchmarks whose name matches ROWS, in an Emacs of its own."
  (rxref-make--use-compiled)
  (dolist (file (rxref-make--files "bench/*-bench.el"))
    (when (string-match-p (or (rxref-make--setting "ROWS") "") (file-name-base file))
      (unless (rxref-make--in-new-emacs
               "--eval" (format "(push %S load-path)" (car load-path))
               "-l" file "-f" (file-name-base file))
        (kill-emacs 1)))))

(defun rxref-make-bench-scale ()
  "Compare the generated trees."
  (rxref-make--use-compiled)
  (push (expand-file-name "bench") load-path)
  (require 'rxref-scale)
  (rxref-scale))

(provide 'make)
;;; make.el ends here
