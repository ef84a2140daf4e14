;;; rxref-live-helm.el --- Live search in Helm  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A source that is asked anew for each pattern, and does no matching.

;;; Code:

(require 'rxref-live-prompt)

(declare-function helm "ext:helm-core")
(declare-function helm-make-source "ext:helm-source")
(declare-function helm-update "ext:helm-core")

(defvar helm-map)
(defvar helm-pattern)

(defun rxref-live-helm--read (session prompt initial history name)
  "Read an offer of SESSION with PROMPT, INITIAL and HISTORY, or return nil.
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
                   :persistent-action (lambda (string) (rxref-live-helm--preview session string))
                   :action #'identity)
        :prompt prompt :input initial :history history :buffer "*helm rxref*" :resume 'noresume
        :truncate-lines t :default (car (rxref-live--future session name))))

(defun rxref-live-helm--preview (session string)
  "Show the place of the offer of SESSION with the text STRING."
  (xref-pop-to-location (xref-make string (rxref-live--location (rxref-live--offer session string)))))

(provide 'rxref-live-helm)
;;; rxref-live-helm.el ends here
