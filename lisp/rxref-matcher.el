;;; rxref-matcher.el --- Emacs's own regexps, for the module  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where a regexp has no exact translation, the module finds the lines or
;; names that may match, and Emacs decides here.

;;; Code:

(require 'cl-lib)
(require 'rxref-syntax)

(defun rxref--regexp-p (text)
  "Return non-nil if TEXT is a valid regexp, as one that is being typed may not be."
  (ignore-error invalid-regexp (string-match-p text "") t))

(defun rxref--match-lines (regexp fold mode text skip count)
  "Return the byte offsets of the edges of REGEXP's matches in TEXT.
COUNT lines are searched; with SKIP, from the second.  FOLD ignores case,
and MODE names the syntax.  An empty match counts only in a line that has
no other.  If a line is too long for the matcher, return (1 0)."
  (with-temp-buffer
    (pcase-let ((`(,language . ,table) (rxref--syntax mode)))
      (set-syntax-table (make-syntax-table table))
      ;; Ruby mode makes the end of `empty?' part of the name by a text property.
      (when (equal language "ruby")
        (modify-syntax-entry ?? "_")
        (modify-syntax-entry ?! "_")))
    (insert text)
    (goto-char (if skip 2 1))
    (condition-case error
        (let ((case-fold-search fold)
              (search-spaces-regexp nil))
          (mapcar (lambda (position) (1- (position-bytes position)))
                  (rxref--edges-in-lines regexp count)))
      (error (if (string-match-p "[Ss]tack overflow" (error-message-string error))
                 (list 1 0)
               (signal (car error) (cdr error)))))))

(defun rxref--edges-in-lines (regexp count)
  "Return the bounds of REGEXP's matches in COUNT lines from point."
  (let ((edges nil))
    (dotimes (_ count)
      (let ((end (line-end-position)) (before edges) (empty nil))
        (while (and (re-search-forward regexp end t)
                    (if (< (match-beginning 0) (point))
                        (setq edges (cl-list* (point) (match-beginning 0) edges))
                      (setq empty (or empty (point)))
                      (and (< (point) end) (goto-char (1+ (point)))))))
        (when (and empty (eq edges before))
          (setq edges (cl-list* empty empty edges)))
        (goto-char (1+ end))))
    (nreverse edges)))

(defun rxref--matching-names (regexp fold names)
  "Return those of NAMES that REGEXP matches, ignoring case if FOLD is non-nil."
  (let ((case-fold-search fold))
    (cl-remove-if-not (lambda (name) (string-match-p regexp name)) names)))

(provide 'rxref-matcher)
;;; rxref-matcher.el ends here
