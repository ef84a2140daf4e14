;;; install-for-real.el --- Install the package and build it with Cargo  -*- lexical-binding: t; -*-

;;; Commentary:

;; `make test-install' runs these.  To be quick they reuse the compiled
;; dependencies of the checkout, and do not optimize rxref itself.

;;; Code:

(require 'install-testing)

(defun install-for-real--check (install)
  "Check that after the form INSTALL, and a build, rxref answers then and later."
  (let* ((profile (or (getenv "PROFILE") "release"))
         (target (expand-file-name (or (getenv "CARGO_TARGET_DIR") "target")
                                   rxref-testing-checkout))
         (process-environment (cons (concat "CARGO_TARGET_DIR=" target) process-environment))
         (files (lambda () (directory-files-recursively "../home/.emacs.d/elpa" ""))))
    (rxref-testing-write "../.cargo/config.toml"
                         (rxref-testing-bytes
                          (expand-file-name "test/unoptimized.toml" rxref-testing-checkout)))
    (should-not (string-search "Error: " (install-testing-emacs install)))
    (should (directory-files-recursively "../home" "\\`rxref\\.elc"))
    (should-not (directory-files-recursively "../home" "rxref-native\\|-testing\\.elc\\|\\`mode-test\\.elc"))
    (let ((before (funcall files)))
      (install-testing-check-manual (install-testing-emacs install-testing-read-manual))
      (install-testing-check-answer
       (install-testing-emacs `(setq rxref--build-profile ,profile)
                              '(rxref-build-module)
                              install-testing-find))
      (should (equal (funcall files) before)))
    (install-testing-check-answer (install-testing-emacs install-testing-find))))

(ert-deftest install-for-real-from-a-tar ()
  (install-testing-in-home
    (install-for-real--check `(package-install-file ,(install-testing-tar)))))

(ert-deftest install-for-real-from-git ()
  (skip-unless (>= emacs-major-version 29))
  (install-testing-in-home
    (install-testing-copy "../origin")
    (let ((default-directory (expand-file-name "../origin/")))
      (rxref-testing-git "init" "-q")
      (rxref-testing-commit))
    (install-for-real--check
     `(let ((package-archives nil))
        (package-vc-install '(rxref :url ,(concat "file://" (expand-file-name "../origin"))
                                    :vc-backend Git :lisp-dir "lisp"))))))

(provide 'install-for-real)
;;; install-for-real.el ends here
