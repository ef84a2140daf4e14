;;; rxref-xref.el --- The xref backend of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The methods of the xref backend `rxref'.

;;; Code:

(require 'xref)
(require 'rxref-search)

(declare-function rxref--find-references "ext:rxref-native")

(defvar rxref--passing nil
  "Non-nil while looking for the backend that would answer without rxref.")

(defun rxref--backend ()
  "Return `rxref' if it can answer for the current buffer."
  (and (not rxref--passing) (rproject--usable-p default-directory) 'rxref))

(defun rxref--next-backend ()
  "Return the backend that would answer without rxref."
  (let ((rxref--passing t))
    (xref-find-backend)))

(defun rxref--symbol-at-point ()
  "Return the symbol at point, with the edges that a search gives it."
  (with-syntax-table (cdr (rxref--syntax (symbol-name major-mode)))
    (let* ((parse-sexp-lookup-properties nil)
           (bounds (bounds-of-thing-at-point 'symbol)))
      (when bounds
        (let ((name (buffer-substring-no-properties (car bounds) (cdr bounds))))
          (if (equal (rxref--language) "ruby")
              (rxref--ruby-name name (car bounds))
            name))))))

(defun rxref--ruby-name (text start)
  "Return the name at point in TEXT, a run of symbol characters from START."
  (save-excursion
    (skip-chars-forward "?!" (if (= (point) start) (+ start (length text)) (point)))
    (when (memq (char-before) '(?? ?!))
      (or (looking-at-p "[[:alnum:]_]") (backward-char)))
    (skip-chars-backward "[:alnum:]_" start)
    (and (looking-at (if (memq (char-before) '(?@ ?$))
                         "\\([[:alnum:]_]+\\)"
                       "\\([[:alnum:]_]+[?!]\\)\\(?:[^=]\\|=[=>]\\|\\'\\)\\|\\(?1:[[:alnum:]_]+\\)"))
         (match-string-no-properties 1))))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql rxref)))
  "Return the symbol at point."
  (rxref--symbol-at-point))

(cl-defmethod xref-backend-references ((_backend (eql rxref)) identifier)
  "Return the places where IDENTIFIER is a whole symbol."
  (rxref--with-one-collection
    (rxref--find-references (rxref--scope (rxref--roots)) (rxref--encode-text identifier))))

(cl-defmethod xref-backend-definitions ((_backend (eql rxref)) identifier)
  "Return the definitions of IDENTIFIER that the next backend finds."
  (when-let* ((next (rxref--next-backend)))
    (xref-backend-definitions next identifier)))

(cl-defmethod xref-backend-apropos ((_backend (eql rxref)) pattern)
  "Return the definitions that the next backend finds for PATTERN."
  (when-let* ((next (rxref--next-backend)))
    (xref-backend-apropos next pattern)))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql rxref)))
  "Return the identifiers that the next backend knows."
  (when-let* ((next (rxref--next-backend)))
    (xref-backend-identifier-completion-table next)))

(provide 'rxref-xref)
;;; rxref-xref.el ends here
