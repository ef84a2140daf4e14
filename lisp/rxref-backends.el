;;; rxref-backends.el --- Work with other xref backends  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; These methods apply to every backend.  They step in only for the one
;; that the current buffer uses, and only while `rxref-mode' is on.

;;; Code:

(require 'rxref-xref)

(autoload 'rxref--combine "rxref-combine")
(autoload 'rxref--merged-table "rxref-combine")

(defcustom rxref-combine-backends 'fallback
  "What rxref adds to the answers of a buffer's own xref backend, such as Eglot.
With `fallback', it answers when that finds nothing or fails.  With
`union', it always adds what that lacks.  With nil, it adds nothing."
  :type '(choice (const fallback) (const union) (const :tag "Neither" nil))
  :group 'rxref)

(defvar rxref--combining nil
  "Non-nil while answers are combined; `answered' once one of them is rxref's.")

(defun rxref--combines-p (backend)
  "Return non-nil if rxref is to add to the answers of BACKEND."
  (and (bound-and-true-p rxref-mode) rxref-combine-backends (not rxref--combining)
       (not (and (symbolp backend) (string-prefix-p "rxref" (symbol-name backend))))
       (equal backend (xref-find-backend))
       (rproject--usable-p default-directory)
       (project-current)))

(cl-defmethod xref-backend-references :extra "rxref" (_backend identifier)
  "Search natively for IDENTIFIER, in place of find and grep."
  (if (not (and (bound-and-true-p rxref-mode)
                (rproject--usable-p default-directory)
                (cl-notany #'file-remote-p (when-let* ((project (project-current)))
                                             (project-external-roots project)))))
      (cl-call-next-method)
    (when rxref--combining
      (setq rxref--combining 'answered))
    (xref-backend-references 'rxref identifier)))

(defmacro rxref--define-combined (&rest methods)
  "Let rxref add to every backend's answers to the xref METHODS."
  `(progn
     ,@(mapcar (lambda (method)
                 `(cl-defmethod ,method :extra "rxref" :around (backend argument)
                    (if (rxref--combines-p backend)
                        (rxref--combine ',method backend argument (lambda () (cl-call-next-method)))
                      (cl-call-next-method))))
               methods)))

(rxref--define-combined xref-backend-references xref-backend-definitions xref-backend-apropos)

(cl-defmethod xref-backend-identifier-completion-table :extra "rxref" :around (backend)
  "Add the names that rxref knows to those of BACKEND."
  (if (rxref--combines-p backend)
      (rxref--merged-table (lambda () (cl-call-next-method)))
    (cl-call-next-method)))

(provide 'rxref-backends)
;;; rxref-backends.el ends here
