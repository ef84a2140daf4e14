;;; rproject.el --- A native provider for project.el  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; With `rproject-mode' on, project.el finds projects of the type
;; (rproject BACKEND ROOT), whose files the module lists and keeps
;; fresh.  `rxref-mode' turns it on; it also works alone.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref-advice)
(require 'rxref-module)
(require 'rproject-files)
(require 'rproject-roots)

(autoload 'rproject--archive-handler "rproject-archive")
(autoload 'rproject-find-grep-dired "rproject-dired"
  "Show in Dired the files of the project that match a regexp." t)
(autoload 'rproject-find-name-dired "rproject-dired"
  "Show in Dired the files of the project whose names match a glob." t)

(defconst rproject--vc-markers
  '((Git . ".git") (Hg . ".hg") (Bzr . ".bzr") (SVN . ".svn") (Mtn . "_MTN")
    (DARCS . "_darcs") (Fossil . ".fslckout") (Got . ".got"))
  "The file that marks a root for each backend, where project.el has no such list.")

(defcustom rproject-build-files
  '("Cargo.toml" "package.json" "go.mod" "pyproject.toml" "setup.py" "Gemfile"
    "pom.xml" "build.gradle" "build.gradle.kts" "settings.gradle" "settings.gradle.kts"
    "build.sbt" "deps.edn" "project.clj" "mix.exs" "composer.json" "dune-project"
    "build.zig" "Package.swift" "pubspec.yaml" "alire.toml" "Eask" "Cask"
    "configure.ac" "CMakeLists.txt" "meson.build" "Makefile" "*.gpr" "*.cabal" "*.sln")
  "Names or globs of the files that mark a project's root outside version control.
The nearest directory with one is the root, unless it is a part of a
workspace or of a larger build.  The home directory never is."
  :type '(repeat string)
  :group 'rxref)

(defconst rproject--workspaces
  '(("Cargo.toml" . "^[^#\n]*\\[workspace") ("package.json" . "\"workspaces\"")
    ("pyproject.toml" . "\\.workspace]") ("CMakeLists.txt" . "add_subdirectory")
    ("pnpm-workspace.yaml" . "") ("go.work" . "") ("settings.gradle" . "")
    ("settings.gradle.kts" . ""))
  "The files that gather the builds below them, if they match these regexps.")

(defcustom rproject-native-completion t
  "Non-nil means that \\[project-find-file] filters and ranks names natively.
With nil, or with styles for `project-file' in
`completion-category-overrides', your own completion styles do that."
  :type 'boolean
  :group 'rxref)

;;;; Finding the root

(defun rproject--locate (dir markers)
  "Return the nearest directory at or above DIR that has one of MARKERS."
  (when-let* ((found (rproject--nearest (file-name-as-directory (expand-file-name dir)) markers
                                        (or vc-ignore-dir-regexp locate-dominating-stop-dir-regexp))))
    (abbreviate-file-name found)))

(defun rproject--submodule-p (root)
  "Return non-nil if ROOT is the work tree of a Git submodule."
  (let ((file (expand-file-name ".git" root)))
    (and (file-regular-p file)
         (file-readable-p file)
         (with-temp-buffer
           (insert-file-contents-literally file nil 0 4096)
           (looking-at-p "gitdir: .*\\.git/\\(?:worktrees/[^/]+/\\)?modules/")))))

(defun rproject--usable-p (dir)
  "Return non-nil if the module can list the directory DIR."
  (and (not (file-remote-p dir)) (rxref--module-p)))

(defun rproject--try-vc (dir)
  "Return the project of DIR where `project-try-vc' would find one."
  (when (rproject--usable-p dir)
    (let* ((backends (cl-remove-if-not
                      (lambda (entry) (memq (car entry) vc-handled-backends))
                      (or (bound-and-true-p project-vc-backend-markers-alist)
                          rproject--vc-markers)))
           (markers (mapcar #'cdr backends))
           (extra (plist-get (rproject--options dir) :markers))
           (root (rproject--locate dir (append markers extra)))
           (top (if (and root extra) (rproject--locate root markers) root))
           (backend (and top (car (rassoc (rproject--marker-in top markers) backends)))))
      (when (and (eq backend 'Git)
                 (rproject--submodule-p root)
                 (plist-get (rproject--options root) :merge-submodules))
        (setq root (or (rproject--locate (expand-file-name ".." root) '(".git")) root)))
      (and root (list 'rproject backend root)))))

(defun rproject--workspace-p (dir)
  "Return non-nil if DIR has one of `rproject--workspaces'."
  (cl-loop for (name . regexp) in rproject--workspaces
           for file = (concat dir name)
           thereis (and (file-regular-p file)
                        (file-readable-p file)
                        (with-temp-buffer
                          (insert-file-contents-literally file nil 0 65536)
                          (let ((case-fold-search t))
                            (re-search-forward regexp nil t))))))

(defun rproject--try-build-file (dir)
  "Return the project at or above DIR that has one of `rproject-build-files'."
  (when-let* (((rproject--usable-p dir))
              (root (rproject--locate dir rproject-build-files))
              (limits (list nil "/" (expand-file-name "~/")))
              ((not (member (setq root (expand-file-name root)) limits))))
    (let* ((marker (rproject--marker-in root rproject-build-files))
           ;; A Makefile often serves a part of a project, such as its manual.
           (markers (if (equal marker "Makefile") rproject-build-files (list marker)))
           (above root))
      (while (not (member (setq above (rproject--parent above)) limits))
        (when (or (and (equal above (rproject--parent root)) (rproject--marker-in above markers))
                  (rproject--workspace-p above))
          (setq root above))))
    (list 'rproject nil (abbreviate-file-name root))))

;;;; The project type

(defun rproject--stock (project)
  "Return the object that project.el itself would make for PROJECT."
  (pcase-let ((`(rproject ,backend ,root) project))
    ;; Its shape changed after Emacs 28.
    (if (ignore-errors (project-root (cons 'vc root)))
        (cons 'vc root)
      (list 'vc backend root))))

(cl-defmethod project-root ((project (head rproject)))
  "Return the root directory of PROJECT."
  (nth 2 project))

(cl-defmethod project-external-roots ((project (head rproject)))
  "Return the directories outside PROJECT that belong with it."
  (mapcar (lambda (root) (plist-get root :directory)) (cdr (rproject-roots project))))

(cl-defmethod project-files ((project (head rproject)) &optional dirs)
  "Return the files of PROJECT in DIRS, or else under its root."
  (let* ((dirs (or dirs (list (project-root project))))
         (relative (and (bound-and-true-p project-files-relative-names) (null (cdr dirs)))))
    (rxref--with-one-collection
      (mapcan (lambda (dir)
                (if-let* ((root (rproject--tree project dir)))
                    (rproject--list root (if relative "" (plist-get root :name)))
                  (rproject--stock-files project dir relative)))
              dirs))))

(defun rproject--stock-files (project dir relative)
  "Return the files that project.el lists in DIR of PROJECT, RELATIVE to it or not."
  (defvar project-files-relative-names)
  (let ((project-files-relative-names relative)
        ;; Emacs 28 would evaluate the forms in the repository's .dir-locals.el.
        (enable-local-eval nil))
    (project-files (rproject--stock project) (list dir))))

(cl-defmethod project-ignores ((project (head rproject)) dir)
  "Return the globs that are left out of DIR in PROJECT."
  (let ((project-vc-ignores (plist-get (rproject--options (project-root project)) :ignores))
        (enable-dir-local-variables nil))
    (if (cadr project)
        (project-ignores (rproject--stock project) dir)
      (append project-vc-ignores (rproject--vc-directories)))))

(cl-defmethod project-buffers ((project (head rproject)))
  "Return the buffers of PROJECT, less those of submodules that stand apart."
  (if (plist-get (rproject--options (project-root project)) :merge-submodules)
      (cl-call-next-method)
    (cl-remove-if (lambda (buffer)
                    (let ((top (rproject--locate (buffer-local-value 'default-directory buffer)
                                                 '(".git"))))
                      (and top
                           (rproject--submodule-p top)
                           (not (file-in-directory-p (project-root project) top)))))
                  (cl-call-next-method))))

;; Emacs 28 has no such generic, and Eglot asks whether it exists.
(when (fboundp 'project-name)
  (cl-defmethod project-name ((project (head rproject)))
    "Return the name of PROJECT."
    (or (plist-get (rproject--options (project-root project)) :name)
        (cl-call-next-method))))

;;;; The mode

(defconst rproject--advice
  '((project-find-file-in :around rproject--find-file-in "rproject-find")
    (project-find-dir :around rproject--find-dir "rproject-find"))
  "The advice of `rproject-mode', as `rxref--set-advice' takes it.")

;;;###autoload
(define-minor-mode rproject-mode
  "Let project.el find projects whose files are listed natively."
  :global t
  :group 'rxref
  (remove-hook 'project-find-functions #'rproject--try-vc)
  (remove-hook 'project-find-functions #'rproject--try-build-file)
  (rxref--set-advice rproject--advice rproject-mode)
  (setq file-name-handler-alist
        (cl-remove #'rproject--archive-handler file-name-handler-alist :key #'cdr))
  (if (not rproject-mode)
      (rproject--forget-all)
    ;; Last, so that jarchive has these names if it is installed.
    (add-to-list 'file-name-handler-alist
                 (cons rproject--archive-regexp #'rproject--archive-handler) t)
    ;; Finders that the user put before or after project.el's own keep their turn.
    (let* ((all (default-value 'project-find-functions))
           (rest (memq #'project-try-vc all)))
      (setq-default project-find-functions
                    (append (butlast all (length rest)) '(rproject--try-vc) rest)))
    (add-hook 'project-find-functions #'rproject--try-build-file 95)))

(defun rproject-unload-function ()
  "Turn `rproject-mode' off, for `unload-feature'."
  (rproject-mode -1)
  nil)

(provide 'rproject)
;;; rproject.el ends here
