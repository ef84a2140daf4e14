;;; rxref-advice.el --- The advice that rxref's modes add  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where Emacs offers no hook or generic function, a mode adds advice.
;; That of `rxref-mode' is listed here, but for Eglot's, which stands
;; with the rest of what depends on Eglot's private names.

;;; Code:

(require 'cl-lib)
(require 'subr-x)

(defconst rxref--advice
  '((project-find-regexp :around rxref--project-find-regexp "rxref-regexp" (1 . 1))
    (project-or-external-find-regexp :around rxref--project-or-external-find-regexp
                                     "rxref-regexp" (1 . 1))
    (project-search :around rxref--project-search "rxref-regexp" (1 . 1))
    (project-query-replace-regexp :around rxref--project-query-replace-regexp
                                  "rxref-regexp" (2 . 2))
    (dired-do-find-regexp :around rxref--dired-find-regexp "rxref-regexp" (1 . 1))
    (xref--buf-pairs-iterator :around rxref--replace-editable "rxref-replace" (1 . 1))
    (xref--outdated-p :around rxref--outdated-p "rxref-replace" (1 . 1))
    (xref--query-replace-1 :around rxref--replace-to-the-end "rxref-replace" (3 . 3))
    (xref--show-xref-buffer :around rxref--collect-once "rxref-buffer")
    (xref--alistify :around rxref--group-items "rxref-buffer" (2 . 2))
    (xref--insert-xrefs :around rxref--insert-groups "rxref-buffer" (1 . 1))
    (ivy-read :filter-args rxref-ivy-identifiers--read "rxref-ivy-identifiers")
    (helm-completing-read-default-handler :around rxref-helm-identifiers--read
                                          "rxref-helm-identifiers"))
  "The advice of `rxref-mode', as `rxref--set-advice' takes it.")

(defvar rxref--wanted-advice nil
  "The advice that is to be in place wherever it fits.")

(defun rxref--set-advice (advice on)
  "Add ADVICE if ON is non-nil, and else remove it.
It is a list of (SYMBOL HOW FUNCTION LIBRARY . ARITIES).  FUNCTION advises
SYMBOL, and is loaded from LIBRARY when first called.  It stands aside
while SYMBOL is undefined, or has a `func-arity' that is none of ARITIES."
  (dolist (entry advice)
    (setq rxref--wanted-advice (delete entry rxref--wanted-advice))
    (pcase-let ((`(,symbol ,_ ,function ,library) entry))
      (if (not on)
          (advice-remove symbol function)
        (autoload function library)
        (push entry rxref--wanted-advice))))
  ;; Any load may bring a target, or another version of one.
  (if rxref--wanted-advice
      (add-hook 'after-load-functions #'rxref--review-advice)
    (remove-hook 'after-load-functions #'rxref--review-advice))
  (rxref--review-advice))

(defun rxref--advice-fits-p (symbol arities)
  "Return non-nil if SYMBOL is a function with one of ARITIES, as far as is known."
  (when-let* ((definition (advice--cd*r (symbol-function symbol))))
    (or (not arities) (autoloadp definition) (member (func-arity definition) arities))))

(defun rxref--advice-aside ()
  "Return the targets of the wanted advice that does not fit their loaded package."
  (cl-loop for (symbol _ function) in rxref--wanted-advice
           for package = (intern (car (split-string (symbol-name symbol) "-")))
           when (and (not (advice-member-p function symbol))
                     (featurep (if (eq package 'helm) 'helm-mode package)))
           collect symbol))

(defun rxref--review-advice (&optional _file)
  "Put the wanted advice on the targets that it fits, and take it off the rest."
  (pcase-dolist (`(,symbol ,how ,function ,_ . ,arities) rxref--wanted-advice)
    (let ((present (advice-member-p function symbol)))
      (if (rxref--advice-fits-p symbol arities)
          (unless present (advice-add symbol how function))
        (when present (advice-remove symbol function))))))

(provide 'rxref-advice)
;;; rxref-advice.el ends here
