;;; rxref-imenu.el --- What a major mode knows of definitions  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; For a language that the module cannot parse, it asks here what the
;; major mode's imenu rules and syntax make of a file's text.

;;; Code:

(require 'imenu)
(require 'rxref-syntax)

(defconst rxref--survey-garbage (* 16 1024 1024)
  "The most garbage that may pile up while modes read files.
A search puts off collection, and may have thousands of files read.")

(defun rxref--code-mode-p (mode)
  "Return non-nil if the mode called MODE is for a programming language."
  (with-temp-buffer
    (and (rxref--call-mode mode)
         (derived-mode-p 'prog-mode))))

(defun rxref--survey (mode text)
  "Return what is in TEXT according to the mode called MODE.
That is a plist of imenu's `:labels', and of `:comments' and `:strings' as
flat lists of the byte offsets where they start and end."
  (with-temp-buffer
    (insert text)
    (rxref--call-mode mode)
    (let ((gc-cons-threshold (min gc-cons-threshold rxref--survey-garbage)))
      (save-match-data
        (rxref--quietly
          ;; Rules are often too clever for a file that does not compile, or for a bare buffer.
          (nconc (list :labels (ignore-errors
                                 (rxref--imenu-labels (funcall imenu-create-index-function))))
                 (ignore-errors (rxref--prose-ranges))))))))

(defun rxref--offset (position)
  "Return the byte offset of POSITION."
  (1- (position-bytes (min position (point-max)))))

(defun rxref--imenu-labels (index)
  "Return (LABEL . OFFSET) for each item of the INDEX of imenu."
  (cl-loop for item in index
           for position = (and (consp item) (or (car-safe (cdr item)) (cdr item)))
           if (consp position) nconc (rxref--imenu-labels (cdr item))
           else if (and (integer-or-marker-p position) (> position 0) (stringp (car item)))
           collect (cons (car item) (rxref--offset position))))

(defun rxref--prose-ranges ()
  "Return the plist of the `:comments' and `:strings' of the current buffer."
  (syntax-propertize (point-max))
  (goto-char (point-min))
  (let (state comments strings)
    (while (not (eobp))
      (setq state (parse-partial-sexp (point) (point-max) nil nil state 'syntax-table))
      (when-let* ((start (nth 8 state)))
        (let ((string (nth 3 state)))
          (setq state (parse-partial-sexp (point) (point-max) nil nil state 'syntax-table))
          (push (list (rxref--offset start) (rxref--offset (point))) (if string strings comments)))))
    (list :comments (flatten-tree comments) :strings (flatten-tree strings))))

(provide 'rxref-imenu)
;;; rxref-imenu.el ends here
