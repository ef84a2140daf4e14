;;; rxref-helm.el --- Live search and identifiers in Helm  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Helm lists a table with no regard to the input, and filters that list.
;; So a live search has a source that does no matching.  And since rxref's
;; table of identifiers gives only the shortest that match, Helm is made
;; to ask it at each key, and the table is told the input.

;;; Code:

(require 'cl-lib)
(require 'rxref-identifiers)
(require 'rxref-live-prompt)
(require 'rxref-live-session)
(require 'rxref-matcher)

(declare-function helm "ext:helm-core")
(declare-function helm-completing-read-sync-default-handler "ext:helm-mode")
(declare-function helm-make-source "ext:helm-source")
(declare-function helm-mm-split-pattern "ext:helm-multi-match")
(declare-function helm-update "ext:helm-core")

(defvar helm-completion-style)
(defvar helm-map)
(defvar helm-pattern)

(defun rxref-helm--read-live (session prompt initial history name)
  "Read a candidate of SESSION with PROMPT, INITIAL and HISTORY, or return nil.
NAME is future history."
  (setf (rxref-live--on-news session)
        (lambda ()
          (when (and (minibufferp) (eq rxref-live--current session))
            (helm-update))))
  (helm :sources (helm-make-source "rxref" 'helm-source-sync
                   :candidates (lambda ()
                                 (prog1 (rxref-live--update session helm-pattern)
                                   (rxref-live--show-state session)))
                   :match-dynamic t :volatile t :nohighlight t :multimatch nil :nomark t
                   :candidate-number-limit (1+ rxref-live-limit)
                   :keymap (make-composed-keymap rxref-live-map helm-map)
                   :persistent-action (lambda (string) (rxref-helm--preview session string))
                   :action #'identity)
        :prompt prompt :input initial :history history :buffer "*helm rxref*" :resume 'noresume
        :truncate-lines t :default (car (rxref-live--future session name))))

(defun rxref-helm--preview (session string)
  "Show the place of the candidate of SESSION with the text STRING."
  (xref-pop-to-location
   (xref-make string (rxref-live--location (rxref-live--candidate session string)))))

(defun rxref-helm--read-identifier (original prompt table &rest arguments)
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
                 (let ((completion-regexp-list (rxref-helm--regexps helm-pattern fuzzy))
                       (completion-ignore-case t))
                   (funcall table string predicate action))))
             arguments))))

(defun rxref-helm--regexps (pattern fuzzy)
  "Return regexps for all the names that Helm would show for PATTERN.
FUZZY is non-nil if a single word is matched letter by letter."
  (let ((words (cl-remove-if (apply-partially #'string-prefix-p "!")
                             (helm-mm-split-pattern pattern))))
    (if (and fuzzy (equal words (list pattern)))
        (list (mapconcat (lambda (char) (regexp-quote (string char)))
                         (string-remove-prefix "^" pattern) ".*"))
      (seq-filter #'rxref--regexp-p words))))

(provide 'rxref-helm)
;;; rxref-helm.el ends here
