;;; install-test.el --- Tests of installing, building and upgrading  -*- lexical-binding: t; -*-

;;; Commentary:

;; Here a script stands in for Cargo, and hands over the module that make
;; has built.  install-for-real.el has the tests that run Cargo itself.

;;; Code:

(require 'install-testing)
(require 'rxref-build)

(defun install-test--tools (&rest tools)
  "Make TOOLS the only ones for a build.  Each is (NAME SHELL-CODE)."
  (when (file-exists-p "../bin")
    (delete-directory "../bin" t))
  (pcase-dolist (`(,name ,code) `(("git" ,(format "exec '%s' \"$@\"" (executable-find "git")))
                                  ,@tools))
    (rxref-testing-write (concat "../bin/" name) (concat "#!/bin/sh\n" code))
    (set-file-modes (concat "../bin/" name) #o755)))

(defun install-test--cargo (&optional code)
  "Return a Cargo for `install-test--tools' with the shell CODE as a first step."
  `("cargo" ,(format "[ $1 = --version ] && exec echo cargo 9.0.0\n%s\nprintf '%%s\\n' '%s'"
                     (or code "")
                     (json-encode `((reason . "compiler-artifact")
                                    (target (name . "rxref") (kind . ["cdylib"]))
                                    (filenames . ["a.rlib" ,(install-testing-module)]))))))

(defmacro install-test--with-links (&rest body)
  "Run BODY with the Lisp of ../clone linked in ../links, as by straight."
  (declare (indent 0) (debug t))
  `(install-testing-in-home
     (install-testing-copy "../clone")
     (make-directory "../links")
     (dolist (file (directory-files "../clone/lisp" t "\\.el\\'"))
       (make-symbolic-link file "../links/"))
     (install-test--tools '("cc" "") (install-test--cargo))
     ,@body))

(defun install-test--emacs (&rest forms)
  "Return all that FORMS print in a new Emacs that has loaded rxref from its links."
  (apply #'install-testing-emacs
         `(push ,(expand-file-name "../links") load-path)
         '(require 'rxref)
         `(setq exec-path '(,(expand-file-name "../bin")))
         '(mapc #'setenv '("CARGO_HOME" "CARGO_TARGET_DIR"))
         forms))

(defun install-test--modules ()
  "Return the names of the files in the new home's `rxref-module-directory'."
  (file-expand-wildcards "../home/.emacs.d/rxref/*"))

(defconst install-test--try
  '(condition-case error (rxref-build-module) (user-error (princ (cadr error))))
  "A form that builds, or prints why not.")

(ert-deftest install-a-tar-with-its-module-needs-no-cargo-and-can-be-done-again ()
  (install-testing-in-home
    (let ((install `(package-install-file ,(install-testing-tar (install-testing-module)))))
      (install-test--tools)
      (let ((output (install-testing-emacs
                     `(setq exec-path '(,(expand-file-name "../bin")))
                     install
                     `(save-current-buffer ,install-testing-find)
                     ;; What package.el does to a file when it unpacks it again.
                     '(write-region "" nil (car (file-expand-wildcards
                                                 "~/.emacs.d/elpa/rxref-*/module/*")))
                     '(princ "Again")
                     install-testing-find)))
        (should-not (string-search "Error: " output))
        (install-testing-check-answer (cadr (split-string output "Again")))))))

(ert-deftest install-by-links-builds-outside-the-package-and-the-project ()
  (install-test--with-links
    (install-test--tools '("cc" "") (install-test--cargo "echo \"$PWD $* $LOCAL.\" >~/called"))
    (install-testing-check-answer
     (install-test--emacs '(with-temp-buffer
                             (setq-local process-environment (cons "LOCAL=1" process-environment))
                             (rxref-build-module))
                          install-testing-find))
    (should (string-match-p "/clone build .* --target-dir [^ ]*/home/.cache/rxref-build .* \\.$"
                            (rxref-testing-bytes "../home/called")))
    (should (= (length (install-test--modules)) 1))
    (install-testing-check-answer (install-test--emacs install-testing-find))))

(ert-deftest install-in-the-background-returns-at-once-and-then-loads ()
  (install-test--with-links
    (let ((output (install-test--emacs '(project-current)
                                       '(rxref-build-module t)
                                       install-test--try
                                       '(with-timeout (20)
                                          (while (not (featurep 'rxref-native))
                                            (accept-process-output nil 0.01)))
                                       install-testing-find)))
      (should (string-search "is being built" output))
      (install-testing-check-answer output))))

(ert-deftest install-names-what-is-missing ()
  (install-test--with-links
    (pcase-dolist (`(,cause . ,tools)
                   `(("Cargo is missing; install Rust 1." ("cc" ""))
                     ("The C compiler cc is missing" ,(install-test--cargo))
                     ("Cargo 1.65 is too old" ("cc" "") ("cargo" "echo cargo 1.65.0"))
                     ("does not run (no toolchain)" ("cc" "") ("cargo" "echo no toolchain >&2"))
                     ("failed:\nerror: 100%s" ("cc" "")
                      ,(install-test--cargo "echo error: 100%s >&2; exit 101"))))
      (apply #'install-test--tools tools)
      (should (string-search cause (install-test--emacs install-test--try))))
    (delete-directory "../clone/src" t)
    (should (string-search "has no Rust sources" (install-test--emacs install-test--try)))
    (should-not (install-test--modules))))

(ert-deftest install-a-module-for-another-machine-is-named-and-not-loaded ()
  (install-test--with-links
    (let ((other (format "rxref-native-%s-aarch64-macos.dylib" rxref--version))
          (plain (format "../links/rxref-native-%s%s" rxref--version module-file-suffix)))
      (rxref-testing-write (concat "../links/" other) "")
      (make-symbolic-link other plain)
      (should (string-search (concat "is for aarch64-macos, and this Emacs for " (rxref--machine))
                             (install-test--emacs '(project-current))))
      (copy-file (install-testing-module) (concat plain ".new"))
      (rename-file (concat plain ".new") plain t)
      (install-testing-check-answer (install-test--emacs install-testing-find)))))

(ert-deftest install-mends-a-module-that-does-not-load ()
  (install-test--with-links
    (rxref-testing-write (concat "../links/" (rxref--module-name)) "for another machine")
    (let ((output (install-test--emacs '(project-current) '(rxref-build-module)
                                       install-testing-find)))
      (should (string-match-p "does not load (.*); run M-x rxref-build-module" output))
      (install-testing-check-answer output))))

(ert-deftest install-an-upgrade-never-pairs-new-lisp-with-an-old-module ()
  (install-test--with-links
    (let ((upgrade '(progn (write-region "\n" nil "../clone/src/bridge/lib.rs" t)
                           (load "rxref-module")))
          (type '(princ (format "[%s]" (xref-find-backend)))))
      (let ((output (install-test--emacs '(rxref-build-module) '(load "rxref-module") type
                                         upgrade type)))
        (should (string-search "[rxref][etags]" output))
        (should (string-search "from before an upgrade; restart Emacs" output)))
      (should (string-search "is not built" (install-test--emacs type)))
      (install-test--emacs `(dotimes (_ 4) ,upgrade (rxref-build-module)))
      (should (= (length (install-test--modules)) rxref--max-modules))
      (should (string-search "[rxref]" (install-test--emacs type)))
      (should (string-search "but the Lisp is version 9; restart Emacs"
                             (install-test--emacs type '(load "rxref-module")
                                                  '(defconst rxref--version "9") type))))))

(ert-deftest install-is-offered-once-at-a-pause-and-never-in-batch-or-to-the-compiler ()
  (install-test--with-links
    (cl-flet ((first-use (&rest bindings)
                (install-test--emacs
                 '(require 'bytecomp)
                 '(fset 'y-or-n-p (lambda (_) (princ "[asked]")))
                 `(let ,bindings (project-current) (ignore-errors (rxref-wait-for-index)))
                 '(princ "[pause]")
                 '(dotimes (_ 2)
                    (dolist (timer timer-idle-list)
                      (when (eq (timer--function timer) 'rxref--offer-at-pause)
                        (timer-event-handler timer))))
                 '(while (get-buffer-process "*rxref build*") (accept-process-output nil 0.01))
                 '(princ (format "[%s]" (xref-find-backend))))))
      (should (string-search "[pause][etags]" (first-use)))
      (should (string-search "[pause][etags]" (first-use '(noninteractive nil)
                                                      '(byte-compile-current-file "a.el"))))
      (should (string-search "[pause][etags]" (first-use '(noninteractive nil)
                                                      '(rxref-build-on-first-use nil))))
      (should (string-search "[pause][asked][rxref]" (first-use '(noninteractive nil)))))))

(ert-deftest install-is-offered-before-a-command-asks-for-tags-if-the-tools-are-there ()
  (install-test--with-links
    (cl-flet ((jump-twice (answer)
                (install-test--emacs
                 `(fset 'y-or-n-p (lambda (_) (princ "[asked]") ,answer))
                 '(fset 'read-file-name (lambda (&rest _) (user-error "Tags")))
                 '(find-file "a.c")
                 '(dotimes (_ 2)
                    (condition-case error
                        (let ((noninteractive nil) (this-command 'xref-find-definitions))
                          (call-interactively this-command))
                      (user-error (princ (format "[%s]" (cadr error)))))))))
      (should (string-search "[asked][Tags][Tags]" (jump-twice nil)))
      (should (string-match-p "\\[asked]\\[rxref: Building the module[^]]*]\\[Tags]" (jump-twice t)))
      (install-test--tools '("cc" ""))
      (should (string-match-p "\\`[^[]*\\[rxref: Cargo is missing[^]]*]\\[Tags]" (jump-twice t)))
      (delete-directory "../clone/src" t)
      (should (string-match-p "\\`[^[]*\\[rxref: .* has no Rust sources" (jump-twice t))))))

(provide 'install-test)
;;; install-test.el ends here
