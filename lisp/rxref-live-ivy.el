;;; rxref-live-ivy.el --- Live search in Ivy  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Ivy asks a completion table only once, so it gets a dynamic collection.

;;; Code:

(require 'rxref-live-prompt)

(declare-function ivy-read "ext:ivy")
(declare-function ivy-update-candidates "ext:ivy")

(defvar ivy-highlight-functions-alist)
(defvar ivy-re-builders-alist)

(defun rxref-live-ivy--read (session prompt initial history name)
  "Read an offer of SESSION, or a query, with PROMPT, INITIAL and HISTORY.
NAME is future history."
  (setf (rxref-live--on-news session)
        (lambda ()
          (when (and (minibufferp) (eq rxref-live--current session))
            (ivy-update-candidates (copy-sequence (rxref-live--offers session))))))
  ;; The offers have their own highlights, and the input is no regexp of Ivy's.
  (let ((ivy-re-builders-alist '((t . regexp-quote)))
        (ivy-highlight-functions-alist '((regexp-quote . identity)))
        (show-state (lambda () (rxref-live--show-state session)))
        (map (make-composed-keymap rxref-live-map)))
    (minibuffer-with-setup-hook
        (:append (lambda ()
                   (setq-local minibuffer-default (rxref-live--future session name))
                   (add-hook 'pre-redisplay-functions (lambda (_) (funcall show-state)) nil t)))
      (ivy-read (string-replace "%" "%%" prompt)
                (lambda (input &rest _) (rxref-live--update session input))
                :dynamic-collection t :initial-input initial :history history :keymap map
                :caller 'rxref-live-grep))))

(provide 'rxref-live-ivy)
;;; rxref-live-ivy.el ends here
