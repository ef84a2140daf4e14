;;; rxref-advice.el --- The advice that rxref's modes add  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where Emacs offers no hook or generic function, a mode adds advice.
;; That of `rxref-mode' is listed here, but for Eglot's, which stands
;; with the rest of what depends on Eglot's private names.

;;; Code:

(defconst rxref--advice
  '((project-find-regexp :around rxref--project-find-regexp "rxref-regexp")
    (project-or-external-find-regexp :around rxref--project-or-external-find-regexp "rxref-regexp")
    (project-search :around rxref--project-search "rxref-regexp")
    (project-query-replace-regexp :around rxref--project-query-replace-regexp "rxref-regexp")
    (dired-do-find-regexp :around rxref--dired-find-regexp "rxref-regexp")
    (xref--buf-pairs-iterator :around rxref--replace-editable "rxref-replace")
    (xref--outdated-p :around rxref--outdated-p "rxref-replace")
    (xref--query-replace-1 :around rxref--replace-to-the-end "rxref-replace"))
  "The advice of `rxref-mode', as `rxref--set-advice' takes it.")

(defun rxref--set-advice (advice on)
  "Add ADVICE if ON is non-nil, and else remove it.
It is a list of (SYMBOL HOW FUNCTION LIBRARY).  FUNCTION advises SYMBOL,
and is loaded from LIBRARY when first called."
  (pcase-dolist (`(,symbol ,how ,function ,library) advice)
    (if (not on)
        (advice-remove symbol function)
      (autoload function library)
      (advice-add symbol how function))))

(provide 'rxref-advice)
;;; rxref-advice.el ends here
