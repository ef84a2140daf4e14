;;; rxref-advice.el --- The advice that rxref's modes add  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Where Emacs offers no hook or generic function, a mode adds advice.
;; It is listed here, but for Eglot's, which stands with the rest of
;; what depends on Eglot's private names.

;;; Code:

(defconst rxref--advice
  '((rproject-mode
     (project-find-file-in :around rproject--find-file-in "rproject-find")
     (project-find-dir :around rproject--find-dir "rproject-find"))
    (rxref-mode
     (project-find-regexp :around rxref--project-find-regexp "rxref-regexp")
     (project-or-external-find-regexp :around rxref--project-or-external-find-regexp "rxref-regexp")
     (project-search :around rxref--project-search "rxref-regexp")
     (project-query-replace-regexp :around rxref--project-query-replace-regexp "rxref-regexp")
     (dired-do-find-regexp :around rxref--dired-find-regexp "rxref-regexp")
     (xref--buf-pairs-iterator :around rxref--replace-editable "rxref-replace")
     (xref--outdated-p :around rxref--outdated-p "rxref-replace")
     (xref--query-replace-1 :around rxref--replace-to-the-end "rxref-replace")))
  "For each mode, a list of (SYMBOL HOW FUNCTION LIBRARY).
FUNCTION advises SYMBOL, and is loaded from LIBRARY when first called.")

(defun rxref--set-advice (mode)
  "Add or remove the advice of MODE, according to its value."
  (pcase-dolist (`(,symbol ,how ,function ,library) (alist-get mode rxref--advice))
    (if (not (symbol-value mode))
        (advice-remove symbol function)
      (autoload function library)
      (advice-add symbol how function))))

(provide 'rxref-advice)
;;; rxref-advice.el ends here
