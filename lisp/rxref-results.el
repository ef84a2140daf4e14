;;; rxref-results.el --- Show the hits of a search  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Makes xref items of the module's hits, and shows them.

;;; Code:

(require 'cl-lib)
(require 'xref)

(defvar rxref--skipped nil
  "The files that the last search skipped, as (FILE . CAUSE).
CAUSE is a string, or nil for a file past `rxref-max-file-size'.")

(defun rxref--make-item (file line column length summary offset)
  "Return the item for a match in FILE at LINE and COLUMN, of LENGTH characters.
SUMMARY has it at OFFSET."
  (add-text-properties offset (min (+ offset length) (length summary)) '(face xref-match) summary)
  (xref-make-match summary (xref-make-file-location file line column) length))

(defun rxref--call-from (buffer dir function)
  "Call FUNCTION in DIR, and in BUFFER if that is live.  Both bear on the roots."
  (with-current-buffer (if (buffer-live-p buffer) buffer (current-buffer))
    (let ((default-directory dir))
      (funcall function))))

(defun rxref--show (finder noun query)
  "Show the xref items from calling FINDER, which are the NOUN of QUERY.
It is called again from this buffer and directory when they are refreshed."
  (let ((buffer (current-buffer))
        (dir default-directory))
    (funcall (if (fboundp 'xref-show-xrefs) 'xref-show-xrefs 'xref--show-xrefs)
             (lambda ()
               (or (rxref--call-from buffer dir finder) (user-error "No %s for: %s" noun query)))
             nil)))

(defun rxref--note-skipped (skipped)
  "Remember the files SKIPPED, a value for `rxref--skipped', and count them aloud."
  (setq rxref--skipped skipped)
  (when skipped
    (let ((unreadable (cl-count-if #'cdr skipped)))
      (message "rxref: Not searched: %d unreadable, %d larger than rxref-max-file-size (%s%s)"
               unreadable (- (length skipped) unreadable)
               (file-name-nondirectory (directory-file-name (caar skipped)))
               (if (cdr skipped) ", ..." "")))))

(provide 'rxref-results)
;;; rxref-results.el ends here
