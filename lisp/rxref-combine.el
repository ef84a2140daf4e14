;;; rxref-combine.el --- Answers from rxref and the buffer's own backend  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What the methods in rxref-backends.el do where another backend is
;; the buffer's own.  `rxref-combine-backends' chooses how.

;;; Code:

(require 'rxref-backends)

(defvar-local rxref--own-table nil
  "The identifiers of the buffer's own backend, as it last offered them.")

(defun rxref--combine (method backend identifier own)
  "Answer the xref METHOD for IDENTIFIER, where the function OWN asks BACKEND."
  (let* ((apropos (eq method 'xref-backend-apropos))
         (rxref--combining 'own)
         (at-point (and (not apropos)
                        (equal identifier (xref-backend-identifier-at-point backend))))
         (ours (lambda ()
                 (when-let* (((not (eq rxref--combining 'answered)))
                             (name (if at-point
                                       (xref-backend-identifier-at-point 'rxref)
                                     (substring-no-properties identifier)))
                             ((not (equal name ""))))
                   (funcall method 'rxref name)))))
    ;; Given a name that it does not know, Eglot answers for the symbol at point.
    (or (and rxref--own-table (not apropos) (not at-point)
             (not (ignore-errors (test-completion identifier rxref--own-table)))
             (funcall ours))
        (let* ((failure nil)
               (items (condition-case error
                          (save-excursion (funcall own))
                        (error (ignore (setq failure error))))))
          (cond ((not items)
                 (or (funcall ours) (and failure (signal (car failure) (cdr failure)))))
                ((eq rxref-combine-backends 'union)
                 (append items (rxref--without items (funcall ours) method)))
                (t items))))))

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
  (let ((summary (xref-item-summary item)))
    (when-let* ((start (text-property-any 0 (length summary) 'face 'xref-match summary)))
      (substring-no-properties summary start (next-property-change start summary)))))

;;;; Identifiers

(defun rxref--merged-table (own)
  "Return a completion table of rxref's names and those from calling OWN."
  (let* ((rxref--combining 'own)
         (theirs (setq rxref--own-table (ignore-errors (funcall own))))
         (ours (xref-backend-identifier-completion-table 'rxref))
         (both (completion-table-merge theirs ours)))
    (lambda (string predicate action)
      (pcase action
        ('t (delete-dups (all-completions string both predicate)))
        ((or 'nil 'lambda) (complete-with-action action both string predicate))
        ;; Eglot's table has a style of its own, which asks in this way.
        (`(,(or 'external-completion--allc 'eglot--lsp-allc) . ,_)
         `(,(car action)
           ,@(delete-dups (append (cdr (complete-with-action action theirs string predicate))
                                  (all-completions string ours predicate)))))
        (_ (complete-with-action action theirs string predicate))))))

(provide 'rxref-combine)
;;; rxref-combine.el ends here
