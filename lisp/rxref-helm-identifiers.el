;;; rxref-helm-identifiers.el --- Every identifier at Helm's prompt  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Helm lists a table with no regard to the input and filters that list,
;; but rxref's table gives only the shortest of the names that match.  So
;; Helm is made to ask at each key, and the table is told the input.

;;; Code:

(require 'rxref-identifiers)

(declare-function helm-completing-read-sync-default-handler "ext:helm-mode")
(declare-function helm-mm-split-pattern "ext:helm-multi-match")
(defvar helm-completion-style)
(defvar helm-pattern)

(defun rxref-helm-identifiers--read (original prompt table &rest arguments)
  "Read as ORIGINAL does with PROMPT, TABLE and ARGUMENTS, but from all of TABLE."
  (if (not (rxref--table-p table))
      (apply original prompt table arguments)
    (let ((fuzzy (eq helm-completion-style 'helm-fuzzy)))
      (apply (if (eq helm-completion-style 'emacs)
                 original
               #'helm-completing-read-sync-default-handler)
             prompt
             (lambda (string predicate action)
               ;; One of Emacs's own styles says itself what it is looking for.
               (if (or (not (eq action t)) (not (equal string "")) completion-regexp-list)
                   (funcall table string predicate action)
                 (let ((completion-regexp-list (rxref-helm-identifiers--regexps helm-pattern fuzzy))
                       (completion-ignore-case t))
                   (funcall table string predicate action))))
             arguments))))

(defun rxref-helm-identifiers--regexps (pattern fuzzy)
  "Return regexps for all the names that Helm would show for PATTERN.
FUZZY is non-nil if a single word is matched letter by letter."
  (let ((words (cl-remove-if (apply-partially #'string-prefix-p "!")
                             (helm-mm-split-pattern pattern))))
    (if (and fuzzy (equal words (list pattern)))
        (list (mapconcat (lambda (char) (regexp-quote (string char)))
                         (string-remove-prefix "^" pattern) ".*"))
      (seq-filter #'rxref--regexp-p words))))

(provide 'rxref-helm-identifiers)
;;; rxref-helm-identifiers.el ends here
