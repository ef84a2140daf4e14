;;; rproject-files.el --- Native file lists  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Describes a project's directories to the module, and keeps the Lisp
;; lists of their files.  Making the strings costs more than finding
;; the files, so a list is patched and not made again.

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
With nil, half of what the system allows.  The directories beyond
the limit are read again for each query: slower, and as fresh."
  :type '(choice (const :tag "Half of the system's limit" nil) natnum)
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

(defconst rproject--vc-variables
  '("HOME" "PATH" "XDG_CONFIG_HOME" "SYSTEMROOT" "HGRCPATH"
    "GIT_CONFIG_GLOBAL" "GIT_CONFIG_SYSTEM" "GIT_CONFIG_NOSYSTEM" "GIT_CONFIG_PARAMETERS"
    "GIT_CONFIG_COUNT" "GIT_DIR" "GIT_WORK_TREE" "GIT_COMMON_DIR" "GIT_INDEX_FILE")
  "The environment variables that locate Git, Mercurial and their settings.")

(defconst rproject--max-lists 8
  "How many Lisp file lists are kept.")

(defconst rproject--min-kept-list 500
  "The length below which a local file list is not worth keeping.")

(defvar rproject--lists nil
  "Recent file lists, as (KEY DIGEST . NAMES).
NAMES are never given out.")

;;;; Describing directories

(defun rproject--vc-directories ()
  "Return globs for the directories of version control systems."
  (mapcar (lambda (name) (concat name "/")) vc-directory-exclusion-list))

(defun rproject--entries (names environment)
  "Return the encoded entries of the list ENVIRONMENT for the variables NAMES."
  (cl-loop for name in names
           for value = (rxref--getenv name environment)
           when value
           collect (concat name "=" (rxref--encode-name value))))

(defun rproject--vc-entries (environment)
  "Return the encoded entries of ENVIRONMENT that bear on file lists."
  (let ((count (string-to-number (or (rxref--getenv "GIT_CONFIG_COUNT" environment) "0"))))
    (rproject--entries (append (cl-loop for n below (min count (length environment))
                                        collect (format "GIT_CONFIG_KEY_%d" n)
                                        collect (format "GIT_CONFIG_VALUE_%d" n))
                               rproject--vc-variables)
                       environment)))

(defun rproject--cache (host environment)
  "Return the encoded directory of the caches on HOST, which has ENVIRONMENT."
  (cond ((not rxref-cache-directory) nil)
        ((not host) (rxref--encode-name (expand-file-name rxref-cache-directory)))
        (t (cl-loop for (name . rest) in '(("XDG_CACHE_HOME" . "/rxref/") ("HOME" . "/.cache/rxref/"))
                    for dir = (rxref--getenv name environment)
                    when (and dir (string-prefix-p "/" dir))
                    return (concat (rxref--encode-name dir) rest)))))

(defun rproject--describe (dir true-dir scope ignores &rest options)
  "Return the module's description of the directory DIR.
Its encoded true name is TRUE-DIR, and it lies in the tree of SCOPE, of
which the globs IGNORES are left out.  OPTIONS are the rest of the plist."
  (let* ((top (or (plist-get options :top) scope))
         (host (rxref--host dir))
         (environment (rxref--environment host)))
    `(:top ,top
      ,@options
      :host ,host
      :name ,(if (rproject--archive-p dir)
                 true-dir
               (rxref--encode-local-name (rxref--expand-directory dir)))
      :scope ,(substring scope (length top))
      :dir ,(substring true-dir (length top))
      :ignores ,(mapcar #'rxref--encode-name ignores)
      :environment ,(rproject--vc-entries environment)
      :watch-limit ,rxref-max-watches
      :cache ,(rproject--cache host environment)
      :budget ,rxref-memory-budget)))

(defun rproject--archive-p (name)
  "Return non-nil if NAME is that of something in an archive."
  (and (stringp name) (string-match-p rproject--archive-regexp name)))

(defun rproject--true-dir (dir)
  "Return the encoded true name that DIR has on its host, with a final slash."
  (let ((host (rxref--host dir))
        (dir (rxref--expand-directory dir)))
    (rxref--native-name (or (rxref--resolve-directory host (rxref--native-name dir))
                            (if host dir (file-truename dir))))))

(defun rproject--plain-tree (dir ignores &rest options)
  "Return the description of DIR as a tree of its own.
IGNORES are left out, and OPTIONS are the rest of the plist."
  (rxref--require-host dir)
  (let ((true-dir (rproject--true-dir dir)))
    (apply #'rproject--describe dir true-dir true-dir ignores :merge-submodules t options)))

(defun rproject--whole-tree (dir ignores &optional only)
  "Return the description of all the files in DIR, ignored by Git or not.
The globs IGNORES are left out.  If there are globs in ONLY, a file must
match one."
  (rproject--plain-tree dir ignores :everything t :only (mapcar #'rxref--encode-name only)))

(defun rproject--native-p (project dirs)
  "Return non-nil if our list of DIRS in PROJECT may stand for `project-files'."
  (and (memq (car-safe project) '(vc rproject transient))
       (not (rproject--added-methods 'project-files project))
       (not (advice--p (symbol-function 'project-files)))
       (cl-every #'rproject--usable-p dirs)))

(defun rproject--tree (project dir)
  "Describe DIR in PROJECT, or return nil if only `project-files' can tell."
  (and (or (rproject--archive-p dir) (rproject--native-p project nil))
       (rproject--known-tree project dir)))

(defun rproject--known-tree (project dir)
  "Describe DIR in PROJECT, if the module knows the rules of its system."
  (let ((tree (rproject--any-tree project dir)))
    (and (not (plist-get tree :foreign)) tree)))

(defun rproject--any-tree (project dir)
  "Describe DIR in PROJECT, of whatever type, or return nil if it is not served."
  (cond
   ((rproject--archive-p dir)
    (let* ((end (and (string-match rproject--archive-regexp dir) (match-end 0)))
           (top (rxref--encode-local-name (substring dir 0 end))))
      (rproject--describe dir top top nil)))
   ((rproject--usable-p dir)
    (let* ((root (project-root project))
           (true-dir (rproject--true-dir dir))
           (scope (cond ((equal dir root) true-dir)
                        ((equal (rxref--host root) (rxref--host dir)) (rproject--true-dir root)))))
      (cond ((and scope (string-prefix-p scope true-dir) (not (eq (car-safe project) 'transient)))
             (rproject--inner-tree project dir true-dir scope))
            ((rproject--vc-p project)
             (rproject--plain-tree dir (append (plist-get (rproject--options dir) :ignores)
                                               (project-ignores nil nil))))
            (t (rproject--plain-tree dir (project-ignores project dir))))))))

(defun rproject--inner-tree (project dir true-dir scope)
  "Return the description of DIR, which is under the root of PROJECT.
TRUE-DIR and SCOPE are the encoded true names of the two."
  (pcase-let*
      ((root (project-root project))
       (vc (rproject--vc-p project))
       (named (and vc (consp (cdr project)) (cadr project)))
       (`(,top . ,backend) (and (or named (not vc) (stringp (cdr project)))
                                (rproject--repository
                                 (concat (rxref--host dir) (rxref--decode-name scope)) named)))
       (foreign (not (memq (or backend named) '(nil Git Hg JJ Sapling))))
       (options (if vc (rproject--options root) '(:untracked t :merge-submodules t)))
       (ignores (plist-get options :ignores)))
    (cond ((or foreign (not vc))
           ;; Less the defaults, a repository has one index whichever finder found it.
           (let ((own (project-ignores project root))
                 (usual (and backend (not foreign) (project-ignores nil nil))))
             (setq ignores (and (not (equal own usual))
                                (cl-remove-if (lambda (glob) (member glob usual)) own)))))
          ((not (equal true-dir scope))
           (let ((own (plist-get (rproject--options dir) :ignores)))
             (unless (equal own ignores)
               (setq ignores own
                     scope true-dir)))))
    (rproject--describe dir true-dir scope (append ignores (unless backend (rproject--vc-directories)))
                        :top (and top (not foreign) (rxref--native-name top))
                        :backend (and backend (not foreign) (symbol-name backend))
                        :foreign foreign
                        :tracked-only (not (plist-get options :untracked))
                        :merge-submodules (plist-get options :merge-submodules))))

(defun rproject--native-root (project dir)
  "Return what the module needs to search DIR in PROJECT, of whatever type.
Like Emacs's search for references, it goes by `project-ignores' and
does not ask `project-files'."
  (or (rproject--any-tree project dir) (rproject--listed-root project dir)))

(defun rproject--listed-root (project dir)
  "Return a root to search that has just the `project-files' of DIR in PROJECT."
  (or (rproject--tree project dir)
      (let ((default-directory dir))
        (rproject--file-root (project-files project (list dir))))))

(defun rproject--file-root (files)
  "Return what the module needs to search FILES, which are on one host."
  (let ((host (and files (rxref--require-host (rxref--expand (car files))))))
    (list :host host
          :files (cl-loop for file in files
                          for name = (rxref--expand file)
                          unless (equal (rxref--host name) host)
                          do (user-error "rxref: Files to search must be on one host: %s" file)
                          collect (rxref--native-name name)))))

;;;; Lisp lists

(defun rproject--patch (names edits)
  "Return NAMES after EDITS from `rxref--list', reusing its cells."
  (let* ((head (cons nil names))
         (tail head))
    (dolist (edit edits)
      (cond ((stringp edit) (setq tail (setcdr tail (cons edit (cdr tail)))))
            ((>= edit 0) (setq tail (nthcdr edit tail)))
            (t (setcdr tail (nthcdr (- edit) (cdr tail))))))
    (cdr head)))

(defun rproject--list (root &optional base directories)
  "Return a new list of the files of ROOT as they are now.
Those under the directory BASE are relative to it, and with t, all are to
ROOT.  With DIRECTORIES, return the directories that have files."
  (pcase-let*
      ((host (plist-get root :host))
       (name (rxref--whole-name (and host (rxref--encode-name host)) (plist-get root :name)))
       (prefix (if (eq base t) "" (string-remove-prefix (rxref--encode-name (or base "")) name)))
       (key (list prefix root directories (rxref--name-coding)))
       (entry (assoc key rproject--lists))
       (`(,_ ,known . ,names) entry)
       (`(,digest ,gaps ,whole . ,edits)
        (rxref--list root (list :prefix prefix :directories directories :known known
                                :index (bound-and-true-p rxref-mode)))))
    (if (and entry (not whole) (not (memq entry rproject--lists)))
        ;; Some other call has patched that list meanwhile.
        (rproject--list root base directories)
      (setq rproject--lists (cl-delete key rproject--lists :key #'car :test #'equal)
            names (if whole edits (rproject--patch names edits)))
      (when (or host (nthcdr rproject--min-kept-list names))
        (setq rproject--lists (cons `(,key ,digest . ,names)
                                    (seq-take rproject--lists (1- rproject--max-lists)))))
      (when gaps
        (message "rxref: Not read: %s (%s)%s" (caar gaps) (cdar gaps)
                 (if (cdr gaps) (format ", and %d more" (length (cdr gaps))) "")))
      (copy-sequence names))))

(defun rproject--forget-all ()
  "Forget every project and host, and stop their threads and watches."
  (setq rproject--lists nil)
  (clrhash rproject--stock-projects)
  (clrhash rproject--locals)
  (rxref--forget-remotes)
  (when (eq rxref--module-state t)
    (rxref--close-projects)))

(provide 'rproject-files)
;;; rproject-files.el ends here
