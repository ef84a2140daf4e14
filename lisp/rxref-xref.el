;;; rxref-xref.el --- The xref backend of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The methods of the xref backend `rxref'.

;;; Code:

(require 'xref)
(require 'rxref-search)

(declare-function rxref--find-references "ext:rxref-native")
(declare-function rxref--name-bounds "ext:rxref-native")

(autoload 'rxref--apropos "rxref-definitions")
(autoload 'rxref--definitions "rxref-definitions")
(autoload 'rxref--narrowed-references "rxref-definitions")
(autoload 'rxref--identifier-table "rxref-identifiers")
(autoload 'rxref-completion-at-point "rxref-identifiers"
  "Complete the symbol at point with the names that the project defines.")
(autoload 'rxref-find-callers "rxref-definitions"
  "Show the places where IDENTIFIER is called.\n\n(fn IDENTIFIER)" t)
(autoload 'rxref-find-implementations "rxref-definitions"
  "Show what extends or implements the type or method at point." t)
(autoload 'rxref-find-uses "rxref-definitions" "Show the uses of the symbol at point." t)
(autoload 'rxref-references "rxref-definitions"
  "Return the xref items for IDENTIFIER.\n\n(fn IDENTIFIER &key DIRS PREDICATE KINDS)")

(defcustom rxref-references-in-comments-and-strings t
  "Non-nil means that \\[xref-find-references] also finds comments and strings.
Leaving them out takes longer, since each file with a match is parsed."
  :type 'boolean
  :group 'rxref)

(defcustom rxref-narrow-references nil
  "Non-nil means that \\[xref-find-references] leaves out the namesakes of a symbol.
For the name at point it then does as `rxref-find-uses', and
`rxref-find-callers' narrows in the same way."
  :type 'boolean
  :group 'rxref)

(defvar rxref--outside nil
  "Where the name last asked for comes from, if that is outside the project.")

(defvar rxref--definitions-in-libraries t
  "Nil means that a name which the project lacks is not sought in its libraries.")

(defun rxref--backend ()
  "Return `rxref' if it can answer for the current buffer."
  (and (rproject--usable-p default-directory) 'rxref))

(defun rxref--symbol-at-point ()
  "Return the symbol at point, with the edges that a search gives it."
  (when-let* ((bounds (rxref--symbol-bounds)))
    (buffer-substring-no-properties (car bounds) (cdr bounds))))

(defun rxref--symbol-bounds ()
  "Return the start and end of the symbol at point, as a cons."
  (pcase (or (not (rxref--module-p))
             (cl-flet ((text (end) (rxref--encode-text (buffer-substring-no-properties (point) end))))
               (rxref--name-bounds
                (when-let* ((file (buffer-file-name (buffer-base-buffer)))) (rxref--encode-name file))
                (symbol-name major-mode)
                (text (max (line-beginning-position) (- (point) 2000)))
                (text (min (line-end-position) (+ (point) 2000))))))
    (`(,before . ,after) (cons (- (point) before) (+ (point) after)))
    ('t (with-syntax-table (cdr (rxref--syntax (rxref--mode-name)))
          (let ((parse-sexp-lookup-properties nil))
            (bounds-of-thing-at-point 'symbol))))))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql rxref)))
  "Return the symbol at point, with its position as a text property."
  (when-let* ((bounds (rxref--symbol-bounds)))
    (propertize (buffer-substring-no-properties (car bounds) (cdr bounds))
                'rxref--start (car bounds))))

(cl-defmethod xref-backend-references ((_backend (eql rxref)) identifier)
  "Return the places where IDENTIFIER is a whole symbol."
  (rxref--require-module)
  (if (and rxref-references-in-comments-and-strings (not rxref-narrow-references))
      (rxref--with-one-collection
        (rxref--freshly
          (rxref--gather (rxref--roots) #'rxref--find-references (rxref--encode-text identifier))))
    (rxref--narrowed-references identifier rxref-narrow-references)))

(cl-defmethod xref-backend-definitions ((_backend (eql rxref)) identifier)
  "Return the definitions of IDENTIFIER, best first."
  (rxref--definitions identifier))

(cl-defmethod xref-backend-apropos ((_backend (eql rxref)) pattern)
  "Return the definitions whose names match PATTERN."
  (rxref--apropos pattern))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql rxref)))
  "Return a table of the project's names.  No file is read yet."
  (rxref--identifier-table))

(provide 'rxref-xref)
;;; rxref-xref.el ends here
