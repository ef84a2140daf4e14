;;; rxref-ivy.el --- Live search and identifiers in Ivy  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Ivy lists a table once, and filters that list.  So a live search gets a
;; dynamic collection.  And since rxref's table of identifiers gives only
;; the shortest that match, a matcher asks it again for each input.

;;; Code:

(require 'cl-lib)
(require 'rxref-identifiers)
(require 'rxref-live-prompt)
(require 'rxref-live-session)
(require 'rxref-matcher)

(declare-function ivy-read "ext:ivy")
(declare-function ivy-update-candidates "ext:ivy")

(defvar ivy-highlight-functions-alist)
(defvar ivy-re-builders-alist)

(defun rxref-ivy--read-live (session prompt initial history name)
  "Read a candidate of SESSION, or a query, with PROMPT, INITIAL and HISTORY.
NAME is future history."
  (setf (rxref-live--on-news session)
        (lambda ()
          (when (and (minibufferp) (eq rxref-live--current session))
            (ivy-update-candidates (copy-sequence (rxref-live--candidates session))))))
  ;; The candidates have their own highlights, and the input is no regexp of Ivy's.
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
                :dynamic-collection t :initial-input initial :history history :keymap map))))

(defun rxref-ivy--read-identifier (arguments)
  "Return the ARGUMENTS of `ivy-read', with a matcher if the names are rxref's."
  (pcase arguments
    (`(,_prompt ,(and table (pred rxref--table-p)) . ,options)
     `(,@arguments :matcher ,(apply-partially #'rxref-ivy--match table
                                              (plist-get options :predicate))))
    (_ arguments)))

(defun rxref-ivy--match (table predicate filter listed)
  "Return the names in the list LISTED or in TABLE that pass PREDICATE and FILTER.
FILTER is a regexp, or a list of (REGEXP . WANTED)."
  (let* ((parts (if (stringp filter) `((,filter . t)) filter))
         (wanted (mapcar #'car (cl-remove-if-not #'cdr parts)))
         (unwanted (seq-filter #'rxref--regexp-p (mapcar #'car (cl-remove-if #'cdr parts)))))
    (when (cl-every #'rxref--regexp-p wanted)
      (cl-delete-if (lambda (name) (cl-some (lambda (regexp) (string-match-p regexp name)) unwanted))
                    (let ((completion-regexp-list wanted)
                          (completion-ignore-case case-fold-search))
                      (delete-dups (append (all-completions "" listed)
                                           (all-completions "" table predicate)
                                           nil)))))))

(provide 'rxref-ivy)
;;; rxref-ivy.el ends here
