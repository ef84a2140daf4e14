;;; rproject-locate.el --- Find the root of a project  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The finders of `rproject-mode'.  Where project.el knows a project,
;; the answer is its own object.  The type (rproject BACKEND ROOT) is
;; for the roots that it would miss.  Every query comes through here.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref-module)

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

(defconst rproject--weak-markers
  '("Makefile" "GNUmakefile" "compile_commands.json" "compile_flags.txt"
    "tsconfig.json" "jsconfig.json")
  "The build files that often serve a part of a project, such as its manual.")

(defconst rproject--workspaces
  '(("Cargo.toml" . "^[^#\n]*\\[workspace") ("package.json" . "\"workspaces\"")
    ("pyproject.toml" . "\\.workspace]") ("CMakeLists.txt" . "add_subdirectory")
    ("pnpm-workspace.yaml") ("go.work") ("settings.gradle") ("settings.gradle.kts")
    ("cabal.project") ("*.sln") ("*.slnx") (".projectile"))
  "The files that gather the builds below them, if they match these regexps.")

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

(defun rproject--usable-p (dir)
  "Return non-nil if the module can list the directory DIR."
  (and (not (file-remote-p dir)) (rxref--module-p)))

(defun rproject--parent (dir)
  "Return the directory above the expanded DIR, or nil if there is none."
  (let ((parent (file-name-directory (directory-file-name dir))))
    (and (not (equal parent dir)) parent)))

(defun rproject--marker-test (markers)
  "Return a function that gives the first of MARKERS that a directory has.
They are names or globs."
  (if (not (string-match-p "[[*?]" (apply #'concat markers)))
      (lambda (dir) (cl-loop for name in markers thereis (and (file-exists-p (concat dir name)) name)))
    (let* ((globs (cl-loop for marker in markers
                           when (string-match-p "[[*?]" marker)
                           collect (cons marker (wildcard-to-regexp marker))))
           (any (mapconcat #'cdr globs "\\|")))
      (lambda (dir)
        (let* ((case-fold-search nil)
               (names (ignore-error file-error (directory-files dir nil nil t)))
               (matches (cl-loop for name in names when (string-match-p any name) collect name)))
          (cl-loop for marker in markers
                   when (or (member marker names)
                            (when-let* ((matches) (regexp (cdr (assq marker globs))))
                              (cl-member regexp matches :test #'string-match-p)))
                   return marker))))))

(defun rproject--nearest (dir markers &optional stop)
  "Return (ROOT . MARKER) for the nearest of MARKERS at or above DIR, or nil.
DIR is local and expanded.  A name that matches the regexp STOP ends the
search.  This takes a fifth of the time that `locate-dominating-file' does."
  (let ((file-name-handler-alist nil)
        (test (rproject--marker-test markers))
        marker)
    (while (and dir (not (setq marker (funcall test dir))))
      (setq dir (rproject--parent dir))
      (when (and dir stop (string-match-p stop dir))
        (setq dir nil)))
    (and dir (cons dir marker))))

