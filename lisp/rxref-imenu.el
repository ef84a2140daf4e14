;;; rxref-imenu.el --- What a major mode knows of definitions  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; For a language that the module cannot parse, it asks here what the
;; major mode's imenu rules and syntax make of a file's text.

;;; Code:

(require 'imenu)
(require 'rxref-syntax)
(require 'rxref-text)

(defconst rxref--survey-garbage (* 16 1024 1024)
  "The most garbage that may pile up while modes read files.
A search puts off collection, and may have thousands of files read.")

(defun rxref--code-mode-p (mode)
  "Return non-nil if the mode called MODE is for a programming language."
  (with-temp-buffer
    (and (rxref--call-mode mode)
         (derived-mode-p 'prog-mode))))

(defun rxref--survey (mode text)
  "Return the layout of TEXT in the mode called MODE.
That is a plist of `:names', `:comments' and `:strings', each a flat list
of the byte offsets where they start and end."
  (with-temp-buffer
    (insert text)
    (rxref--call-mode mode)
    (let ((gc-cons-threshold (min gc-cons-threshold rxref--survey-garbage)))
      (save-match-data
        (rxref--quietly
          ;; Rules are often too clever for a file that does not compile, or for a bare buffer.
          (nconc (list :names (ignore-errors
                                (rxref--imenu-ranges (funcall imenu-create-index-function))))
                 (ignore-errors (rxref--prose-ranges))))))))

(defun rxref--offsets (start end)
  "Return a list of the byte offsets of the positions START and END."
  (list (1- (position-bytes start)) (1- (position-bytes end))))

(defun rxref--imenu-ranges (index)
  "Return the offsets of the names in INDEX, which is like `imenu--index-alist'."
  (cl-loop for item in index
           nconc (cond ((imenu--subalist-p item) (rxref--imenu-ranges (cdr item)))
                       ((consp item) (rxref--imenu-range (car item) (or (car-safe (cdr item))
                                                                        (cdr item)))))))

(defun rxref--imenu-range (label position)
  "Return the offsets of the name that imenu lists as LABEL at POSITION."
  (when (and (integer-or-marker-p position) (> position 0) (string-match "[^ \t\n(]+" label))
    (let ((name (match-string 0 label))
          (case-fold-search nil))
      (goto-char position)
      ;; A label may have qualifiers that the text lacks.
      (cl-loop for text in (list name (car (last (split-string name "[.:#]+"))))
               do (goto-char (line-beginning-position))
               thereis (and (not (equal text ""))
                            (re-search-forward
                             (concat "\\(?:^\\|[^[:alnum:]_]\\)\\(" (regexp-quote text)
                                     "\\)\\(?:[^[:alnum:]_]\\|$\\)")
                             (line-end-position 3) t)
                            (rxref--offsets (match-beginning 1) (match-end 1)))))))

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
          (push (rxref--offsets start (point)) (if string strings comments)))))
    (list :comments (flatten-tree comments) :strings (flatten-tree strings))))

(provide 'rxref-imenu)
;;; rxref-imenu.el ends here
