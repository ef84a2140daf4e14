;;; rxref-commands.el --- Commands that ask rxref for references  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; References whatever the backend is, and uses, callers and implementations.

;;; Code:

(require 'rproject-roots)
(require 'rxref-definitions)
(require 'rxref-identifiers)
(require 'rxref-results)
(require 'rxref-search)

(defun rxref--read-symbol (noun)
  "Read the name to find the NOUN of.  The default is the symbol at point."
  (let* ((default (rxref--symbol-at-point))
         (name (completing-read (format-prompt "Find %s of" default noun) (rxref--identifier-table)
                                nil nil nil nil default)))
    (if (equal name "") (user-error "No name given") name)))

;;;###autoload
(defun rxref-find-references (identifier &optional libraries)
  "Show rxref's references to IDENTIFIER, whatever the buffer's own backend is.
With a prefix argument, or LIBRARIES non-nil, search the libraries too."
  (interactive (list (rxref--read-symbol "references") current-prefix-arg))
  (rxref--show (lambda ()
                 (let ((rxref-search-libraries (or libraries rxref-search-libraries)))
                   (rxref--narrowed-references identifier rxref-narrow-references)))
               "references" identifier))

;;;###autoload
(defun rxref-find-references-in-roots (identifier dirs)
  "Show the references to IDENTIFIER in DIRS, roots that you pick."
  (interactive (list (rxref--read-symbol "references") (rxref--read-roots)))
  (rxref--show (lambda () (rxref-references identifier :dirs dirs :kinds (rxref--kept-kinds)))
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

(defun rxref--show-at-point (noun finder)
  "Show the NOUN of the name at point, from calling FINDER with that name.
To refresh them, the name that then stands there is taken."
  (let* ((name (or (rxref--symbol-at-point) (user-error "No name at point")))
         (place (copy-marker (get-text-property 0 'rxref--start name))))
    (rxref--show (lambda ()
                   (save-excursion
                     (goto-char place)
                     (funcall finder (or (rxref--symbol-at-point) (substring-no-properties name)))))
                 noun name)))

;;;###autoload
(defun rxref-find-uses ()
  "Show where the symbol at point is used, and leave out its namesakes.
A hit that cannot be resolved stays, in the face `rxref-unsure'."
  (interactive)
  (rxref--show-at-point "uses" (lambda (name) (rxref--narrowed-references name t))))

;;;###autoload
(defun rxref-find-implementations ()
  "Show the subtypes of the type at point, or the overrides of the method."
  (interactive)
  (rxref--show-at-point "implementations" #'rxref--implementations))

;;;###autoload
(defun rxref-find-callers (identifier)
  "Show the places where IDENTIFIER is called.
Interactively it is the symbol at point; with a prefix argument, or if
there is none, it is read from the minibuffer."
  (interactive (list (or (and (not current-prefix-arg) (rxref--symbol-at-point))
                         (rxref--read-symbol "callers"))))
  (let ((finder (lambda (name) (rxref--narrowed-references name rxref-narrow-references '(call)))))
    (if (and rxref-narrow-references (equal identifier (rxref--symbol-at-point)))
        (rxref--show-at-point "callers" finder)
      (rxref--show (lambda () (funcall finder identifier)) "callers" identifier))))

(provide 'rxref-commands)
;;; rxref-commands.el ends here
