;;; rproject-dired.el --- A project's files in Dired, by name or content  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Dired is given the list of files.  It would run ls for each of them,
;; so the lines are always made by ls-lisp.

;;; Code:

(require 'cl-lib)
(require 'dired)
(require 'ls-lisp)
(require 'project)
(require 'subr-x)
(require 'rproject-files)
(require 'rxref-host)
(require 'rxref-regexp)

(declare-function rxref--find-matching-files "ext:rxref-native")

;;;###autoload
(defun rproject-find-name-dired (pattern)
  "Show in Dired the files of the project whose names match the glob PATTERN.
If it has a slash, it is matched against the name from the project's root."
  (interactive "sProject files named (glob): ")
  (let ((regexp (wildcard-to-regexp pattern))
        (whole (string-search "/" pattern)))
    (rproject--dired pattern
                     (lambda (project)
                       (let ((start (length default-directory))
                             (case-fold-search nil))
                         (cl-remove-if-not
                          (lambda (file)
                            (string-match-p regexp (if whole
                                                       (substring file start)
                                                     (file-name-nondirectory file))))
                          (project-files project (list default-directory))))))))

;;;###autoload
(defun rproject-find-grep-dired (regexp)
  "Show in Dired the files of the project that have a line that matches REGEXP."
  (interactive (list (read-regexp "Project files with regexp" nil 'grep-regexp-history)))
  (rproject--dired regexp
                   (lambda (project)
                     (rxref--search-regexp #'rxref--find-matching-files regexp
                                           (list (rproject--listed-root project default-directory))
                                           nil))))

(defun rproject--dired (query finder)
  "Show in Dired the files for QUERY, from FINDER called with the project."
  (let* ((project (project-current t))
         (root (rxref--expand-directory (project-root project)))
         (find (lambda ()
                 (defvar project-files-relative-names)
                 (let ((default-directory root)
                       (project-files-relative-names nil))
                   (mapcar (lambda (file)
                             (replace-regexp-in-string "\\`~" "./~" (string-remove-prefix root file)))
                           (cl-remove-if-not #'file-attributes
                                             (rxref--freshly (funcall finder project)))))))
         (files (progn (rxref--require-host root)
                       (or (funcall find) (user-error "No files match: %s" query)))))
    (pop-to-buffer-same-window (get-buffer-create "*Project files*"))
    (let ((inhibit-read-only t)
          ;; It is not the buffer that Dired is to reuse for the root.
          (dired-buffers nil))
      (erase-buffer)
      (setq default-directory root)
      (dired-mode (cons root files) "-l")
      (rproject--with-ls-lisp #'dired-readin)
      (goto-char (point-min))
      (dired-goto-next-file))
    (setq-local revert-buffer-function
                (lambda (&rest _)
                  ;; An empty list would stand for the whole directory.
                  (setq dired-directory (cons root (or (funcall find) '("."))))
                  (rproject--with-ls-lisp #'dired-revert)))))

(defun rproject--with-ls-lisp (function)
  "Call FUNCTION, and have ls-lisp make the lines of any listing."
  (let ((ls-lisp-use-insert-directory-program nil)
        ;; It works out widths only for whole directories.
        (ls-lisp-filesize-d-fmt " %9d"))
    (funcall function)))

(provide 'rproject-dired)
;;; rproject-dired.el ends here
