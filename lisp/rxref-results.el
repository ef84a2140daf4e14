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

(defvar rxref--outside nil
  "Where the name last asked for comes from, if that is outside the project.")

(defface rxref-unsure '((t :inherit warning :underline t :slant italic))
  "Face for a hit that has the right name, but may mean something else."
  :group 'rxref)

(cl-defstruct (rxref--item (:include xref-match-item)
                           (:constructor rxref--item
                                         (summary location length offset ends-line before after))
                           (:constructor nil)
                           (:copier nil))
  "An xref item that knows how its summary stands in its line."
  (offset nil :documentation "Where the match starts in the summary.")
  (ends-line nil :documentation "Non-nil if the summary reaches the end of the line.")
  (before nil :documentation "The character before the match, or a newline.")
  (after nil :documentation "The character after the match, or a newline."))

(defun rxref--make-item (file line column length summary offset ends-line before after unsure)
  "Return the item for a match in FILE at LINE and COLUMN, of LENGTH characters.
SUMMARY, OFFSET, ENDS-LINE, BEFORE and AFTER are slots of `rxref--item'.
UNSURE shows that the match may mean something else."
  (add-text-properties offset (min (+ offset length) (length summary))
                       (if unsure
                           '(face rxref-unsure help-echo "This may be another thing of that name")
                         '(face xref-match))
                       summary)
  (rxref--item summary (xref-make-file-location file line column) length
               offset ends-line before after))

(defun rxref--item-file (item)
  "Return the name of the file that has the xref ITEM."
  (xref-location-group (xref-item-location item)))

(defun rxref--item-column (item)
  "Return the column of the xref ITEM."
  (xref-file-location-column (xref-item-location item)))

(defun rxref--item-unsure-p (item)
  "Return non-nil if our ITEM may mean something else."
  (eq (get-text-property (rxref--item-offset item) 'face (xref-item-summary item)) 'rxref-unsure))

(defun rxref--item-at-point-p (item)
  "Return non-nil if the match of ITEM is at point, between the same neighbours."
  (let* ((summary (xref-item-summary item))
         (start (- (point) (rxref--item-offset item))))
    (cl-flet ((seen (character)
                (cond ((not character) ?\n)
                      ;; The module has one character for all that Unicode lacks.
                      ((or (> character #x10ffff) (<= #xd800 character #xdfff)) #xfffd)
                      (t character))))
      (and (= (- (point) (line-beginning-position)) (rxref--item-column item))
           (equal summary (buffer-substring-no-properties
                           start (min (+ start (length summary)) (point-max))))
           (eq (seen (char-before)) (rxref--item-before item))
           (eq (seen (char-after (+ (point) (xref-match-length item))))
               (rxref--item-after item))))))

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
