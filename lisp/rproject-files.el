;;; rproject-files.el --- Native file lists  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Describes a project's directories to the module, and keeps the Lisp
;; lists of their files.  Making the strings costs more than finding
;; the files, so a list is patched and not made again.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref-module)

(declare-function rxref--list "ext:rxref-native")
(declare-function rxref--listing-edits "ext:rxref-native")
(declare-function rxref--close-projects "ext:rxref-native")

(defcustom rxref-max-watches nil
  "How many directories rxref may ask the system to watch.
With nil, half of what the system allows.  The directories beyond
the limit are read again for each query: slower, and as fresh."
  :type '(choice (const :tag "Half of the system's limit" nil) natnum)
  :group 'rxref)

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

(defun rproject--local-variables (dir)
  "Return the alist of directory-local variables for DIR, evaluating nothing."
  (with-temp-buffer
    (setq default-directory (file-name-as-directory (expand-file-name dir)))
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
                   (and (proper-list-p value) (cl-remove-if-not #'stringp value)))))
      (list :ignores (strings 'project-vc-ignores)
            :markers (strings 'project-vc-extra-root-markers)
            :untracked (value 'project-vc-include-untracked t)
            :merge-submodules (value 'project-vc-merge-submodules)
            :name (let ((name (value 'project-vc-name))) (and (stringp name) name))))))

(defun rproject--vc-directories ()
  "Return globs for the directories of version control systems."
  (mapcar (lambda (name) (concat name "/")) vc-directory-exclusion-list))

(defun rproject--describe (dir top scope ignores &rest options)
  "Return the module's description of the directory DIR.
It lies in the tree at TOP, of which the directory SCOPE is listed.
Both are encoded true names.  IGNORES are globs.  OPTIONS are the
rest of the plist."
  (let ((dir (file-name-as-directory (expand-file-name dir))))
    `(:name ,(rxref--encode-name dir)
      :top ,top
      :scope ,(substring scope (length top))
      :dir ,(substring (rxref--true-name dir) (length top))
      :ignores ,(mapcar #'rxref--encode-name ignores)
      :environment ,(cl-loop for name in rproject--git-variables
                             for value = (getenv-internal name)
                             when value
                             collect (concat name "=" (rxref--encode-name value)))
      :watch-limit ,rxref-max-watches
      ,@options)))

(defun rproject--plain-tree (dir ignores &rest options)
  "Return the description of DIR as a tree of its own, less IGNORES, with OPTIONS."
  (let ((top (rxref--true-name (file-name-as-directory dir))))
    (apply #'rproject--describe dir top top ignores :merge-submodules t options)))

(defun rproject--tree (project dir)
  "Return the description of DIR in PROJECT, or nil if the module cannot list it."
  (unless (or (file-remote-p dir) (not (rxref--module-p)))
    (let* ((root (file-name-as-directory (project-root project)))
           (scope (and (not (file-remote-p root)) (rxref--true-name root))))
      (pcase project
        ((guard (not (and scope (string-prefix-p
                                 scope (rxref--true-name (file-name-as-directory dir))))))
         (and (memq (car-safe project) '(rproject transient))
              (rproject--plain-tree dir (project-ignores nil nil))))
        (`(transient . ,_) (rproject--plain-tree dir (project-ignores project dir)))
        (`(rproject ,(and backend (or 'Git 'nil)) ,_)
         (let* ((options (rproject--options root))
                (top (and backend (locate-dominating-file (file-truename root) ".git")))
                (top (and top (rxref--true-name top))))
           (rproject--describe
            dir (if (and top (string-prefix-p top scope)) top scope) scope
            (append (plist-get options :ignores) (unless backend (rproject--vc-directories)))
            :tracked-only (not (plist-get options :untracked))
            :merge-submodules (plist-get options :merge-submodules))))))))

(defun rproject--native-root (project dir)
  "Return what the module needs to search DIR in PROJECT, of whatever type."
  (or (rproject--tree project dir)
      (let ((default-directory dir))
        (rproject--file-root (project-files project (list dir))))))

(defun rproject--file-root (files)
  "Return what the module needs to search the local FILES."
  (list :files (mapcar (lambda (file) (rxref--encode-name (expand-file-name file))) files)))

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

(defun rproject--names (root relative index)
  "Return (LISTING . NAMES) for the files of ROOT as they are now.
The caller must neither change nor keep the list NAMES.  They are
RELATIVE to ROOT or absolute.  With INDEX, start to index the files."
  (let* ((prefix (if relative "" (plist-get root :name)))
         (key (list prefix root (rxref--name-coding)))
         (listing (rxref--list root index))
         (entry (or (assoc key rproject--lists) (list key nil)))
         (edits (rxref--listing-edits (cadr entry) listing prefix))
         (inhibit-quit t))
    (setcdr entry (cons listing (if (eq edits t) (cddr entry) (rproject--patch (cddr entry) edits))))
    (setq rproject--lists (delq entry rproject--lists))
    (when (nthcdr rproject--min-kept-list entry)
      (setq rproject--lists (cons entry (seq-take rproject--lists (1- rproject--max-lists)))))
    (cdr entry)))

(defun rproject--list (root relative index)
  "Return a new list of the files of ROOT.
For RELATIVE and INDEX, see `rproject--names'."
  (copy-sequence (cdr (rproject--names root relative index))))

(defun rproject--forget-all ()
  "Forget every project, and stop its threads and watches."
  (setq rproject--lists nil)
  (when (eq rxref--module-state t)
    (rxref--close-projects)))

(provide 'rproject-files)
;;; rproject-files.el ends here
