;;; rxref-combine.el --- Answers from rxref and the buffer's own backend  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What the methods in rxref-backends.el do where another backend is
;; the buffer's own.  `rxref-combine-backends' chooses how.

;;; Code:

(require 'thunk)
(require 'rxref-definitions)
(require 'rxref-identifiers)
(require 'rxref-module)
(require 'rxref-results)
(require 'rxref-search)
(require 'rxref-xref)

(defvar rxref--elisp-patience 0.14
  "The seconds that rxref may spend on a name that Emacs Lisp's backend lacks.")

(defvar rxref--mute nil
  "Non-nil if the present xref command has waited for a backend in vain.")

(defvar-local rxref--their-identifier nil
  "The identifier that the buffer's own backend last gave, as (PLACE . NAME).")

(defvar-local rxref--their-table nil
  "The identifiers of the buffer's own backend, as it last offered them.")

(defun rxref--combine (method backend identifier own)
  "Answer the xref METHOD for IDENTIFIER.  OWN asks BACKEND for an identifier."
  (let* ((apropos (eq method 'xref-backend-apropos))
         (rxref--combining 'own)
         (at-point (and (not apropos) (rxref--as-given backend identifier)))
         (rxref--mute (prog1 rxref--mute (setq rxref--mute nil)))
         (ask (lambda ()
                (save-excursion
                  (funcall own (if (eq at-point t)
                                   (or (xref-backend-identifier-at-point backend) identifier)
                                 (or at-point identifier))))))
         (failure nil))
    (thunk-let ((ours (rxref--answer-for backend method
                                         (if at-point
                                             (rxref--symbol-at-point)
                                           (substring-no-properties identifier)))))
      ;; Given a name that it does not know, Eglot answers for the symbol at point.
      (if (and rxref--their-table (not apropos) (not at-point)
               (not (ignore-errors (test-completion identifier rxref--their-table)))
               ours)
          (rxref--in-place-of backend ours "does not list %s" (substring-no-properties identifier))
        (let* ((ours-if-any (lambda () (ignore-error user-error ours)))
               (items (condition-case error (rxref--patiently ask ours-if-any)
                        (error (ignore (setq failure error))))))
          (cond (failure (or (rxref--in-place-of backend (funcall ours-if-any)
                                                 "failed: %s" (error-message-string failure))
                             (signal (car failure) (cdr failure))))
                ((not items) (rxref--in-place-of backend ours "found nothing"))
                ((and rxref--mute (eq items ours))
                 (rxref--in-place-of backend ours "had not within %s s" rxref-backend-timeout))
                ((eq rxref-combine-backends 'union) (append items (rxref--without items ours method)))
                (t items)))))))

(defun rxref--in-place-of (backend items format &rest arguments)
  "Return ITEMS, and say why they are not from BACKEND, by FORMAT and ARGUMENTS."
  (when items
    ;; rxref may just have said how sure it is.
    (let ((doubt (and (string-prefix-p "rxref: " (or (current-message) "")) (current-message))))
      (rxref--announce "rxref answered, since %s %s%s" (if (symbolp backend) backend "the backend")
                       (apply #'format format arguments)
                       (if doubt (concat ";" (string-remove-prefix "rxref:" doubt)) ""))))
  items)

(defun rxref--answer-for (backend method name)
  "Return rxref's answer to METHOD for NAME, unless BACKEND has given it."
  (cond ((or (eq rxref--combining 'answered) (member name '(nil ""))) nil)
        ((and (eq backend 'elisp) (eq method 'xref-backend-definitions)
              (eq rxref-combine-backends 'fallback))
         (rxref--quick-definitions name))
        (t (funcall method 'rxref name))))

(defun rxref--identifier-key (backend)
  "Return a value that stands for the identifier at point of BACKEND."
  (list backend (point) (buffer-chars-modified-tick)))

(defun rxref--ask-for-identifier (backend own)
  "Return the identifier at point, where the function OWN asks BACKEND."
  ;; Each of xref's commands starts here.
  (setq rxref--mute nil)
  (let ((name (rxref--patiently own #'rxref--symbol-at-point)))
    (setq rxref--their-identifier (cons (rxref--identifier-key backend) name))
    name))

(defun rxref--as-given (backend identifier)
  "Return the identifier at point as BACKEND gave it, if IDENTIFIER has its text.
A prompt drops the text properties by which a backend may know its own.
Return t if rxref gave it, since BACKEND did not in time."
  ;; Eglot would ask its server again.
  (let ((given (if (equal (car rxref--their-identifier) (rxref--identifier-key backend))
                   (cdr rxref--their-identifier)
                 (xref-backend-identifier-at-point backend))))
    (and (equal identifier given)
         (if (and (stringp given) (get-text-property 0 'rxref--start given)) t given))))

;;;; Waiting

(defun rxref--patiently (own stand-in)
  "Return the value of the function OWN, unless that takes too long.
After `rxref-backend-timeout', or at once if the command has waited so
already, call STAND-IN.  If its value is non-nil, return that instead."
  (cond
   ((not rxref-backend-timeout) (funcall own))
   (rxref--mute (or (funcall stand-in) (funcall own)))
   (t
    (let* ((tag (make-symbol "mute"))
           (depth (recursion-depth))
           (buffer (current-buffer))
           (position (point))
           (step-in (lambda ()
                      ;; Deeper down, it is the user who is being waited for.
                      (when-let* (((and (= (recursion-depth) depth) (buffer-live-p buffer)))
                                  (value (with-current-buffer buffer
                                           (save-excursion
                                             (goto-char position)
                                             (with-local-quit (funcall stand-in))))))
                        (setq rxref--mute t)
                        (throw tag value))))
           (timer (run-at-time rxref-backend-timeout nil step-in)))
      (unwind-protect (catch tag (funcall own))
        (cancel-timer timer))))))

(defun rxref--quick-definitions (name)
  "Return the definitions of NAME that `rxref--elisp-patience' is enough to find.
Emacs says at once that it does not know a name, and the roots of a Lisp
buffer are all of `load-path'.  So the project comes first, and if time
runs out, the reading goes on in the background."
  (let* ((deadline (+ (float-time) rxref--elisp-patience))
         ;; Those are crates, gems and their like.
         (rxref--definitions-in-libraries nil)
         (items (catch 'rxref--late
                  (let ((rxref--waiting-hook
                         (lambda () (when (> (float-time) deadline) (throw 'rxref--late 'late)))))
                    (or (let ((project-vc-external-roots-function #'ignore))
                          (xref-backend-definitions 'rxref name))
                        (xref-backend-definitions 'rxref name))))))
    (if (listp items)
        items
      (let ((buffer (current-buffer)))
        (run-at-time 0 nil (lambda ()
                             (when (and (buffer-live-p buffer) (bound-and-true-p rxref-mode))
                               (with-current-buffer buffer
                                 (rxref--collect-in-background (rxref--roots)))))))
      (message "rxref is still reading the Lisp files; try %s again in a moment" name)
      nil)))

;;;; Duplicates

(defun rxref--without (items more method)
  "Return those of the xref items MORE that ITEMS lack.  Both answer METHOD."
  (let ((files (make-hash-table :test #'equal))
        (by-file (make-hash-table :test #'equal))
        (by-place (make-hash-table :test #'equal))
        (doubles (make-hash-table :test #'eq)))
    (cl-flet* ((file (item)
                 (let ((group (xref-location-group (xref-item-location item))))
                   (or (gethash group files) (puthash group (rxref--source-file group) files))))
               (line (item) (xref-location-line (xref-item-location item))))
      (dolist (item more)
        (push item (gethash (file item) by-file))
        (push item (gethash (cons (file item) (line item)) by-place)))
      (dolist (item items)
        (dolist (double (if (line item)
                            (rxref--same-in-line
                             item (gethash (cons (file item) (line item)) by-place) method)
                          (rxref--same-in-file item (gethash (file item) by-file) method)))
          (puthash double t doubles))))
    (cl-remove-if (lambda (item) (gethash item doubles)) more)))

(defun rxref--source-file (group)
  "Return one name for all the ways in which an xref GROUP may spell a file."
  (if (or (not (stringp group)) (file-remote-p group))
      group
    (replace-regexp-in-string "\\(?:\\(\\.el\\)c\\)?\\(?:\\.gz\\)?\\'" "\\1" (file-truename group) t)))

(defun rxref--same-in-line (item others method)
  "Return those of OTHERS, on ITEM's line, that are the same answer to METHOD."
  (let ((location (xref-item-location item)))
    (if (and (eq method 'xref-backend-references) (xref-file-location-p location) (cdr others))
        (cl-remove (xref-file-location-column location) others
                   :test-not #'eql
                   :key (lambda (other) (xref-file-location-column (xref-item-location other))))
      others)))

(defun rxref--same-in-file (item others method)
  "Return those of OTHERS that are the same answer to METHOD as ITEM.
ITEM has a file, and no line."
  (when (eq method 'xref-backend-apropos)
    (let ((words (split-string (xref-item-summary item) "[ ()]")))
      (setq others (cl-remove-if-not (lambda (other) (member (rxref--matched-text other) words))
                                     others))))
  ;; Finding its line opens the file.
  (if-let* (((cdr others))
            (marker (ignore-errors (xref-location-marker (xref-item-location item))))
            (line (with-current-buffer (marker-buffer marker) (line-number-at-pos marker t))))
      (cl-remove line others
                 :test-not #'eql :key (lambda (other) (xref-location-line (xref-item-location other))))
    others))

(defun rxref--matched-text (item)
  "Return the text that the xref ITEM matched, if its summary has that."
  (when-let* (((rxref--item-p item))
              (summary (xref-item-summary item))
              (start (rxref--item-offset item)))
    (substring-no-properties summary (min start (length summary))
                             (min (+ start (xref-match-length item)) (length summary)))))

;;;; Identifiers

(defun rxref--merged-table (own)
  "Return a completion table of rxref's names and those from calling OWN."
  (let* ((rxref--combining 'own)
         (ours (xref-backend-identifier-completion-table 'rxref))
         (theirs (setq rxref--their-table (rxref--patient-table (ignore-errors (funcall own)) ours)))
         (both (completion-table-merge theirs ours)))
    (if (not theirs)
        ours
      (rxref--note-table
       (lambda (string predicate action)
         (pcase action
           ('t (delete-dups (all-completions string both predicate)))
           ((or 'nil 'lambda) (complete-with-action action both string predicate))
           ;; Eglot's table has a style of its own, which asks in this way.
           (`(,(or 'external-completion--allc 'eglot--lsp-allc) . ,_)
            `(,(car action)
              ,@(delete-dups (append (cdr (complete-with-action action theirs string predicate))
                                     (all-completions string ours predicate)))))
           (_ (complete-with-action action theirs string predicate))))))))

(defun rxref--patient-table (table ours)
  "Return TABLE, but empty where it takes too long and the table OURS has names."
  (if (not (functionp table))
      table
    (lambda (string predicate action)
      (if (or (eq action 'metadata) (eq (car-safe action) 'boundaries))
          (funcall table string predicate action)
        (car (rxref--patiently (lambda () (list (funcall table string predicate action)))
                               (lambda () (and (try-completion string ours) '(nil)))))))))

(provide 'rxref-combine)
;;; rxref-combine.el ends here
