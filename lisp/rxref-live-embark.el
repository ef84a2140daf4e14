;;; rxref-live-embark.el --- Export a live search with Embark  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A candidate's text is only for show, so an export searches again, and
;; makes a buffer like that of `rxref-grep', which wgrep can edit.

;;; Code:

(require 'rxref-grep)
(require 'rxref-live-prompt)
(require 'rxref-live-session)

(defvar embark-default-action-overrides)
(defvar embark-exporters-alist)

(defun rxref-live-embark--export (chosen)
  "Show the lines of CHOSEN in a new Grep buffer, which becomes current.
If those candidates are all of a list that is cut, show the complete results."
  (let* ((session (get-text-property 0 'rxref-live--session (car chosen)))
         (input (rxref-live--input session))
         (others (cl-set-difference (rxref-live--candidates session) chosen :test #'equal))
         (items (rxref-live--items session input)))
    (when others
      (setq items (rxref-live--in-lines items chosen)))
    (set-buffer (generate-new-buffer "*rxref-export*"))
    (setq default-directory (rxref-live--top session))
    (rxref--grep-prepare (lambda (&rest _) (user-error "rxref: Search again, and export that")))
    (let ((inhibit-read-only t))
      (insert (format "Matches of %S in %s\n\n" input default-directory)))
    (rxref--grep-insert items)
    (goto-char (point-min))
    (setq next-error-last-buffer (current-buffer))))

(setf (alist-get 'rxref-live embark-exporters-alist) #'rxref-live-embark--export
      (alist-get 'rxref-live embark-default-action-overrides) #'rxref-live--visit)

(provide 'rxref-live-embark)
;;; rxref-live-embark.el ends here
