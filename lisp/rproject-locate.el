;;; rproject-locate.el --- Find the root of a project  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The finders of `rproject-mode'.  Where project.el knows a project,
;; the answer is its own object.  The type (rproject BACKEND ROOT) is
;; for the roots that it would miss.  Every query comes through here.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref-host)
(require 'rxref-remote)

(declare-function rxref--find-locals "ext:rxref-native")
(declare-function rxref--locate "ext:rxref-native")

(defcustom rproject-build-files
  '(".projectile" "Cargo.toml" "package.json" "deno.json" "deno.jsonc" "go.mod"
    "pyproject.toml" "setup.py" "setup.cfg" "Pipfile" "Gemfile" "pom.xml" "build.xml"
    "build.gradle" "build.gradle.kts" "settings.gradle" "settings.gradle.kts" "build.sbt"
    "deps.edn" "project.clj" "shadow-cljs.edn" "mix.exs" "rebar.config" "gleam.toml"
    "composer.json" "dune-project" "elm.json" "stack.yaml" "cabal.project" "build.zig"
    "Package.swift" "pubspec.yaml" "Project.toml" "shard.yml" "dub.json" "dub.sdl" "fpm.toml"
    "lakefile.lean" "lakefile.toml" "alire.toml" "Eask" "Cask" "Eldev" "flake.nix"
    "MODULE.bazel" "WORKSPACE.bazel" "configure.ac" "CMakeLists.txt" "meson.build" "SConstruct"
    "*.gpr" "*.cabal" "*.sln" "*.slnx" "*.csproj" "*.fsproj" "*.vbproj" "*.xcodeproj"
    "*.gemspec" "*.nimble" "*.rockspec" "*.asd" "*.Rproj" ".project"
    "Makefile" "GNUmakefile" "compile_commands.json" "compile_flags.txt"
    "tsconfig.json" "jsconfig.json")
  "Names or globs of the files that mark a project's root outside version control.
The nearest directory with one is the root, unless it is a part of a
workspace or of a larger build.  The home directory never is."
  :type '(repeat string)
  :group 'rxref)

(defconst rproject--vc-markers
  '((Git . ".git") (Hg . ".hg") (Bzr . ".bzr") (SVN . ".svn") (Mtn . "_MTN")
    (DARCS . "_darcs") (Fossil . ".fslckout") (Got . ".got"))
  "The file that marks a root for each backend, where project.el has no such list.")

(defconst rproject--own-markers '((JJ . ".jj") (Sapling . ".sl"))
  "The file that marks a root for each system that Emacs has no backend for.")

(defvar rproject--stock-projects (make-hash-table :test #'equal)
  "For each directory, a cons of what decided its project and that project.")

(defvar rproject--locals (make-hash-table :test #'equal)
  "For each directory, a cons of what decided its `rproject--locals' and those.")

;;;; Options

(defun rproject--out-of-reach-p (dir)
  "Return non-nil if Emacs's own file operations must not be used on DIR now."
  (and (rxref--host dir) (not (rxref--may-use-tramp-p))))

