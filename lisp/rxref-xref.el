;;; rxref-xref.el --- The xref backend of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The methods of the xref backend `rxref'.

;;; Code:

(require 'xref)
(require 'rxref-host)
(require 'rxref-search)

(autoload 'rxref--apropos "rxref-definitions")
(autoload 'rxref--definitions "rxref-definitions")
(autoload 'rxref--narrowed-references "rxref-definitions")
(autoload 'rxref--identifier-table "rxref-identifiers")

(defcustom rxref-combine-backends 'fallback
  "What rxref adds to the answers of a buffer's own xref backend, such as Eglot.
With `fallback', it answers when that finds nothing or fails.  With
`union', it always adds what that lacks.  With nil, it adds nothing."
  :type '(choice (const fallback) (const union) (const :tag "Neither" nil))
  :group 'rxref)

(defcustom rxref-backend-timeout 2
  "The seconds after which rxref answers for a backend that has not, or nil.
If rxref finds nothing then, the wait goes on.  This has no effect
if `rxref-combine-backends' is nil."
  :type '(choice (number :tag "Seconds") (const :tag "Never" nil))
  :group 'rxref)

(defvar rxref--combining nil
  "Non-nil while answers are combined.
It is `answered' once one of them is rxref's, and `passed' while the
backend that rxref displaced has its turn.")

(defun rxref--backend ()
  "Return `rxref' if it can answer for the current buffer."
  (and (rproject--usable-p default-directory) 'rxref))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql rxref)))
  "Return the symbol at point, with its position as a text property."
  (rxref--symbol-at-point))

(cl-defmethod xref-backend-references ((_backend (eql rxref)) identifier)
  "Return the places where IDENTIFIER is a whole symbol."
  (rxref--narrowed-references identifier rxref-narrow-references))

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
