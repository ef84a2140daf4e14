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

(declare-function rxref--build-root "ext:rxref-native")
(declare-function rxref--file-stamp "ext:rxref-native")
(declare-function rxref--nearest-marker "ext:rxref-native")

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
  "For each directory, a cons of what decided its local variables and their alist.")

;;;; Markers

(defun rproject--parent (dir)
  "Return the directory above the expanded DIR, or nil if there is none."
  (let ((parent (file-name-directory (directory-file-name dir))))
    (and (not (equal parent dir)) parent)))

(defun rproject--nearest (dir markers &optional stop)
  "Return (ROOT . MARKER) for the nearest of MARKERS at or above DIR, or nil.
DIR is expanded, and MARKERS are names or globs.  A name that matches
the regexp STOP ends the search."
  (let ((limit (and stop (rxref--local-name dir))))
    (let ((file-name-handler-alist nil))
      (while (and limit (setq limit (rproject--parent limit)) (not (string-match-p stop limit)))))
    (when-let* ((found (rxref--nearest-marker (rxref--host dir) (rxref--native-name dir)
                                              (mapcar #'rxref--encode-name markers)
                                              (rxref--encode-name (or limit "")))))
      (cons (car found) (nth (cdr found) markers)))))

(defun rproject--locate (dir markers)
  "Return (ROOT . MARKER) for the nearest of MARKERS that VC would see from DIR."
  (rproject--nearest (rxref--expand-directory dir) markers
                     (or vc-ignore-dir-regexp locate-dominating-stop-dir-regexp)))

(defun rproject--backends ()
  "Return an alist of backends and their markers, in their order of precedence."
  (let ((known (or (bound-and-true-p project-vc-backend-markers-alist) rproject--vc-markers)))
    (nconc (cl-loop for backend in vc-handled-backends when (assq backend known) collect it)
           (and vc-handled-backends rproject--own-markers))))

(defun rproject--repository (dir &optional backend)
  "Return (TOP . BACKEND) for the nearest repository at or above DIR, or nil.
If BACKEND is non-nil, it is of that system."
  (let ((backends (if backend
                      (list (or (assq backend rproject--vc-markers)
                                (assq backend rproject--own-markers)))
                    (rproject--backends))))
    (when-let* ((found (and (car backends) (rproject--locate dir (mapcar #'cdr backends)))))
      (cons (car found) (car (rassoc (cdr found) backends))))))

;;;; Options

(defun rproject--locals-home (dir)
  "Return the nearest directory at or above DIR that has local variables."
  (car (rproject--nearest dir (list dir-locals-file ".dir-locals-2.el"))))

(defun rproject--local-variables (dir)
  "Return the alist of directory-local variables for DIR, evaluating nothing."
  (setq dir (rxref--expand-directory dir))
  (when (and enable-dir-local-variables (or enable-remote-dir-locals (not (rxref--host dir))))
    (let* ((home (rproject--locals-home dir))
           (classes (cl-loop for (top class time) in dir-locals-directory-cache
                             when (and (not time) (string-prefix-p top dir))
                             collect (cons top (dir-locals-get-class-variables class))))
           (key (list home classes (and home (rproject--stamp (concat home dir-locals-file)))
                      (and home (rproject--stamp (concat home ".dir-locals-2.el")))))
           (known (gethash dir rproject--locals)))
      (cdr (cond ((not (or home classes)) nil)
                 ((or (equal key (car known)) (rproject--out-of-reach-p dir)) known)
                 (t (puthash dir (cons (copy-tree key) (rproject--read-local-variables dir))
                             rproject--locals)))))))

(defun rproject--out-of-reach-p (dir)
  "Return non-nil if Emacs's own file operations must not be used on DIR now."
  (and (rxref--host dir) (not (rxref--may-use-tramp-p))))

(defun rproject--stamp (file)
  "Return a value that stands for this version of FILE."
  (let ((stamp (rxref--file-stamp (rxref--host file) (rxref--native-name file))))
    (if (eql stamp 0) (current-time) stamp)))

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
  (let ((locals (rproject--local-variables dir)))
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

;;;; Under version control

(defun rproject--try-vc (dir)
  "Return the project of DIR under version control, or at an extra root marker.
It is that of `project-try-vc', unless that misses a nearer root."
  (when (rproject--usable-p dir 'unasked)
    (setq dir (rxref--expand-directory dir))
    (let* ((options (rproject--options dir))
           (backends (rproject--backends))
           (found (rproject--locate dir (append (mapcar #'cdr backends) (plist-get options :markers))))
           (remote (rxref--host dir))
           ;; It takes TRAMP many round trips, so it is asked once for a root.
           (stock (if (or found (not remote))
                      (rproject--stock-project (if remote (car found) dir)
                                               (list found vc-handled-backends options))
                    (ignore (vc-file-clearprops dir))))
           (backend (car (rassoc (cdr found) backends))))
      (if (and found
               (or (not backend) (assq backend rproject--own-markers)
                   (and remote (not stock) (not (rproject--out-of-reach-p dir))))
               (not (and stock (string-prefix-p (car found) (rxref--expand (project-root stock))))))
          (list 'rproject (or backend (cdr (rproject--repository (car found))))
                (rxref--abbreviate (car found)))
        stock))))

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

;;;; Outside version control

(defun rproject--try-build-file (dir)
  "Return the project at or above DIR that has one of `rproject-build-files'."
  (when-let* (((rproject--usable-p dir 'unasked))
              (found (rproject--locate dir rproject-build-files)))
    (rproject--build-project found nil)))

(defun rproject--build-project (found limits)
  "Return the project of the build that FOUND, a (DIR . MARKER), belongs to.
Its root is below any of the directories LIMITS."
  (let* ((host (rxref--host (car found)))
         (home (if host (rxref--getenv "HOME" (rxref--environment host)) (expand-file-name "~")))
         (markers (if (member (cdr found) rproject-build-files) rproject-build-files (list (cdr found))))
         (root (rxref--build-root
                host (rxref--native-name (car found)) (mapcar #'rxref--encode-name markers)
                (or (cl-position (cdr found) markers :test #'equal) 0)
                `("/" ,(rxref--encode-name (concat (string-remove-suffix "/" (or home "")) "/"))
                  ,@(mapcar #'rxref--native-name limits)))))
    (and root (list 'rproject nil (rxref--abbreviate root)))))

(provide 'rproject-locate)
;;; rproject-locate.el ends here
