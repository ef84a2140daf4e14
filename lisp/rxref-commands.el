;;; rxref-commands.el --- Commands that ask rxref for references  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Like `xref-find-references', but always from rxref, and in chosen roots.

;;; Code:

(require 'rxref-definitions)

(defun rxref--read-symbol ()
  "Read the name to find references to.  The default is the symbol at point."
  (let* ((default (rxref--symbol-at-point))
         (name (completing-read (format-prompt "Find references of" default)
                                (xref-backend-identifier-completion-table 'rxref)
                                nil nil nil nil default)))
    (if (equal name "") (user-error "No name given") name)))

;;;###autoload
(defun rxref-find-references (identifier &optional libraries)
  "Show rxref's references to IDENTIFIER, whatever the buffer's own backend is.
With a prefix argument, or LIBRARIES non-nil, search the libraries too."
  (interactive (list (rxref--read-symbol) current-prefix-arg))
  (rxref--show (lambda ()
                 (let ((rxref-search-libraries (or libraries rxref-search-libraries)))
                   (rxref--narrowed-references identifier rxref-narrow-references)))
               "references" identifier))

;;;###autoload
(defun rxref-find-references-in-roots (identifier dirs)
  "Show the references to IDENTIFIER in DIRS, roots that you pick."
  (interactive (list (rxref--read-symbol) (rxref--read-roots)))
  (rxref--show (lambda ()
                 (rxref-references identifier
                                   :dirs dirs
                                   :kinds (unless rxref-references-in-comments-and-strings
                                            '(definition call code))))
               "references" identifier))

(defun rxref--read-roots ()
  "Read some of the current project's roots, and return their directories."
  (let* ((roots (mapcar (lambda (root) (cons (abbreviate-file-name (plist-get root :directory)) root))
                        (rproject-roots (project-current t))))
         (completion-extra-properties
          (list :annotation-function
                (lambda (name) (format "  %s" (plist-get (cdr (assoc name roots)) :kind)))))
         (completion-styles (append completion-styles '(substring))))
    (mapcar (lambda (name)
              (plist-get (cdr (or (assoc name roots) (user-error "No such root: %s" name)))
                         :directory))
            (or (completing-read-multiple "In roots: " roots nil t)
                (user-error "No root chosen")))))

(provide 'rxref-commands)
;;; rxref-commands.el ends here
