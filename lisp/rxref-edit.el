;;; rxref-edit.el --- Edit files through their results  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Xref-Edit mode and wgrep take the text of a result for its whole
;; line, but a summary may be a part of one.  So before editing starts
;; the lines are made whole, and an edit of one that is not is refused.

;;; Code:

(require 'rxref-buffer)
(require 'rxref-results)

;;;; Whole lines

(defun rxref--whole-line-p (items)
  "Return non-nil if the summaries of ITEMS, end to end, are all of their line."
  (cl-loop with column = 0
           for (item . more) on items
           always (and (= column (- (rxref--item-column item) (rxref--item-offset item)))
                       (or more (rxref--item-ends-line item)))
           do (cl-incf column (length (xref-item-summary item)))))

(defun rxref--call-with-lines (function)
  "Call FUNCTION with a function from an item to the present text of its line.
That is nil if the item no longer stands there.  No file is visited."
  (let ((scratch (generate-new-buffer " *rxref-lines*" t))
        file buffer)
    (unwind-protect
        (funcall function
                 (lambda (item)
                   (unless (equal file (rxref--item-file item))
                     (setq file (rxref--item-file item)
                           buffer (or (find-buffer-visiting file)
                                      (with-current-buffer scratch
                                        (erase-buffer)
                                        (ignore-error file-error (insert-file-contents file))
                                        scratch))))
                   (with-current-buffer buffer
                     (rxref--line-of item))))
      (kill-buffer scratch))))

(defun rxref--line-of (item)
  "Return the text of the current buffer's line that has ITEM, if one still does."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (1- (xref-location-line (xref-item-location item))))
      (goto-char (+ (point) (rxref--item-column item)))
      (and (rxref--item-at-point-p item)
           (buffer-substring-no-properties (line-beginning-position) (line-end-position))))))

(defun rxref--restore-line (start items line-of mark)
  "Make the text from START to the end of the line all that of the line of ITEMS.
LINE-OF is from `rxref--call-with-lines'.  If the text is replaced, MARK is
called for each item, from left to right, with it and the bounds of its match."
  (when-let* (((not (rxref--whole-line-p items)))
              (text (funcall line-of (car items))))
    (delete-region start (line-end-position))
    (goto-char start)
    (insert text)
    (dolist (item (cl-sort (copy-sequence items) #'< :key #'rxref--item-column))
      (let ((from (+ start (rxref--item-column item))))
        (funcall mark item (min from (point)) (min (+ from (xref-match-length item)) (point)))))))

;;;; Xref-Edit mode

(defun rxref--items-in-line ()
  "Return the xref items from point to the end of the line."
  (cl-loop with end = (line-end-position)
           for position = (point) then (next-single-property-change position 'xref-item nil end)
           while (< position end)
           when (get-text-property position 'xref-item) collect it))

(defun rxref--prepare-xref-edit ()
  "Make our lines in an Xref-Edit buffer whole, and guard them."
  (rxref--finish-decorating)
  (remove-overlays nil nil 'rxref--guard t)
  (let ((guard (make-overlay (point-min) (point-max))))
    (overlay-put guard 'rxref--guard t)
    ;; An error in `before-change-functions' would switch them all off.
    (overlay-put guard 'modification-hooks '(rxref--guard-xref-edit)))
  (with-silent-modifications
    (save-excursion
      (goto-char (point-min))
      (rxref--call-with-lines
       (lambda (line-of)
         (while (not (eobp))
           (let ((items (rxref--items-in-line)))
             (when (and items (cl-every #'rxref--item-p items) (looking-at " *[0-9]+:"))
               (rxref--prepare-xref-line (match-end 0) items line-of)))
           (forward-line)))))))

(defun rxref--prepare-xref-line (start items line-of)
  "Prepare the line of ITEMS, whose text is at START, for editing.
LINE-OF is from `rxref--call-with-lines'."
  ;; xref takes all that precedes the last item of a line for its number.
  (remove-list-of-text-properties start (line-end-position)
                                  '(read-only occur-prefix front-sticky rear-nonsticky))
  (let ((claimed start))
    (rxref--restore-line start items line-of
                         (lambda (item from to)
                           (put-text-property (min (or claimed from) from) (point) 'xref-item item)
                           (put-text-property from to 'face 'xref-match)
                           (setq claimed nil)))))

(defun rxref--guard-xref-edit (_overlay after start end &optional _length)
  "Refuse to change from START to END if that would alter other text of a file.
AFTER is non-nil in the call that follows a change."
  (save-excursion
    (goto-char start)
    (let* ((line (line-beginning-position))
           (item (get-text-property line 'xref-item)))
      (when (and (not after) (rxref--item-p item) (get-text-property line 'occur-prefix))
        (when (> end (line-end-position))
          (user-error "rxref: Lines cannot be joined or deleted here"))
        (unless (equal (buffer-substring-no-properties
                        (next-single-property-change line 'occur-prefix nil (line-end-position))
                        (line-end-position))
                       (save-match-data
                         (rxref--text-to-overwrite
                          (or (caar (get-text-property line 'occur-target))
                              (xref-location-marker (xref-item-location item))))))
          (user-error "rxref: This is not the line as its file now has it; search again"))))))

(defun rxref--text-to-overwrite (marker)
  "Return the text of the line at MARKER, if that is visible in a live buffer."
  (when (marker-buffer marker)
    (with-current-buffer (marker-buffer marker)
      (save-excursion
        (and (= (goto-char marker) (point))
             (buffer-substring-no-properties (line-beginning-position) (line-end-position)))))))

(provide 'rxref-edit)
;;; rxref-edit.el ends here
