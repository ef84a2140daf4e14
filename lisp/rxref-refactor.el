;;; rxref-refactor.el --- Rename through refactor.el  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Makes rxref a backend of `refactor-rename', after any of the buffer's own.

;;; Code:

(require 'eieio)
(require 'rxref-module)
(require 'rxref-rename)
(require 'rxref-search)
(require 'rxref-xref)

(defun rxref--refactor-backend ()
  "Return `rxref' if it can rename in the current buffer."
  (and (bound-and-true-p rxref-mode) buffer-file-name (rxref--backend)))

(cl-defmethod refactor-backend-actions ((_backend (eql rxref)) &rest _)
  "Return nil, since rxref only renames."
  nil)

(cl-defmethod refactor-backend-rename-bounds ((_backend (eql rxref)))
  "Return the bounds of the name at point."
  (when-let* ((name (rxref--symbol-at-point))
              (start (get-text-property 0 'rxref--start name)))
    (cons start (+ start (length name)))))

(cl-defmethod refactor-backend-rename ((_backend (eql rxref)) new-name)
  "Return the operations that surely rename the symbol at point to NEW-NAME."
  (pcase-let* ((`(,_ ,moves . ,files) (rxref--rename-plan new-name nil))
               (left (cl-loop for (_ _ _ . hits) in files sum (cl-count 'unsure hits :key #'cadr))))
    (when (> left 0)
      (rxref--announce "rxref leaves %d unresolved; M-x rxref-rename asks about each" left))
    (nconc (cl-loop for (buffer . edits) in (rxref--sure-edits files)
                    collect (make-instance 'refactor-file-edit :file (buffer-file-name buffer)
                                           :edits (cl-loop for (start old . new) in edits
                                                           collect (list start (+ start (length old)) new))))
           (cl-loop for (from . to) in moves
                    collect (make-instance 'refactor-file-renaming :from from :to to)))))

(add-hook 'refactor-backend-functions #'rxref--refactor-backend 90)

(provide 'rxref-refactor)
;;; rxref-refactor.el ends here
