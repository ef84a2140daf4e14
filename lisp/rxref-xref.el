;;; rxref-xref.el --- The xref backend of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The methods of the xref backend `rxref'.

;;; Code:

(require 'xref)
(require 'rxref-search)

(declare-function rxref--find-references "ext:rxref-native")

(autoload 'rxref--apropos "rxref-definitions")
(autoload 'rxref--definitions "rxref-definitions")
(autoload 'rxref--identifier-table "rxref-identifiers")
(autoload 'rxref-completion-at-point "rxref-identifiers"
  "Complete the symbol at point with the names that the project defines.")
(autoload 'rxref-find-callers "rxref-definitions"
  "Show the places where IDENTIFIER is called.\n\n(fn IDENTIFIER)" t)
(autoload 'rxref-references "rxref-definitions"
  "Return the xref items for IDENTIFIER.\n\n(fn IDENTIFIER &key DIRS PREDICATE KINDS)")

(defcustom rxref-references-in-comments-and-strings t
  "Non-nil means that \\[xref-find-references] also finds comments and strings.
Leaving them out takes longer, since each file with a match is parsed."
  :type 'boolean
  :group 'rxref)

(defun rxref--backend ()
  "Return `rxref' if it can answer for the current buffer."
  (and (rproject--usable-p default-directory) 'rxref))

(defun rxref--symbol-at-point ()
  "Return the symbol at point, with the edges that a search gives it."
  (when-let* ((bounds (rxref--symbol-bounds)))
    (buffer-substring-no-properties (car bounds) (cdr bounds))))

(defun rxref--symbol-bounds ()
  "Return the start and end of the symbol at point, as a cons."
  (with-syntax-table (cdr (rxref--syntax (rxref--mode-name)))
    (pcase (let ((parse-sexp-lookup-properties nil)) (bounds-of-thing-at-point 'symbol))
      (`(,start . ,end)
       (pcase (rxref--language)
         ("ruby" (rxref--ruby-bounds start end))
         ("sh" (rxref--shell-bounds start end))
         ((guard (and (eq (char-before start) ?,) (eq (char-after start) ?@) (< (1+ start) end)))
          (cons (1+ start) end))
         (_ (cons start end)))))))

(defun rxref--shell-bounds (start end)
  "Return the bounds of the shell's name at point, between START and END."
  (save-excursion
    (if (not (or (and (eq (char-before end) ?+) (eq (char-after end) ?=))
                 (save-excursion
                   (goto-char start)
                   (looking-back "\\$\\(?:{#?\\)?\\|(([^)]*"
                                 (max (line-beginning-position) (- start 200))))))
        (cons start end)
      (skip-chars-backward "[:alnum:]_" start)
      (and (re-search-forward "[[:alnum:]_]+" end t) (cons (match-beginning 0) (point))))))

(defun rxref--ruby-bounds (start end)
  "Return the bounds of the Ruby name at point, between START and END."
  (save-excursion
    (skip-chars-forward "?!" (if (= (point) start) end (point)))
    (when (memq (char-before) '(?? ?!))
      (or (looking-at-p "[[:alnum:]_]") (backward-char)))
    (skip-chars-backward "[:alnum:]_" start)
    (and (looking-at (if (memq (char-before) '(?@ ?$))
                         "\\([[:alnum:]_]+\\)"
                       "\\([[:alnum:]_]+[?!]\\)\\(?:[^=]\\|=[=>]\\|\\'\\)\\|\\(?1:[[:alnum:]_]+\\)"))
         (cons (match-beginning 1) (match-end 1)))))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql rxref)))
  "Return the symbol at point, with its position as a text property."
  (when-let* ((bounds (rxref--symbol-bounds)))
    (propertize (buffer-substring-no-properties (car bounds) (cdr bounds))
                'rxref--start (car bounds))))

(cl-defmethod xref-backend-references ((_backend (eql rxref)) identifier)
  "Return the places where IDENTIFIER is a whole symbol."
  (rxref--require-module)
  (if rxref-references-in-comments-and-strings
      (rxref--with-one-collection
        (rxref--find-references (rxref--scope (rxref--roots)) (rxref--encode-text identifier)))
    (rxref-references identifier :kinds '(definition call code))))

(cl-defmethod xref-backend-definitions ((_backend (eql rxref)) identifier)
  "Return the definitions of IDENTIFIER, best first."
  (rxref--with-one-collection (rxref--definitions identifier)))

(cl-defmethod xref-backend-apropos ((_backend (eql rxref)) pattern)
  "Return the definitions whose names match PATTERN."
  (rxref--with-one-collection (rxref--apropos pattern)))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql rxref)))
  "Return a table of the project's names.  No file is read yet."
  (rxref--identifier-table))

(provide 'rxref-xref)
;;; rxref-xref.el ends here
