;;; rproject-files.el --- Native file lists  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Describes a project's directories to the module, which works out
;; their trees, and lists or searches those.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'subr-x)
(require 'rproject-locate)
(require 'rproject-types)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-remote)

(declare-function rxref--list "ext:rxref-native")
(declare-function rxref--close-projects "ext:rxref-native")
(declare-function rxref--resolve-directory "ext:rxref-native")

(defcustom rproject-native-completion 'auto
  "How \\[project-find-file] matches and ranks names.
With `auto', it matches fuzzily unless you have changed
`completion-styles'.  If you have, your styles say what matches, and the
module filters and ranks for them.  With t, it matches fuzzily unless
`completion-category-overrides' has styles for `project-file'.  With
nil, Emacs filters and sorts the names as at any other prompt."
  :type '(choice (const :tag "Your own styles if you have any, else fuzzy" auto)
                 (const :tag "Fuzzy" t)
                 (const :tag "Leave it to Emacs" nil))
  :group 'rxref)

(defcustom rxref-max-watches nil
  "How many directories rxref may ask the system to watch.
With nil, all, or on Linux half of what it allows.  Those beyond
the limit are read again for each query: slower, and as fresh."
  :type '(choice (const :tag "By the system's limit" nil) natnum)
  :group 'rxref)

(defcustom rxref-cache-directory
  (let ((home (getenv "XDG_CACHE_HOME")))
    (expand-file-name "rxref/" (if (and home (file-name-absolute-p home)) home "~/.cache")))
  "The directory where indexes are kept between sessions, or nil to keep none.
A remote host keeps its own, in its user's cache directory."
  :type '(choice directory (const :tag "Keep none" nil))
  :group 'rxref)

(defcustom rxref-memory-budget (* 1024 1024 1024)
  "The bytes of memory that file lists and indexes should stay within.
Beyond it, the projects used longest ago are dropped until they are
used again.  Of a project that alone exceeds it, a part is searched
without an index."
  :type 'natnum
  :group 'rxref)

(defcustom rxref-max-file-size (* 128 1024 1024)
  "The size in bytes past which a file is counted in a message and not searched."
  :type 'natnum
  :group 'rxref)

(defconst rproject--archive-regexp "\\`\\(?:jar:file:/.*?!/\\|zipfile:/.*?::\\)"
  "Matches the part of a name that says in which archive an entry is.")

;;;; Describing directories

(defun rproject--vc-directories ()
  "Return globs for the directories of version control systems."
  (mapcar (lambda (name) (concat name "/")) vc-directory-exclusion-list))

(defun rproject--archive-p (name)
  "Return non-nil if NAME is that of something in an archive."
  (and (stringp name) (string-match-p rproject--archive-regexp name)))

(defun rproject--true-dir (dir)
  "Return the encoded true name that DIR has on its host, with a final slash."
  (let ((host (rxref--host dir))
        (dir (rxref--expand-directory dir)))
    (rxref--native-name (or (rxref--resolve-directory host (rxref--native-name dir))
                            (if host dir (file-truename dir))))))

(defun rproject--describe (dir ignores &rest properties)
  "Return the module's description of the expanded directory DIR.
As a tree of its own, it lacks the globs IGNORES.  PROPERTIES are more
of the plist."
  (let ((host (rxref--host dir)))
    `(:host ,host
      :name ,(rxref--encode-local-name dir)
      :ignores ,ignores
      ,@properties
      :environment ,(rxref--environment host)
      :watch-limit ,rxref-max-watches
      :cache ,(and rxref-cache-directory (if host t (expand-file-name rxref-cache-directory)))
      :budget ,rxref-memory-budget)))

(defun rproject--whole-tree (dir ignores &optional only)
  "Return the description of all the files in DIR, ignored by Git or not.
The globs IGNORES are left out.  If there are globs in ONLY, a file must
match one."
  (rxref--require-host dir)
  (rproject--describe (rxref--expand-directory dir) ignores :everything t :only only))

(defun rproject--owner (project root)
  "Return a plist of the rules of PROJECT for the files under its expanded ROOT."
  (let* ((vc (rproject--vc-p project))
         (backend (if (and vc (consp (cdr project)))
                      (cadr project)
                    (plist-get (rproject--locate root) :backend)))
         (foreign (not (memq backend '(nil Git Hg JJ Sapling)))))
    `(:root ,(rxref--native-name root)
      :backend ,backend
      :foreign ,foreign
      :marker ,(alist-get backend (append rproject--vc-markers rproject--own-markers))
      :stop ,(rproject--stop root)
      :system-directories ,(rproject--vc-directories)
      ,@(if (and vc (not foreign))
            (list :options (rproject--options root))
          (list :ignores (project-ignores project root) :usual (project-ignores nil nil))))))

(defun rproject--native-roots (project dirs)
  "Return what the module needs to search each of DIRS in any PROJECT.
Like Emacs's search for references, it goes by `project-ignores' and
does not ask `project-files'."
  (let* ((root (rxref--expand-directory (project-root project)))
         (owner (and (not (eq (car-safe project) 'transient)) (rproject--usable-p root)
                     (rproject--owner project root))))
    (mapcar (lambda (dir)
              (cond ((string-match rproject--archive-regexp dir)
                     (rproject--describe (match-string 0 dir) nil))
                    ((not (rproject--usable-p dir)) (rproject--files-root project dir))
                    ((and owner (equal (rxref--expand-directory dir) root))
                     (rproject--describe root nil :owner owner))
                    (t (rproject--describe-other project (rxref--expand-directory dir)
                                                 (and (equal (rxref--host dir) (rxref--host root)) owner)))))
            dirs)))

(defun rproject--describe-other (project dir owner)
  "Describe the expanded DIR of PROJECT, which may be under the root of OWNER."
  (if (rproject--vc-p project)
      (let ((local (plist-get (rproject--options dir) :ignores)))
        (rproject--describe dir (append local (project-ignores nil nil)) :owner owner :local local))
    (rproject--describe dir (project-ignores project dir) :owner owner)))

(defun rproject--native-p (project dirs)
  "Return non-nil if our list of DIRS in PROJECT may stand for `project-files'."
  (and (memq (car-safe project) '(vc rproject transient))
       (not (rproject--added-methods 'project-files project))
       (catch 'advised (not (advice-mapc (lambda (&rest _) (throw 'advised nil)) 'project-files)))
       (cl-every #'rproject--usable-p dirs)))

(defun rproject--tree (project dir)
  "Describe DIR in PROJECT, or return nil if only `project-files' can tell."
  (and (or (rproject--archive-p dir) (rproject--native-p project nil))
       (rproject--known-tree project dir)))

(defun rproject--known-tree (project dir)
  "Describe DIR in PROJECT, if the module knows the rules of its system."
  (when (or (rproject--archive-p dir) (rproject--usable-p dir))
    (let* ((tree (car (rproject--native-roots project (list dir))))
           (owner (plist-get tree :owner)))
      (unless (and (plist-get owner :foreign)
                   (string-prefix-p (plist-get owner :root) (plist-get tree :name)))
        tree))))

(defun rproject--listed-root (project dir)
  "Return a root to search that has just the `project-files' of DIR in PROJECT."
  (or (rproject--tree project dir) (rproject--files-root project dir)))

(defun rproject--files-root (project dir)
  "Return a root to search, from a call of `project-files' for DIR in PROJECT."
  (let ((default-directory dir))
    (rproject--file-root (project-files project (list dir)))))

(defun rproject--file-root (files)
  "Return what the module needs to search FILES, which are on one host."
  (let ((host (and files (rxref--require-host (rxref--expand (car files))))))
    (list :host host
          :files (cl-loop for file in files
                          for name = (rxref--expand file)
                          unless (equal (rxref--host name) host)
                          do (user-error "rxref: Files to search must be on one host: %s" file)
                          collect (rxref--native-name name)))))

;;;; Lists

(defun rproject--list (root &optional base directories)
  "Return a new list of the files of ROOT as they are now.
Those under the directory BASE are relative to it, and with t, all are to
ROOT.  With DIRECTORIES, return the directories that have files."
  (rxref--list root base directories (bound-and-true-p rxref-mode)))

(defun rproject--forget-all ()
  "Forget every project and host, and stop their threads and watches."
  (clrhash rproject--stock-projects)
  (clrhash rproject--locals)
  (rxref--forget-remotes)
  (when (eq rxref--module-state t)
    (rxref--close-projects)))

(provide 'rproject-files)
;;; rproject-files.el ends here