(defun rproject--locals (dir)
  "Return (HOME . ALIST) for the local variables of DIR, evaluating nothing.
DIR is expanded, and HOME is the directory that they are set for."
  (when (and enable-dir-local-variables (or enable-remote-dir-locals (not (rxref--host dir))))
    (let* ((files (rxref--find-locals (rxref--host dir) (rxref--native-name dir)
                                      (list dir-locals-file ".dir-locals-2.el")))
           (classes (cl-loop for (top class time) in dir-locals-directory-cache
                             when (and (not time) (string-prefix-p top dir))
                             collect (cons top (dir-locals-get-class-variables class))))
           (home (car (if (> (length (caar classes)) (length (car files))) (car classes) files)))
           (key (cons files classes))
           (known (gethash dir rproject--locals)))
      (cdr (cond ((not home) nil)
                 ((or (equal key (car known)) (rproject--out-of-reach-p dir)) known)
                 (t (puthash dir `(,(copy-tree key) ,home . ,(rproject--read-local-variables dir))
                             rproject--locals)))))))

(defun rproject--read-local-variables (dir)
  "Have Emacs read the directory-local variables for DIR, and return their alist."
  (with-temp-buffer
    (setq default-directory dir)
    (let ((enable-local-variables :all)
          (enable-local-eval nil)
          (remote-file-name-inhibit-cache t)
          ;; Emacs keeps a file by its time, which TRAMP has only in whole seconds.
          (dir-locals-directory-cache (cl-remove-if #'caddr dir-locals-directory-cache)))
      (with-demoted-errors "rxref: Cannot read .dir-locals.el: %S"
        (hack-dir-local-variables)))
    file-local-variables-alist))

(defun rproject--options (dir)
  "Return a plist of the `project-vc' options as they are in DIR."
  (let ((locals (cdr (rproject--locals (rxref--expand-directory dir)))))
    (cl-flet* ((value (option &optional default)
                 (alist-get option locals (if (boundp option) (default-value option) default)))
               (strings (option)
                 (let ((value (value option)))
                   (and value (proper-list-p value) (cl-remove-if-not #'stringp value)))))
      (list :ignores (strings 'project-vc-ignores)
            :markers (strings 'project-vc-extra-root-markers)
            :untracked (value 'project-vc-include-untracked t)
            :merge-submodules (value 'project-vc-merge-submodules)
            :name (let ((name (value 'project-vc-name))) (and (stringp name) name))))))

;;;; Markers

(defun rproject--backends ()
  "Return an alist of backends and their markers, in their order of precedence."
  (let ((known (or (bound-and-true-p project-vc-backend-markers-alist) rproject--vc-markers)))
    (nconc (cl-loop for backend in vc-handled-backends when (assq backend known) collect it)
           (and vc-handled-backends rproject--own-markers))))

(defun rproject--stop (dir)
  "Return the nearest directory above DIR that VC does not go up into, or nil."
  (let ((dir (rxref--local-name dir))
        (regexp (or vc-ignore-dir-regexp locate-dominating-stop-dir-regexp))
        (file-name-handler-alist nil))
    (cl-loop for below = dir then parent
             for parent = (file-name-directory (directory-file-name below))
             until (member parent (list below nil))
             thereis (and (string-match-p regexp parent) parent))))

(defun rproject--locate (dir &optional options)
  "Return the plist of `rxref--locate' for the expanded DIR, which has OPTIONS."
  (let ((host (rxref--host dir)))
    (rxref--locate host (rxref--native-name dir)
                   (cl-list* :backends (rproject--backends) :build-files rproject-build-files
                             :stop (rproject--stop dir) :environment (rxref--environment host)
                             (or options (rproject--options dir))))))

;;;; The finders

(defun rproject--make (root &optional backend)
  "Return a project of our type at ROOT under BACKEND, or nil if ROOT is."
  (and root (list 'rproject backend (rxref--abbreviate root))))

(defun rproject--try-repository (dir)
  "Return the project of DIR under version control, or an ignored one within."
  (when (rproject--usable-p dir 'unasked)
    (setq dir (rxref--expand-directory dir))
    (or (rproject--marked-project dir)
        ;; No query follows that would have the host confirm that there is none.
        (and (rxref--host dir) (rxref--may-use-tramp-p)
             (rxref--freshly (or (rproject--marked-project dir) (rxref--confirm)))))))

(defun rproject--try-build-file (dir)
  "Return the project at or above DIR that has one of `rproject-build-files'."
  (when (rproject--usable-p dir 'unasked)
    (rproject--make (plist-get (rproject--locate (rxref--expand-directory dir)) :build))))

(defun rproject--marked-project (dir)
  "Return the project of the expanded DIR, by the markers of `project-try-vc'.
It is that function's own, unless that misses a nearer root."
  (let ((options (rproject--options dir))
        (remote (rxref--host dir)))
    (cl-destructuring-bind (&key ignored marked extra backend build) (rproject--locate dir options)
      ;; It takes TRAMP many round trips, so it is asked once for a root.
      (let ((stock (cond (ignored nil)
                         ((or marked (not remote))
                          (rproject--stock-project (if remote marked dir)
                                                   (list marked backend vc-handled-backends options)))
                         (t (ignore (vc-file-clearprops dir))))))
        (cond (ignored (rproject--make ignored))
              ((and marked
                    (or extra (assq backend rproject--own-markers)
                        (and remote (not stock) (not (rproject--out-of-reach-p dir))))
                    (not (and stock (string-prefix-p marked (rxref--expand (project-root stock))))))
               (rproject--make marked backend))
              (stock)
              ;; The finders that are left would take long to say the same.
              ((equal (memq 'project-try-vc project-find-functions)
                      '(project-try-vc rproject--try-build-file))
               (rproject--make build)))))))

(defun rproject--stock-project (dir evidence)
  "Return what `project-try-vc' gives for DIR, asking anew if EVIDENCE has changed.
Emacs 28 would take a millisecond each time, and Emacs 30 would never
notice a new repository."
  (let ((known (gethash dir rproject--stock-projects)))
    (unless (if known (equal (car known) evidence) (not (rxref--host dir)))
      (vc-file-clearprops dir)
      (setq known nil))
    ;; Only in Emacs 28 is the root the whole cdr.
    (cond ((and known (or (stringp (cddr known)) (rxref--host dir))) (cdr known))
          ((not (rproject--out-of-reach-p dir))
           ;; Emacs 28 would run the forms and modes in the repository's .dir-locals.el.
           (let* ((ignored-local-variables `(eval mode ,@ignored-local-variables))
                  (remote-file-name-inhibit-cache (current-time))
                  (project (project-try-vc dir)))
             (puthash dir (cons (copy-tree evidence) project) rproject--stock-projects)
             project)))))

(provide 'rproject-locate)
;;; rproject-locate.el ends here