(defun rproject--locate (dir markers)
  "Return (ROOT . MARKER) for the nearest of MARKERS that VC would see from DIR."
  (rproject--nearest (file-name-as-directory (expand-file-name dir)) markers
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

(defun rproject--local-variables (dir)
  "Return the alist of directory-local variables for DIR, evaluating nothing."
  (setq dir (file-name-as-directory (expand-file-name dir)))
  (let* ((names (list dir-locals-file ".dir-locals-2.el"))
         (home (car (rproject--nearest dir names)))
         (classes (cl-loop for (top class time) in dir-locals-directory-cache
                           when (and (not time) (string-prefix-p top dir))
                           collect (cons top (dir-locals-get-class-variables class)))))
    (when (and enable-dir-local-variables (or home classes))
      (let ((key (list home classes
                       (and home (mapcar (lambda (name) (rproject--stamp (concat home name))) names))))
            (known (gethash dir rproject--locals)))
        (cdr (if (equal key (car known))
                 known
               (puthash dir (cons (copy-tree key) (rproject--read-local-variables dir))
                        rproject--locals)))))))

(defun rproject--stamp (file)
  "Return a value that stands for this version of the local FILE."
  (when-let* ((attributes (let ((file-name-handler-alist nil))
                            (file-attributes (file-chase-links file 40)))))
    (let ((changed (file-attribute-status-change-time attributes)))
      ;; A second change within a tick of the clock would leave the same time.
      (list (if (time-less-p (time-add changed 2) nil) changed (current-time))
            (file-attribute-inode-number attributes)))))

(defun rproject--read-local-variables (dir)
  "Have Emacs read the directory-local variables for DIR, and return their alist."
  (with-temp-buffer
    (setq default-directory dir)
    (let ((enable-local-variables :all)
          (enable-local-eval nil))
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
  (when (rproject--usable-p dir)
    (setq dir (file-name-as-directory (expand-file-name dir)))
    (let* ((options (rproject--options dir))
           (backends (rproject--backends))
           (found (rproject--locate dir (append (mapcar #'cdr backends) (plist-get options :markers))))
           (stock (rproject--stock-project dir (list found vc-handled-backends options)))
           (backend (car (rassoc (cdr found) backends))))
      (if (and found
               (or (not backend) (assq backend rproject--own-markers))
               (not (and stock (string-prefix-p (car found) (expand-file-name (project-root stock))))))
          (list 'rproject (or backend (cdr (rproject--repository (car found))))
                (abbreviate-file-name (car found)))
        stock))))

(defun rproject--stock-project (dir evidence)
  "Return what `project-try-vc' gives for DIR, asking anew if EVIDENCE has changed.
Emacs 28 would take a millisecond each time, and Emacs 30 would never
notice a new repository."
  (let ((known (gethash dir rproject--stock-projects)))
    (unless (or (not known) (equal (car known) evidence))
      (vc-file-clearprops dir)
      (setq known nil))
    ;; Only in Emacs 28 is the root the whole cdr.
    (or (and (stringp (cddr known)) (cdr known))
        ;; Emacs 28 would run the forms and modes in the repository's .dir-locals.el.
        (let* ((ignored-local-variables `(eval mode ,@ignored-local-variables))
               (project (project-try-vc dir)))
          (puthash dir (cons (copy-tree evidence) project) rproject--stock-projects)
          project))))

;;;; Outside version control

(defun rproject--workspace-p (dir)
  "Return non-nil if DIR has one of `rproject--workspaces'."
  (cl-loop for (name . regexp) in rproject--workspaces
           for file = (concat dir name)
           thereis (if (not regexp)
                       (funcall (rproject--marker-test (list name)) dir)
                     (and (file-regular-p file)
                          (file-readable-p file)
                          (with-temp-buffer
                            (insert-file-contents-literally file nil 0 65536)
                            (let ((case-fold-search t))
                              (re-search-forward regexp nil t)))))))

(defun rproject--try-build-file (dir)
  "Return the project at or above DIR that has one of `rproject-build-files'."
  (when-let* (((rproject--usable-p dir))
              (found (rproject--locate dir rproject-build-files)))
    (rproject--build-project found nil)))

(defun rproject--build-project (found limits)
  "Return the project of the build that FOUND, a (DIR . MARKER), belongs to.
Its root is below any of the directories LIMITS."
  (setq limits (append limits (list nil "/" (expand-file-name "~/"))))
  (unless (member (car found) limits)
    (let* ((file-name-handler-alist nil)
           (root (car found))
           (above root)
           (continues-p (rproject--marker-test (if (member (cdr found) rproject--weak-markers)
                                                   rproject-build-files
                                                 (list (cdr found))))))
      ;; The user put a .projectile there for this very purpose.
      (while (not (or (file-exists-p (concat root ".projectile"))
                      (member (setq above (rproject--parent above)) limits)))
        (when (or (and (equal above (rproject--parent root)) (funcall continues-p above))
                  (rproject--workspace-p above))
          (setq root above)))
      (list 'rproject nil (abbreviate-file-name root)))))

(provide 'rproject-locate)
;;; rproject-locate.el ends here
