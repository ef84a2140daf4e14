;;; rxref-backends.el --- Work with other xref backends  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where a buffer has a backend of its own, rxref adds to its answers.
;; Where rxref is the backend, the one that it displaced keeps a turn.
;; The methods here step in only for the backend that the current buffer
;; uses, and only while `rxref-mode' is on.

;;; Code:

(require 'rxref-host)
(require 'rxref-results)
(require 'rxref-search)
(require 'rxref-xref)

(autoload 'rxref--combine "rxref-combine")
(autoload 'rxref--ask-for-identifier "rxref-combine")
(autoload 'rxref--merged-table "rxref-combine")
(autoload 'rxref-references "rxref-definitions")

(defvar xref-references-in-directory-function)

(defun rxref--buffer-backend-p (backend)
  "Return non-nil if BACKEND is being asked as the current buffer's."
  (and (bound-and-true-p rxref-mode) (not rxref--combining) (equal backend (xref-find-backend))))

;;;; Adding to the buffer's own backend

(defun rxref--combines-p (backend)
  "Return non-nil if rxref is to add to the answers of BACKEND."
  (and rxref-combine-backends
       (not (and (symbolp backend) (string-prefix-p "rxref" (symbol-name backend))))
       (rxref--buffer-backend-p backend)
       (rproject--usable-p default-directory)
       (project-current)))

(defmacro rxref--define-combined (&rest methods)
  "Let rxref add to every backend's answers to the xref METHODS."
  `(progn
     ,@(mapcar (lambda (method)
                 `(cl-defmethod ,method :extra "rxref" :around (backend argument)
                    (cond ((rxref--combines-p backend)
                           (rxref--combine ',method backend argument
                                           (lambda (argument) (cl-call-next-method backend argument))))
                          ((and (eq backend 'rxref) (rxref--buffer-backend-p backend))
                           (rxref--answer-or-pass ',method argument
                                                  (lambda () (cl-call-next-method))))
                          (t (cl-call-next-method)))))
               methods)))

(rxref--define-combined xref-backend-references xref-backend-definitions xref-backend-apropos)

(cl-defmethod xref-backend-identifier-at-point :extra "rxref" :around (backend)
  "Do not wait long for BACKEND, which may ask a server."
  (if (rxref--combines-p backend)
      (rxref--ask-for-identifier backend (lambda () (cl-call-next-method)))
    (cl-call-next-method)))

(cl-defmethod xref-backend-identifier-completion-table :extra "rxref" :around (backend)
  "Offer the names of both rxref and the other backend, if BACKEND is one of them."
  (if (rxref--combines-p backend)
      (rxref--merged-table (lambda () (cl-call-next-method)))
    (if-let* (((and (eq backend 'rxref) (rxref--buffer-backend-p backend)))
              (other (rxref--displaced-backend))
              ((not (eq other 'etags))))
        (rxref--merged-table (lambda () (xref-backend-identifier-completion-table other)))
      (cl-call-next-method))))

;;;; Passing to the displaced backend

(defun rxref--displaced-backend ()
  "Return the backend that the current buffer would have without rxref, or nil."
  (run-hook-wrapped 'xref-backend-functions
                    (lambda (function)
                      (let ((backend (and (not (eq function #'rxref--backend)) (funcall function))))
                        ;; etags would ask for a tags table.  rxref reads one that is visited.
                        (and (or (not (eq backend 'etags)) (bound-and-true-p etags-regen-mode))
                             backend)))))

(defun rxref--answer-or-pass (method identifier ours)
  "Answer the xref METHOD for IDENTIFIER by calling OURS, or else as without rxref."
  (cl-flet ((pass (backend)
              (let ((rxref--combining 'passed))
                (funcall method backend
                         (or (and (not (eq backend 'rxref--stock))
                                  (not (eq method 'xref-backend-apropos))
                                  (equal identifier (rxref--symbol-at-point))
                                  (xref-backend-identifier-at-point backend))
                             (substring-no-properties identifier))))))
    (cond ((and (eq method 'xref-backend-references) (rxref--user-finds-references-p))
           ;; A backend with no methods has xref's own.
           (pass (or (rxref--displaced-backend) 'rxref--stock)))
          ((funcall ours))
          ;; Another backend could only find a namesake.
          ((and (eq method 'xref-backend-definitions) rxref--outside) nil)
          (t (when-let* ((backend (rxref--displaced-backend)))
               (pass backend))))))

;;;; In place of find and grep

(cl-defmethod xref-backend-references :extra "rxref" (_backend identifier)
  "Search natively for IDENTIFIER, in place of find and grep."
  (cond ((or (not (bound-and-true-p rxref-mode))
             (not (rproject--usable-p default-directory))
             (rxref--user-finds-references-p)
             (when-let* ((project (project-current)))
               (rxref--on-other-hosts-p project)))
         (cl-call-next-method))
        ((eq rxref--combining 'passed) nil)
        (t (when rxref--combining
             (setq rxref--combining 'answered))
           (xref-backend-references 'rxref identifier))))

(defun rxref--stock-references-function ()
  "Return the standard value of `xref-references-in-directory-function'."
  (eval (car (get 'xref-references-in-directory-function 'standard-value)) t))

(defun rxref--user-finds-references-p ()
  "Return non-nil if the user has chosen how to find references in a directory."
  (and (boundp 'xref-references-in-directory-function)
       (not (memq xref-references-in-directory-function
                  (list #'rxref--references-in-directory (rxref--stock-references-function))))))

(defun rxref--references-in-directory (symbol dir)
  "Return the xref items for SYMBOL under DIR."
  (if (rproject--usable-p dir)
      (rxref-references symbol :dirs (list dir))
    (funcall (rxref--stock-references-function) symbol dir)))

(defun rxref--serve-references-in-directory ()
  "Have the newest xref search directories natively while `rxref-mode' is on."
  (when (and (boundp 'xref-references-in-directory-function)
             (not (with-temp-buffer (rxref--user-finds-references-p))))
    (setq-default xref-references-in-directory-function
                  (if (bound-and-true-p rxref-mode)
                      #'rxref--references-in-directory
                    (rxref--stock-references-function)))))

(add-hook 'rxref-mode-hook #'rxref--serve-references-in-directory)

(provide 'rxref-backends)
;;; rxref-backends.el ends here
