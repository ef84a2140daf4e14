;;; remote-install-test.el --- Tests of getting the program onto a host  -*- lexical-binding: t; -*-

;;; Commentary:

;; The hosts are real.  But for one test, the program is a script that
;; prints a version, and the sources are a crate that does the same.

;;; Code:

(require 'ert)
(require 'remote-testing)
(require 'rxref-remote)
(require 'rxref-remote-install)

(declare-function rxref--companion-version "ext:rxref-native")

(defvar remote-install-test--home nil
  "The home of the current host.")

(defvar remote-install-test--source nil
  "The directory of the sources, if there are any.")

(defun remote-install-test--file (name)
  "Return the absolute name of NAME in the host's home."
  (expand-file-name name remote-install-test--home))

(defun remote-install-test--write (name text)
  "Write TEXT to the executable file NAME in the host's home, and return its name."
  (let ((file (remote-install-test--file name))
        (coding-system-for-write 'utf-8-unix))
    (make-directory (file-name-directory file) t)
    (write-region text nil file nil 'silent)
    (set-file-modes file #o755)
    file))

(defun remote-install-test--stub (name output)
  "Make NAME a program that prints OUTPUT, and return its name."
  (remote-install-test--write name (format "#!/bin/sh\necho '%s'\n" output)))

(defun remote-install-test--installed ()
  "Return the files that we put on the host, less the records of digests."
  (let ((dir (remote-install-test--file ".local/share/rxref")))
    (and (file-exists-p dir) (directory-files dir t "\\`[^.c]"))))

(defun remote-install-test--call (keys body)
  "Call BODY on a new host with KEYS, which has ~/bin on its path and no Rust."
  (rxref--require-module)
  (let* ((scratch (file-truename (make-temp-file "rxref-test" t)))
         (remote-install-test--home (expand-file-name "it's a \"$home\"" scratch))
         (remote-install-test--source nil)
         (bin (expand-file-name "bin" scratch))
         (rxref--companion (remote-install-test--stub "../ours" (rxref--companion-version)))
         (rxref-remote-install t)
         (inhibit-message t))
    (make-directory bin)
    (make-directory remote-install-test--home t)
    (make-symbolic-link bin (remote-install-test--file "bin"))
    (remote-install-test--stub "bin/cargo" "no toolchain")
    (let ((default-directory (concat (apply #'remote-testing-host :home remote-install-test--home
                                            :path (list bin) keys)
                                     "/")))
      (unwind-protect
          (cl-letf (((symbol-function 'rxref--source-directory)
                     (lambda () remote-install-test--source)))
            (funcall body))
        (tramp-cleanup-connection (tramp-dissect-file-name default-directory))
        (delete-directory scratch t)))))

(defmacro remote-install-test--on-host (keys &rest body)
  "Run BODY on a new host, with the KEYS of `remote-testing-host'."
  (declare (indent 1) (debug t))
  `(remote-install-test--call (list ,@keys) (lambda () ,@body)))

(defun remote-install-test--program (&optional when-built)
  "Return the program of the current host.  WHEN-BUILT is passed on."
  (rxref--remote-program rxref-remote-install when-built))

(defun remote-install-test--refusal (regexp &optional when-built)
  "Check that there is no program, for a reason that matches REGEXP.
WHEN-BUILT is passed on."
  (let ((sentence (cadr (should-error (remote-install-test--program when-built) :type 'user-error))))
    (should (string-match-p regexp sentence))
    (should-not (string-match-p "\\`rxref: \\|\\.\\'\\|[[:cntrl:]]" sentence))))

(defun remote-install-test--questions (answer body)
  "Call BODY, with the function ANSWER for a user, and return what was asked."
  (let ((questions nil))
    (cl-letf (((symbol-function 'y-or-n-p)
               (lambda (question) (push question questions) (funcall answer))))
      (funcall body))
    questions))

(defun remote-install-test--until (predicate)
  "Wait until PREDICATE is true."
  (with-timeout (60 (ert-fail "The wait does not end"))
    (while (not (funcall predicate))
      (accept-process-output nil 0.02))))

(defun remote-install-test--give-rust (&optional main)
  "Give the host Rust, and us a crate whose main function has the body MAIN."
  (let ((tools (let ((default-directory "/"))
                 (expand-file-name "bin" (car (process-lines "rustc" "--print" "sysroot"))))))
    (remote-install-test--write
     "bin/cargo" (format "#!/bin/sh\nPATH=%s:$PATH exec cargo \"$@\"\n"
                         (shell-quote-argument tools))))
  (let ((package "name = \"rxref-companion\"\nversion = \"0.1.0\"\n"))
    (remote-install-test--write "../crate/Cargo.toml" "[workspace]
members = [\"src/companion\"]\n[workspace.package]\nrust-version = \"1.70\"\n")
    (remote-install-test--write "../crate/src/companion/Cargo.toml" (concat "[package]\n" package))
    (remote-install-test--write "../crate/Cargo.lock"
                                (concat "version = 3\n\n[[package]]\n" package)))
  (remote-install-test--write
   "../crate/src/companion/src/main.rs"
   (format "fn main() { %s }\n" (or main (format "println!(%S);" (rxref--companion-version)))))
  (setq remote-install-test--source (remote-install-test--file "../crate/")))

;;;; Finding

(ert-deftest remote-install-uses-a-matching-program-as-it-is ()
  (remote-install-test--on-host (:banner t)
    (setq rxref-remote-install nil)
    (remote-install-test--stub "bin/rxref-companion" "rxref-companion 0.0.0 0")
    (remote-install-test--refusal "PATH, or set rxref-remote-install")
    (dolist (name (list ".local/bin/rxref-companion" ".cargo/bin/rxref-companion"
                        (concat "bin/rxref-companion-" rxref--version)))
      (let ((file (remote-install-test--stub name (rxref--companion-version))))
        (should (equal (file-truename (remote-install-test--program)) (file-truename file)))))
    (should-not (file-exists-p (remote-install-test--file ".local/share")))))

;;;; Copying

(ert-deftest remote-install-copies-the-real-program-and-finds-it-in-one-command ()
  (rxref--require-module)
  (let ((real rxref--companion))
    (remote-install-test--on-host (:banner t :delay 10)
      (setq rxref--companion real)
      (let ((program (remote-install-test--program))
            (commands 0))
        (should (equal (list program) (remote-install-test--installed)))
        (should (= (file-modes (file-name-directory program)) #o700))
        (let ((default-directory "/"))
          (should (equal (process-lines program "--version") (list (rxref--companion-version))))
          (should (string-suffix-p (substring (car (process-lines "sha256sum" real)) 0 64)
                                   program)))
        (setq rxref-remote-install nil)
        (cl-letf* ((send (symbol-function 'tramp-send-string))
                   ((symbol-function 'tramp-send-string)
                    (lambda (&rest arguments) (cl-incf commands) (apply send arguments))))
          (should (equal (remote-install-test--program) program)))
        (should (= commands 1))))))

(ert-deftest remote-install-asks-once-for-a-host ()
  (dolist (answer (list #'ignore (lambda () (error "No input"))))
    (remote-install-test--on-host ()
      (setq rxref-remote-install 'ask)
      (let ((questions (remote-install-test--questions
                        answer (lambda () (dotimes (_ 2) (remote-install-test--refusal "PATH"))))))
        (should (= (length questions) 1))
        (should (string-match-p "(1 MB) to .*/\\.local/share/rxref on ssh:rxref-test-[0-9]+\\? "
                                (car questions))))
      (should-not (file-exists-p (remote-install-test--file ".local"))))))

(ert-deftest remote-install-upgrades-unasked-and-removes-old-programs ()
  (remote-install-test--on-host ()
    (setq rxref-remote-install 'ask)
    (let ((programs nil))
      (dotimes (number 3)
        (cl-letf* ((version (format "rxref-companion 0.1.0 %d" number))
                   ((symbol-function 'rxref--companion-version) (lambda () version))
                   (rxref--deploy-answers nil))
          (remote-install-test--stub "../ours" version)
          (should (= (length (remote-install-test--questions
                              #'always (lambda () (push (remote-install-test--program) programs))))
                     (if (zerop number) 1 0)))))
      (should (equal (remote-install-test--installed) (cdr (reverse programs))))
      (should (= (length (directory-files (file-name-directory (car programs)) nil "checked")) 2)))
    (setq rxref-remote-install nil)
    (remote-install-test--refusal "set rxref-remote-install")))

(ert-deftest remote-install-does-not-run-a-changed-program ()
  (remote-install-test--on-host ()
    (let ((program (remote-install-test--program)))
      (remote-install-test--write program "#!/bin/sh\ntouch \"$HOME/ran\"\n")
      (set-file-times program (time-add nil 5))
      (should (equal (remote-install-test--program) program))
      (should-not (file-exists-p (remote-install-test--file "ran")))
      (set-file-modes (file-name-directory program) #o777)
      (remote-install-test--refusal "open to others"))))

(ert-deftest remote-install-works-with-other-tools ()
  (remote-install-test--on-host ()
    (dolist (tool '("sha256sum" "shasum" "gzip"))
      (remote-install-test--write (concat "bin/" tool) "#!/bin/sh\nexit 1\n"))
    (remote-install-test--refusal "wrong digest")
    (should-not (remote-install-test--installed))
    (cl-letf* ((find (symbol-function 'executable-find))
               ((symbol-function 'executable-find)
                (lambda (name &rest rest) (and (not (equal name "gzip")) (apply find name rest)))))
      (delete-file (remote-install-test--program)))
    (remote-install-test--write "bin/openssl" "#!/bin/sh\nexit 1\n")
    (remote-install-test--refusal "needs sha256sum, shasum or openssl")))

(ert-deftest remote-install-works-by-a-short-direct-command-under-tcsh ()
  (remote-install-test--on-host (:shell "tcsh")
    (let ((make (symbol-function 'make-process))
          (commands nil))
      (cl-letf (((symbol-function 'tramp-direct-async-process-p) #'always)
                ((symbol-function 'make-process)
                 (lambda (&rest keys) (push (plist-get keys :command) commands) (apply make keys))))
        (should (file-executable-p (remote-install-test--program))))
      (should (equal (caar commands) "ssh"))
      (should (< (length (string-join (member (file-remote-p default-directory 'host) (car commands)))) 512)))))

(ert-deftest remote-install-sends-the-static-program-of-a-release ()
  (remote-install-test--on-host ()
    (let ((rxref--directory (remote-install-test--file "../package/"))
          (static (remote-install-test--stub
                   (format "../package/module/rxref-companion-%s-aarch64-linux" rxref--version)
                   (rxref--companion-version)))
          (rxref--companion nil))
      (call-process "gzip" nil nil nil static)
      (remote-install-test--stub "bin/uname" "Linux aarch64")
      (should (file-executable-p (remote-install-test--program))))))

(ert-deftest remote-install-knows-a-home-from-which-nothing-runs ()
  (remote-install-test--on-host ()
    ;; As on such a mount, no file there can be made executable.
    (remote-install-test--stub "bin/chmod" "")
    (remote-install-test--refusal "set XDG_DATA_HOME there .* noexec")))

(ert-deftest remote-install-says-what-is-needed ()
  (remote-install-test--on-host ()
    (remote-install-test--write ".local" "")
    (remote-install-test--refusal "make .*/rxref writable")
    (delete-file (remote-install-test--file ".local"))
    (remote-install-test--stub "../ours" "GLIBC_9 not found")
    (remote-install-test--refusal "does not run there (GLIBC_9 not found).*Rust sources")
    (should-not (remote-install-test--installed))
    (remote-install-test--give-rust)
    (remote-install-test--stub "bin/uname" "Plan9 mips")
    (remote-install-test--stub "bin/cargo" "cargo 1.9.0")
    (remote-install-test--refusal "not for Plan9 mips.*Rust 1.70 or later")))

(ert-deftest remote-install-leaves-nothing-when-interrupted ()
  (remote-install-test--on-host ()
    (remote-install-test--write
     "../ours" (format "#!/bin/sh\necho '%s'\nexit\n%s" (rxref--companion-version)
                       (mapconcat (lambda (number) (md5 (number-to-string number)))
                                  (number-sequence 1 60000) "\n")))
    (pcase-dolist (`(,outcome . ,interrupt)
                   `((quit . ,(lambda () (signal 'quit nil)))
                     (lost . ,(apply-partially #'remote-testing-drop default-directory))))
      (cl-letf (((symbol-function 'rxref--progress)
                 (lambda (&optional label &rest _)
                   (when (and label interrupt)
                     (should (remote-install-test--installed))
                     (funcall (prog1 interrupt (setq interrupt nil)))))))
        (should (eq outcome (condition-case nil (remote-install-test--program)
                              (quit 'quit)
                              (remote-file-error 'lost)))))
      (remote-install-test--until (lambda () (not (remote-install-test--installed)))))
    (should (equal (list (remote-install-test--program)) (remote-install-test--installed)))))

;;;; Building

(ert-deftest remote-install-builds-where-ours-does-not-run ()
  (remote-install-test--on-host ()
    (remote-install-test--stub "../ours" "GLIBC_9 not found")
    (remote-install-test--give-rust)
    (let ((program (remote-install-test--program)))
      (should (equal (list program) (remote-install-test--installed)))
      (setq rxref-remote-install nil)
      (mapc #'delete-file (directory-files (file-name-directory program) t "checked"))
      (should (equal (remote-install-test--program) program)))))

(ert-deftest remote-install-builds-in-the-background ()
  (remote-install-test--on-host ()
    (setq rxref--companion nil)
    (let* ((calls 0)
           (when-built (lambda () (cl-incf calls)))
           (noninteractive nil))
      (remote-install-test--give-rust "mistake")
      (remote-install-test--refusal "being built" when-built)
      (remote-install-test--until (lambda () (= calls 1)))
      (remote-install-test--refusal "does not build.*build\\.log")
      (with-temp-buffer
        (insert-file-contents (remote-install-test--file ".local/share/rxref/build.log"))
        (should (search-forward "mistake" nil t)))
      (remote-install-test--give-rust)
      (remote-install-test--refusal "being built" when-built)
      (remote-install-test--until (lambda () (= calls 2)))
      (should (equal (list (remote-install-test--program)) (remote-install-test--installed))))))

(ert-deftest remote-install-ends-a-build-with-its-connection ()
  (remote-install-test--on-host ()
    (setq rxref--companion nil)
    (remote-install-test--give-rust)
    (remote-install-test--write "bin/cargo" "#!/bin/sh
[ $1 = install ] || exec echo cargo 1.70.0
echo $$ >>\"$HOME/builds\"
exec sleep 100\n")
    (let* ((calls 0)
           (when-built (lambda () (cl-incf calls)))
           (builds (remote-install-test--file "builds"))
           (noninteractive nil))
      (dotimes (_ 2)
        (remote-install-test--refusal "being built" when-built))
      (remote-install-test--until (lambda () (file-exists-p builds)))
      (remote-testing-drop default-directory)
      (remote-install-test--until (lambda () (not (or (zerop calls)
                                                      (remote-install-test--installed)))))
      (should (= calls 1))
      (let* ((default-directory "/")
             (ids (process-lines "cat" builds)))
        (should (= (length ids) 1))
        (remote-install-test--until
         (lambda () (member (alist-get 'state (process-attributes (string-to-number (car ids))))
                            '(nil "Z"))))))))

(provide 'remote-install-test)
;;; remote-install-test.el ends here
