;;; rxref-advice.el --- The advice that rxref's modes add  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where Emacs offers no hook or generic function, a mode adds advice.
;; It stands aside for a version of its target that it does not fit.

;;; Code:

(require 'cl-lib)
(require 'subr-x)

(defvar rxref--wanted-advice nil
  "The advice that is to be in place wherever it fits.")

(defun rxref--set-advice (advice on)
  "Add ADVICE if ON is non-nil, and else remove it.
It is a list of (SYMBOL HOW FUNCTION LIBRARY . ARITIES).  FUNCTION advises
SYMBOL, and is loaded from any LIBRARY when first called.  It stands aside
while SYMBOL is undefined, or has a `func-arity' that is none of ARITIES."
  (dolist (entry advice)
    (setq rxref--wanted-advice (delete entry rxref--wanted-advice))
    (pcase-let ((`(,symbol ,_ ,function ,library) entry))
      (if (not on)
          (advice-remove symbol function)
        (when library (autoload function library))
        (push entry rxref--wanted-advice))))
  ;; Any load may bring a target, or another version of one.
  (if rxref--wanted-advice
      (add-hook 'after-load-functions #'rxref--review-advice)
    (remove-hook 'after-load-functions #'rxref--review-advice))
  (rxref--review-advice))

(defun rxref--arity (symbol)
  "Return the `func-arity' of the function SYMBOL without its advice.
Return nil if it is yet to be loaded."
  (let ((arguments (help-function-arglist symbol)))
    (and (listp arguments) (func-arity `(lambda ,arguments)))))

(defun rxref--lacking (library needs)
  "Return a phrase for the first of NEEDS that LIBRARY does not meet, or nil.
A need is a variable, or (FUNCTION COUNT) for one that takes COUNT arguments."
  (cl-loop for need in needs
           for (name count) = (ensure-list need)
           for (least . most) = (and (fboundp name) (rxref--arity name))
           unless (if count
                      (and least (<= least count) (or (eq most 'many) (<= count most)))
                    (boundp name))
           return (format "this version of %s has no fitting `%s'" library name)))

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
      (if (and (fboundp symbol)
               (let ((arity (and arities (rxref--arity symbol))))
                 (or (not arity) (member arity arities))))
          (unless present (advice-add symbol how function))
        (when present (advice-remove symbol function))))))

(provide 'rxref-advice)
;;; rxref-advice.el ends here
