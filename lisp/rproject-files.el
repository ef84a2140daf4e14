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
(require 'rxref-module)

(declare-function rxref--list "ext:rxref-native")
(declare-function rxref--listing-edits "ext:rxref-native")
(declare-function rxref--listing-gaps "ext:rxref-native")
(declare-function rxref--listing-open-p "ext:rxref-native")
(declare-function rxref--close-projects "ext:rxref-native")
(declare-function rxref--resolve-directory "ext:rxref-native")

(defcustom rxref-max-watches nil
  "How many directories rxref may ask the system to watch.
With nil, half of what the system allows.  The directories beyond
the limit are read again for each query: slower, and as fresh."
  :type '(choice (const :tag "Half of the system's limit" nil) natnum)
  :group 'rxref)

(defcustom rxref-cache-directory
  (let ((home (getenv "XDG_CACHE_HOME")))
    (expand-file-name "rxref/" (if (and home (file-name-absolute-p home)) home "~/.cache")))
  "The directory where indexes are kept between sessions, or nil to keep none."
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

(defconst rproject--git-variables
  '("HOME" "PATH" "XDG_CONFIG_HOME" "GIT_CONFIG_GLOBAL" "GIT_CONFIG_SYSTEM"
    "GIT_CONFIG_NOSYSTEM" "SYSTEMROOT")
  "The environment variables that locate Git and its configuration.")

(defconst rproject--max-lists 8
  "How many Lisp file lists are kept.")

(defconst rproject--min-kept-list 500
  "The length below which a file list is not worth keeping.")

(defvar rproject--lists nil
  "Recent file lists, as (KEY LISTING . NAMES).
NAMES are those of the native LISTING, and are never given out.")

;;;; Describing directories

(defun rproject--parent (dir)
  "Return the directory above the expanded DIR, or nil if there is none."
  (let ((parent (file-name-directory (directory-file-name dir))))
    (and (not (equal parent dir)) parent)))

(defun rproject--marker-in (dir markers)
  "Return the first of MARKERS, which are names or globs, that DIR has."
  (cl-find-if (lambda (marker)
                (if (string-match-p "[[*?]" marker)
                    (ignore-error file-error
                      (directory-files dir nil (wildcard-to-regexp marker) t 1))
                  (file-exists-p (concat dir marker))))
              markers))

(defun rproject--nearest (dir markers &optional stop)
  "Return the nearest directory at or above DIR that has one of MARKERS.
DIR is local and expanded.  A name that matches the regexp STOP ends the
search.  Each query does this, in a fifth of the time that
`locate-dominating-file' takes."
  (let ((file-name-handler-alist nil))
    (while (and dir (not (rproject--marker-in dir markers)))
      (setq dir (rproject--parent dir))
      (when (and dir stop (string-match-p stop dir))
        (setq dir nil)))
    dir))

(defun rproject--local-variables (dir)
  "Return the alist of directory-local variables for DIR, evaluating nothing."
  (setq dir (file-name-as-directory (expand-file-name dir)))
  (when (or (rproject--nearest dir (list dir-locals-file ".dir-locals-2.el"))
            (cl-some (lambda (entry) (string-prefix-p (car entry) dir))
                     dir-locals-directory-cache))
    (with-temp-buffer
      (setq default-directory dir)
      (let ((enable-local-variables :all)
            (enable-local-eval nil))
        (with-demoted-errors "rxref: Cannot read .dir-locals.el: %S"
          (hack-dir-local-variables)))
      file-local-variables-alist)))

(defun rproject--options (dir)
  "Return a plist of the `project-vc' options as they are in DIR."
  (let ((locals (rproject--local-variables dir)))
    (cl-flet* ((value (option &optional default)
                 (alist-get option locals (if (boundp option) (default-value option) default)))
               (strings (option)
                 (let ((value (value option)))
                   (and (proper-list-p value) (cl-remove-if-not #'stringp value)))))
      (list :ignores (strings 'project-vc-ignores)
            :markers (strings 'project-vc-extra-root-markers)
            :untracked (value 'project-vc-include-untracked t)
            :merge-submodules (value 'project-vc-merge-submodules)
            :name (let ((name (value 'project-vc-name))) (and (stringp name) name))))))

(defun rproject--vc-directories ()
  "Return globs for the directories of version control systems."
  (mapcar (lambda (name) (concat name "/")) vc-directory-exclusion-list))

(defun rproject--describe (dir true-dir scope ignores &rest options)
  "Return the module's description of the directory DIR.
Its encoded true name is TRUE-DIR, and it lies in the tree of SCOPE, of
which the globs IGNORES are left out.  OPTIONS are the rest of the plist."
  (let ((top (or (plist-get options :top) scope)))
    `(:top ,top
      ,@options
      :name ,(if (rproject--archive-p dir)
                 true-dir
               (rxref--encode-name (file-name-as-directory (expand-file-name dir))))
      :scope ,(substring scope (length top))
      :dir ,(substring true-dir (length top))
      :ignores ,(mapcar #'rxref--encode-name ignores)
      :environment ,(cl-loop for name in rproject--git-variables
                             for value = (getenv-internal name)
                             when value
                             collect (concat name "=" (rxref--encode-name value)))
      :watch-limit ,rxref-max-watches
      :cache ,(and rxref-cache-directory
                   (rxref--encode-name (expand-file-name rxref-cache-directory)))
      :budget ,rxref-memory-budget)))

(defun rproject--archive-p (name)
  "Return non-nil if NAME is that of something in an archive."
  (and (stringp name) (string-match-p rproject--archive-regexp name)))

(defun rproject--true-dir (dir)
  "Return the encoded true name of the local directory DIR, with a final slash."
  (let ((dir (file-name-unquote (file-name-as-directory (expand-file-name dir)))))
    (or (rxref--resolve-directory (rxref--encode-name dir))
        (rxref--encode-name (file-truename dir)))))

(defun rproject--plain-tree (dir ignores &rest options)
  "Return the description of DIR as a tree of its own.
IGNORES are left out, and OPTIONS are the rest of the plist."
  (rxref--require-module)
  (let ((true-dir (rproject--true-dir dir)))
    (apply #'rproject--describe dir true-dir true-dir ignores :merge-submodules t options)))

(defun rproject--whole-tree (dir ignores &optional only)
  "Return the description of all the files in DIR, ignored by Git or not.
The globs IGNORES are left out.  If there are globs in ONLY, a file must
match one."
  (rproject--plain-tree dir ignores :everything t :only (mapcar #'rxref--encode-name only)))

(defun rproject--repository-top (scope)
  "Return the nearest directory with a .git at or above SCOPE.  Both are encoded."
  (when-let* ((top (rproject--nearest (rxref--decode-name scope) '(".git"))))
    (rxref--encode-name top)))

(defun rproject--native-p (project dirs)
  "Return non-nil if PROJECT is of a type whose DIRS the module can list."
  (and (memq (car-safe project) '(rproject transient))
       (not (cl-some #'file-remote-p dirs))
       (rxref--module-p)))

(defun rproject--tree (project dir)
  "Return the description of DIR in PROJECT, or nil if the module cannot list it."
  (cond
   ((rproject--archive-p dir)
    (let ((top (rxref--encode-name (substring dir 0 (and (string-match rproject--archive-regexp dir)
                                                         (match-end 0))))))
      (rproject--describe dir top top nil)))
   ((rproject--native-p project (list dir))
    (let* ((root (project-root project))
           (true-dir (rproject--true-dir dir))
           (scope (cond ((equal dir root) true-dir)
                        ((not (file-remote-p root)) (rproject--true-dir root)))))
      (pcase project
        ((or `(transient . ,_) (guard (not (and scope (string-prefix-p scope true-dir)))))
         (rproject--plain-tree dir (project-ignores nil nil)))
        (`(rproject ,(and backend (or 'Git 'nil)) ,_)
         (let ((options (rproject--options root)))
           (rproject--describe
            dir true-dir scope
            (append (plist-get options :ignores) (unless backend (rproject--vc-directories)))
            :top (and backend (rproject--repository-top scope))
            :tracked-only (not (plist-get options :untracked))
            :merge-submodules (plist-get options :merge-submodules)))))))))

(defun rproject--native-root (project dir)
  "Return what the module needs to search DIR in PROJECT, of whatever type."
  (or (rproject--tree project dir)
      (let ((default-directory dir))
        (rproject--file-root (project-files project (list dir))))))

(defun rproject--file-root (files)
  "Return what the module needs to search the local FILES."
  (when-let* ((remote (cl-find-if #'file-remote-p files)))
    (user-error "rxref: Only local files can be searched: %s" remote))
  (list :files (mapcar (lambda (file) (rxref--encode-name (file-name-unquote (expand-file-name file))))
                       files)))

;;;; Lisp lists

(defun rproject--patch (names edits)
  "Return NAMES after EDITS from `rxref--listing-edits', reusing its cells."
  (if (null names)
      edits
    (let* ((head (cons nil names))
           (tail head))
      (dolist (edit edits)
        (cond ((stringp edit) (setq tail (setcdr tail (cons edit (cdr tail)))))
              ((> edit 0) (setq tail (nthcdr edit tail)))
              (t (setcdr tail (nthcdr (- edit) (cdr tail))))))
      (cdr head))))

(defun rproject--list (root prefix)
  "Return a new list of the files of ROOT as they are now.
The encoded PREFIX stands for ROOT in their names."
  (let* ((key (list prefix root (rxref--name-coding)))
         (listing (rxref--list root (bound-and-true-p rxref-mode)))
         (entry (or (assoc key rproject--lists) (list key nil)))
         (edits (rxref--listing-edits (cadr entry) listing prefix))
         (inhibit-quit t))
    (setcdr entry (cons listing (if (eq edits t) (cddr entry) (rproject--patch (cddr entry) edits))))
    ;; A list would keep the index of a project that was dropped to save memory.
    (setq rproject--lists (cl-delete-if-not #'rxref--listing-open-p (delq entry rproject--lists)
                                            :key #'cadr))
    (when (nthcdr rproject--min-kept-list entry)
      (setq rproject--lists (cons entry (seq-take rproject--lists (1- rproject--max-lists)))))
    (pcase (rxref--listing-gaps listing)
      (`((,dir . ,cause) . ,more)
       (message "rxref: Not listed: %s (%s)%s" dir cause
                (if more (format ", and %d more" (length more)) ""))))
    (copy-sequence (cddr entry))))

(defun rproject--forget-all ()
  "Forget every project, and stop its threads and watches."
  (setq rproject--lists nil)
  (when (eq rxref--module-state t)
    (rxref--close-projects nil nil)))

(provide 'rproject-files)
;;; rproject-files.el ends here
