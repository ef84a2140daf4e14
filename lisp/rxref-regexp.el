;;; rxref-regexp.el --- Search for Emacs regexps natively  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; `rxref-matches', and the advice that gives it the searching commands
;; of project.el and Dired.

;;; Code:

(require 'fileloop)
(require 'rproject-files)
(require 'rproject-roots)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-replace)
(require 'rxref-results)
(require 'rxref-search)

(declare-function dired-get-marked-files "dired")
(declare-function dired-post-do-command "dired")
(declare-function grep-find-ignored-files "grep")
(declare-function grep-read-files "grep")
(declare-function rgrep-find-ignored-directories "grep")
(declare-function rxref--find-matches "ext:rxref-native")
(declare-function rxref--find-matching-files "ext:rxref-native")

(defvar grep-find-ignored-files)

;;;###autoload
(cl-defun rxref-matches (regexp &key dirs files predicate)
  "Return the xref items for the matches of REGEXP, line by line.
Search the directories DIRS and FILES, or if there are
neither, the roots of the current project.  PREDICATE, called with a
root from `rproject-roots', says whether to search it.  Case is ignored
where incremental search would ignore it."
  (rxref--freshly
    (rxref--matches regexp (append (and (or dirs (not files)) (rxref--roots dirs predicate))
                                   (and files (list (rproject--file-root files)))))))

(defun rxref--search-regexp (function regexp roots &rest arguments)
  "Call the module's FUNCTION for REGEXP in the native ROOTS, with more ARGUMENTS.
It gives a list for each host, and those are joined."
  ;; Only Emacs can say what is wrong with a regexp.
  (with-temp-buffer (re-search-forward regexp nil t))
  (let ((fold (and case-fold-search (or (not search-upper-case) (isearch-no-upper-case-p regexp t)))))
    (rxref--gather roots (lambda (scope) (apply function (plist-put scope :mode nil) regexp fold arguments)))))

(defun rxref--matches (regexp roots)
  "Return the xref items for the matches of REGEXP in the native ROOTS."
  (rxref--with-gc-deferred (rxref--search-regexp #'rxref--find-matches regexp roots)))

(defun rxref--show-matches (regexp roots)
  "Show the matches of REGEXP in the native roots from calling ROOTS."
  (rxref--show (lambda () (rxref--freshly (rxref--matches regexp (funcall roots)))) "matches" regexp))

;;;; project.el

(defun rxref--directory-in (project)
  "Return `default-directory' if it belongs to PROJECT, and else PROJECT's root.
The build files between the two name roots too."
  (if (equal (project-current nil default-directory) project)
      default-directory
    (project-root project)))

(defmacro rxref--in-project (stock &rest body)
  "Run BODY in the current project, with `project' and `root' bound.
If the module cannot search it, run STOCK."
  (declare (indent 1) (debug t))
  `(let* ((project (project-current t))
          (root (project-root project)))
     (if (rproject--usable-p root)
         (let ((default-directory (rxref--directory-in project)))
           ,@body)
       ;; The user may just have been asked for the project.
       (let ((project-find-functions (list (lambda (_) project))))
         ,stock))))

(defun rxref--project-find-regexp (function regexp)
  "Show the matches of REGEXP in the project.  FUNCTION is `project-find-regexp'."
  (let ((here default-directory))
    (rxref--in-project (funcall function regexp)
      (if current-prefix-arg
          (rxref--find-regexp-in-directory regexp (read-directory-name "Search in: " here nil t))
        (rxref--show-matches regexp (lambda () (list (rproject--listed-root project root))))))))

(defun rxref--find-regexp-in-directory (regexp dir)
  "Show the matches of REGEXP in the files under DIR whose names the user chooses."
  (require 'grep)
  (let ((default-directory (file-name-as-directory dir))
        (globs (grep-read-files regexp)))
    (if (not (rproject--usable-p dir))
        (rxref--show (lambda () (xref-matches-in-directory regexp globs dir nil)) "matches" regexp)
      (rxref--show-matches
       regexp (lambda () (list (rproject--whole-tree dir nil (split-string globs))))))))

(defun rxref--project-or-external-find-regexp (function regexp)
  "Show the matches of REGEXP in all roots.  FUNCTION is the advised command."
  (rxref--in-project (funcall function regexp)
    (let ((dirs (cons root (project-external-roots project))))
      (if (rxref--on-other-hosts-p project)
          (funcall function regexp)
        (rxref--show-matches
         regexp (lambda () (mapcar (lambda (dir) (rproject--listed-root project dir)) dirs)))))))

(defun rxref--files-to-visit (regexp project)
  "Return the files of PROJECT in which a search for REGEXP may succeed."
  (let ((roots (rxref--freshly (list (rproject--listed-root project (project-root project))))))
    ;; Each file's own buffer decides about case.
    (delete-dups (cl-loop for fold in '(t nil)
                          nconc (let ((case-fold-search fold))
                                  (rxref--search-regexp #'rxref--find-matching-files
                                                        regexp roots t))
                          while (string-search "[^" regexp)))))

(defun rxref--project-search (function regexp)
  "Visit the files that match REGEXP.  FUNCTION is `project-search'."
  (rxref--in-project (funcall function regexp)
    (fileloop-initialize-search regexp (rxref--files-to-visit regexp project) 'default)
    (fileloop-continue)))

(defun rxref--project-query-replace-regexp (function from to)
  "Replace FROM with TO in the files that match.  FUNCTION is the advised command."
  (rxref--in-project (funcall function from to)
    (pcase-let ((`(,files . ,report)
                 (rxref--editable (rxref--files-to-visit from project) "files" #'identity)))
      (fileloop-initialize-replace from to files 'default)
      (condition-case error
          (progn (fileloop-continue)
                 (when report (message "%s" report)))
        ;; This is how the loop ends.
        (user-error (user-error "%s%s" (error-message-string error)
                                (if report (concat "; " report) "")))))))

;;;; Dired

(defun rxref--dired-find-regexp (function regexp)
  "Show the matches of REGEXP in the marked files.  FUNCTION is the command."
  (let ((marks (dired-get-marked-files nil nil nil nil t)))
    (if (not (cl-every #'rproject--usable-p marks))
        (funcall function regexp)
      (require 'grep)
      (let ((ignores (append (mapcar #'file-name-as-directory
                                     (rgrep-find-ignored-directories default-directory))
                             (if (fboundp 'grep-find-ignored-files)
                                 (grep-find-ignored-files default-directory)
                               (cl-remove-if-not #'stringp grep-find-ignored-files)))))
        (when (fboundp 'dired-post-do-command)
          (dired-post-do-command))
        (rxref--show-matches
         regexp (lambda ()
                  (cons (rproject--file-root marks)
                        (cl-loop for mark in marks
                                 when (file-directory-p mark)
                                 collect (rproject--whole-tree mark ignores)))))))))

(provide 'rxref-regexp)
;;; rxref-regexp.el ends here
